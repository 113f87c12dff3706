// The player as an anywidget. The kernel sends scenes, and on request also steps, changes and files.

function render({ model, el }) {
  const viewer = Math.random(); // two views of one widget each get their own answers
  const ask = (request) => {
    model.send({ ...request, viewer });
    el.dispatchEvent(new Event("sa-asked", { bubbles: true }));
  };
  const start = model.get("start");
  const player = new Player(el, { ask, start, secret: start < 1 });
  const load = () => {
    const scene = JSON.parse(model.get("scene") || "null"); // there is none once the widget closes
    if (scene) player.load(scene);
  };
  const receive = (answer) => {
    if (answer.viewer !== viewer) return;
    if (answer.file) download(answer.name, unpack(answer.file));
    else if (answer.scene === player.scene.id) player.stepper.receive(answer);
  };
  model.on("change:scene", load);
  model.on("msg:custom", receive);
  load();
  return () => {
    model.off("change:scene", load);
    model.off("msg:custom", receive);
    player.destroy();
  };
}
