// The strip of seeds in Jupyter.

const REST = 40; // milliseconds on one bar, after which its run is made ahead

function render({ model, el }) {
  let resting;
  const pick = (seed) => {
    clearTimeout(resting);
    model.send({ seed });
    el.dispatchEvent(new Event("sa-asked", { bubbles: true }));
  };
  const point = (seed) => {
    clearTimeout(resting);
    resting = setTimeout(() => model.send({ pointed: seed }), REST);
  };
  const crowd = new Crowd(el, pick, point);
  const load = () => crowd.load(JSON.parse(model.get("crowd") || "null"));
  model.on("change:crowd", load);
  load();
  return () => {
    clearTimeout(resting);
    model.off("change:crowd", load);
  };
}
