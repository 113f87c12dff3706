// The strip of seeds in Jupyter.

function render({ model, el }) {
  const crowd = new Crowd(el, (seed) => {
    model.send({ seed });
    el.dispatchEvent(new Event("sa-asked", { bubbles: true }));
  });
  const load = () => crowd.load(JSON.parse(model.get("crowd") || "null"));
  model.on("change:crowd", load);
  load();
  return () => model.off("change:crowd", load);
}
