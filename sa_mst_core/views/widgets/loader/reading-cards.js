// The competing readings of a file: a button for each, with a small picture of its graph.

function sketch(parent, { xy, tree, others }) {
  const picture = svg(parent, "svg", { viewBox: "-6 -6 172 102", "aria-hidden": true });
  if (!xy.length) svg(picture, "text", { x: 80, y: 50 }, "too large to draw");
  const path = (edges) => edges.map(([u, v]) => `M${xy[u]}L${xy[v]}`).join("");
  svg(picture, "path", { class: "sa-sketch-others", d: path(others) });
  svg(picture, "path", { class: "sa-sketch-tree", d: path(tree) });
  const dots = xy.map((point) => `M${point}h0`).join("");
  svg(picture, "path", { class: "sa-sketch-dots", d: dots, "stroke-width": xy.length > 40 ? 2.5 : 6 });
}

function render({ model, el }) {
  const row = html(el, "div", { class: "sa-readings", role: "group", "aria-label": "Readings of the file" });
  const mark = () =>
    [...row.children].forEach((card, k) => card.setAttribute("aria-pressed", k === model.get("chosen")));
  const draw = () => {
    row.replaceChildren();
    model.get("cards").forEach((reading, k) => {
      const card = html(row, "button", { class: "sa-reading", title: `In Python: ${reading.code}` });
      card.onclick = () => model.send({ pick: k });
      sketch(card, reading);
      const words = html(card, "span");
      html(words, "b", {}, reading.sentence);
      for (const fact of reading.facts) html(words, "span", {}, fact);
    });
    mark();
  };
  model.on("change:cards", draw);
  model.on("change:chosen", mark);
  draw();
  return () => {
    model.off("change:cards", draw);
    model.off("change:chosen", mark);
  };
}
