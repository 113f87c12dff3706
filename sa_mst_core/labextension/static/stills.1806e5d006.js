// A JupyterLab extension, written out by hand so that it needs no build.
//
// A saved notebook holds each widget's view beside its still. Once the kernel is gone, JupyterLab
// prefers the dead view and prints "model not found". This shows the still, and changes no file.
//
// Browsers may keep this file for a year, so its name has a hash of its text. A test checks that.

(() => {
  const VIEW = "application/vnd.jupyter.widget-view+json";
  const WIDTH = 861; // style.PICTURE_WIDTH: by this odd width we know the course's stills

  function showStill(node, output) {
    const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
    const still = make("div", { className: "jp-RenderedImage sa-still" });
    const note = make("p", { textContent: "This is a still. Run the cell to bring it to life." });
    note.style.cssText = "margin: 0.3em 0; font-weight: 600";
    const image = make("img", { src: `data:image/png;base64,${output.data["image/png"]}`, width: WIDTH });
    image.alt = output.metadata["image/png"].alt ?? "";
    image.style.maxWidth = "100%";
    still.append(note, image);
    node.replaceChildren(still);
  }

  function withStill(renderer) {
    const render = renderer.renderModel.bind(renderer);
    let bare = null; // the widget that is on show, if its output came with no still
    renderer.renderModel = async (output) => {
      const widget = output.data[VIEW].model_id;
      if (!output.data["image/png"] || output.metadata["image/png"]?.width !== WIDTH) {
        bare = widget;
        return render(output);
      }
      if (widget === bare) return; // only the still is new, and rendering again would stop a playback
      const fallBack = () => renderer.isDisposed || renderer.widgets.length || showStill(renderer.node, output);
      const slow = setTimeout(fallBack, 1000); // with no kernel at all, rendering never ends
      await render(output);
      clearTimeout(slow);
      fallBack();
    };
    return renderer;
  }

  function createNew(panel) {
    const { rendermime } = panel.content;
    const create = rendermime.createRenderer.bind(rendermime);
    rendermime.createRenderer = (type) => (type === VIEW ? withStill(create(type)) : create(type));
  }

  const plugin = {
    id: "sa-mst-stills:plugin",
    autoStart: true,
    activate: (app) => void app.docRegistry.addWidgetExtension("Notebook", { createNew }),
  };
  // The smallest module federation container: it shares nothing, and offers one module.
  window._JUPYTERLAB ??= {};
  window._JUPYTERLAB["sa-mst-stills"] = { init() {}, get: async () => () => ({ __esModule: true, default: plugin }) };
})();
