// The strip of seeds as an anywidget. It tells Python which seed is clicked or pointed at.

const REST = 40; // milliseconds that the pointer must rest on a bar before that run is computed ahead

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
