// The practice view as an anywidget. Python sends the task, and the view asks it for the next one.

function render({ model, el }) {
  const view = new Practice(el, () => model.send({ another: true }));
  const load = () => model.get("task") && view.load(JSON.parse(model.get("task")));
  model.on("change:task", load);
  load();
  return () => {
    model.off("change:task", load);
    view.observer.disconnect();
  };
}
