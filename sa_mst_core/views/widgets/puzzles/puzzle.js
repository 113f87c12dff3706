// A graph whose edges, and whose bits, can be clicked. Python decides what a click does.

function render({ model, el }) {
  const root = html(el, "div", { class: "sa-player sa-puzzle", "data-lm-suppress-shortcuts": true });
  const status = html(root, "div", { class: "sa-status", role: "status" });
  const why = html(root, "div", { class: "sa-why", "aria-live": "polite" });
  const row = html(root, "div", { class: "sa-bits" }, "x =");
  const stage = html(root, "div", { class: "sa-stage" });
  const board = new Board(stage);
  const legend = html(root, "div", { class: "sa-keys sa-legend" });
  const flip = (edge) => edge !== null && model.send({ flip: edge });
  const bits = [];

  function point(edge) {
    board.highlight(edge);
    board.node.style.cursor = edge === null ? "" : "pointer";
    bits.forEach((bit, i) => bit.classList.toggle("sa-pointed", i === edge));
  }

  function draw() {
    const scene = JSON.parse(model.get("scene") || "null"); // the view may be rendered before the first scene arrives
    if (!scene) return;
    status.textContent = scene.status;
    why.textContent = scene.why;
    drawLegend(legend, scene.board.legend);
    board.update(scene.board);
    board.paint(scene.looks);
    scene.x.forEach((on, i) => {
      bits[i] ??= button(row, "sa-bit", scene.tips[i], "", () => flip(i));
      bits[i].onpointerenter = bits[i].onfocus = () => point(i);
      bits[i].onpointerleave = bits[i].onblur = () => point(null);
      bits[i].textContent = Number(on);
      bits[i].setAttribute("aria-pressed", on);
    });
  }

  board.node.onpointermove = (event) => point(board.edgeAt(event));
  board.node.onpointerleave = () => point(null);
  board.node.onclick = (event) => flip(board.edgeAt(event));
  const observer = new ResizeObserver(draw);
  observer.observe(stage);
  model.on("change:scene", draw);
  draw();
  return () => {
    model.off("change:scene", draw);
    observer.disconnect();
  };
}
