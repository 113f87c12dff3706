// A JupyterLab extension, written out by hand so that it needs no build.
//
// It has two jobs. It makes the cues in a notebook's text work, by finding each one's panel.
//
// And it shows stills. A saved notebook holds each widget's view beside its still. Once the kernel is
// gone, JupyterLab would prefer the dead view and print "model not found". No file is changed.
//
// Browsers may keep this file for a year, so its name has a hash of its text. A test checks that.

(() => {
  const VIEW = "application/vnd.jupyter.widget-view+json";
  const WIDTH = 861; // style.PICTURE_WIDTH: by this odd width we know the course's stills

  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

  function showStill(node, output) {
    const still = make("div", { className: "jp-RenderedImage sa-still" });
    const note = make("p", { textContent: "This is a still. Run the cell to bring it to life." });
    note.style.cssText = "margin: 0.3em 0; font-weight: 600";
    const image = make("img", { src: `data:image/png;base64,${output.data["image/png"]}`, width: WIDTH });
    image.alt = output.metadata["image/png"].alt ?? "";
    image.style.maxWidth = "100%";
    still.append(note, image);
    if (output.metadata["image/png"].bare) still.append(make("p", { className: "sa-caption", textContent: image.alt }));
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

  const CUE = 'a[href^="#set:"]';
  const PANEL_CALL = /Explorer\(|SideBySide\(|Puzzle\(|labs\.|practice\(/; // as in publish/chapters.py
  // The look of a cue before any panel has brought cues.css.
  const STYLE = `.jp-RenderedMarkdown ${CUE} { padding: 0 0.18em; border-radius: 0.25em; color: inherit !important; background: rgb(0 114 178 / 0.13); text-decoration: underline 0.1em #3b93c9; text-underline-offset: 0.2em; }
    .jp-RenderedMarkdown ${CUE}[aria-current] { color: white !important; }
    .sa-cue-note { display: block; margin: 0.4em 0; padding: 0.3em 0.7em; border: 2px solid #d55e00; border-radius: 0.4em; }`;

  function showsPanel({ model }) {
    if (model.type !== "code") return false;
    const outputs = Array.from({ length: model.outputs.length }, (_, k) => model.outputs.get(k));
    return PANEL_CALL.test(model.sharedModel.getSource()) || outputs.some((output) => output.metadata["image/png"]?.panel);
  }

  // For each cell, the place of the panel that its cues belong to. publish/_cue_text.py has the rule.
  function panelPlaces(cells) {
    let [section, slide] = [0, 0];
    const places = cells.map((cell, k) => {
      const { model } = cell;
      if (model.type === "markdown" && /^\s*#+ /.test(model.sharedModel.getSource())) section = slide = k;
      if (["slide", "subslide"].includes(model.getMetadata("slideshow")?.slide_type)) slide = k;
      return { k, section, slide, panel: showsPanel(cell) };
    });
    return places.map((own) => {
      const cost = (other) => (other.slide === own.slide ? 0 : cells.length) + Math.abs(other.k - own.k);
      return places.filter((other) => other.panel && other.section === own.section).sort((one, other) => cost(one) - cost(other))[0]?.k;
    });
  }

  const livePanels = (cell) => [...cell.node.querySelectorAll(".sa-panel")].filter((panel) => panel.applyCue);

  function expectCues(notebook, place, first = []) {
    const places = panelPlaces(notebook.widgets);
    const sources = notebook.widgets.filter((_, k) => places[k] === place).map(({ model }) => model.sharedModel.getSource());
    const cues = [...sources.join(" ").matchAll(/\]\(#set:([^)\s]*)\)/g)].map((match) => match[1]);
    for (const panel of cues.length ? livePanels(notebook.widgets[place]) : []) panel.expectCues([...first, ...cues]);
  }

  async function follow(link, { content: notebook, sessionContext }) {
    const cells = notebook.widgets;
    const placeOf = (node) => cells.findIndex((cell) => cell.node.contains(node));
    const [k, places] = [placeOf(link), panelPlaces(cells)];
    const say = (text) => (link.closest("p, li, td") ?? link.parentNode).append(make("span", { className: "sa-cue-note", role: "alert", textContent: text }));
    for (const note of notebook.node.querySelectorAll(".sa-cue-note")) note.remove();
    const cell = cells[places[k]];
    if (!cell) return say(`This cue in cell ${k + 1} has no panel. Put it under the same heading as a cell that shows a lab, an explorer or a puzzle.`);
    const where = `the cell ${places[k] < k ? "above" : "below"} that shows this picture (cell ${places[k] + 1})`;
    if (!sessionContext.session?.kernel || sessionContext.kernelDisplayStatus === "dead") return say(`The kernel has stopped. Start it again, and run ${where}.`);
    const { outputs } = cell.model;
    const hasRun = Array.from({ length: outputs.length }, (_, j) => outputs.get(j)).some((output) => output.data[VIEW]);
    if (hasRun && !cell.node.querySelector(".sa-still") && !(livePanels(cell).length && cell.node.offsetHeight)) {
      // JupyterLab detaches, hides or never draws a cell that is out of view.
      cell.outputHidden = false;
      await notebook.scrollToItem(places[k], "center");
      for (let tries = 0; tries < 40 && !livePanels(cell).length; tries++) await new Promise((resolve) => setTimeout(resolve, 50));
      if (!livePanels(cell).length) await notebook.scrollToItem(k, "center");
    }
    if (!livePanels(cell).length) {
      const busy = sessionContext.kernelDisplayStatus === "busy";
      return say(busy ? `Python is busy, and has not yet finished ${where}. Try again in a moment.` : `First run ${where}, or choose Run ▸ Run All Cells.`);
    }
    cell.node.dataset.cueSource = `cell ${k + 1}`;
    await livePanels(cell)[0].followCue(link, {
      holder: cell.node,
      links: () => cells.flatMap((other, j) => (places[j] === places[k] ? [...other.node.querySelectorAll(CUE)] : [])),
      reveal: (other) => notebook.scrollToItem(placeOf(other), "center"),
    });
  }

  // On the window and in the capture phase, since JupyterLab has its own uses for these events.
  function listenForCues(app) {
    document.head.append(make("style", { textContent: STYLE }));
    const documentAt = (node) => [...app.shell.widgets("main")].find((widget) => widget.content?.widgets && widget.sessionContext && widget.node.contains(node));
    const listen = (types, action) => types.forEach((type) => addEventListener(type, (event) => {
      const link = event.target.closest?.(CUE);
      const open = (link || type === "sa-seen") && documentAt(event.target);
      const k = open ? open.content.widgets.findIndex((cell) => cell.node.contains(event.target)) : -1;
      if (k >= 0) action(event, link, open, k);
    }, true));
    listen(["mousedown", "click", "dblclick", "keydown"], (event, link, open) => {
      if (event.type === "keydown" && (event.key !== "Enter" || event.shiftKey || event.ctrlKey || event.metaKey || event.altKey)) return;
      event.preventDefault();
      event.stopPropagation();
      if (event.type === "click" || event.type === "keydown") follow(link, open);
    });
    listen(["pointerover", "focusin"], (_, link, { content }, k) => {
      const place = panelPlaces(content.widgets)[k];
      if (place !== undefined) expectCues(content, place, [link.hash.slice("#set:".length)]);
    });
    listen(["sa-seen"], (_, link, { content }, k) => expectCues(content, k));
  }

  const plugin = {
    id: "sa-mst-stills:plugin",
    autoStart: true,
    activate(app) {
      app.docRegistry.addWidgetExtension("Notebook", { createNew });
      listenForCues(app);
    },
  };
  // The smallest module federation container: it shares nothing, and offers one module.
  window._JUPYTERLAB ??= {};
  window._JUPYTERLAB["sa-mst-stills"] = { init() {}, get: async () => () => ({ __esModule: true, default: plugin }) };
})();
