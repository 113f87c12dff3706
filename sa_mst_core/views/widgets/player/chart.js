// One plot against time. It is drawn once per run; playing only moves the cursor.

class Chart {
  constructor(parent, plot, scene, view) {
    this.plot = plot;
    this.ticks = scene.ticks; // the ticks of the time axis, which only the lowest chart labels
    this.view = view % plot.views.length;
    this.node = html(parent, "div", { class: plot.lanes.length ? "sa-chart sa-tall" : "sa-chart" });
    this.head = html(this.node, "div", { class: "sa-head" });
    const { title } = plot.views[this.view];
    html(this.head, "b", {}, title);
    this.field = html(this.node, "div", { class: "sa-field" });
    this.back = svg(this.field, "svg", { role: "img", "aria-label": `${title}, against the step` });
    this.past = svg(this.field, "svg", { class: "sa-record", "aria-hidden": true }); // the run's own data, which a prediction hides beyond the cursor
    this.veil = html(html(this.field, "div", { class: "sa-window" }), "div", { class: "sa-veil" });
    this.front = svg(this.field, "svg", { "aria-hidden": true });
    drawLegend(html(this.field, "span", { class: "sa-keys" }), plot.marks.filter((mark) => mark.label));
  }

  measure() {
    Object.assign(this, { width: this.field.clientWidth, height: this.field.clientHeight, zoom: zoomOf(this.node) });
  }

  draw(lowest) {
    const { width, height, zoom } = this;
    const place = ([x, y]) => [Math.round(4 * x * width) / 4, Math.round(4 * (1 - y) * height) / 4];
    const text = (x, y, anchor, words) => svg(this.back, "text", { x, y, "text-anchor": anchor, class: "sa-tick" }, words);
    const rule = (from, to) => svg(this.back, "path", { d: `M${place(from)}L${place(to)}`, class: "sa-rule" });
    this.place = place;
    for (const layer of [this.back, this.past, this.front]) layer.replaceChildren();

    const { marks, views, lanes } = this.plot;
    for (const mark of marks) if (mark.kind === "area") drawMark(this.back, mark, place, zoom);
    let before = -Infinity;
    for (const [y, label] of views[this.view].ticks) {
      if (y * height - before < 11 * zoom) continue;
      before = y * height;
      rule([lanes.length ? 1 : 0, y], [1.008, y]);
      text(width + 6 * zoom, (1 - y) * height, "start", label).classList.toggle("sa-warm", lanes.length > 0);
    }
    for (const [x, label] of this.ticks) {
      rule([x, 0], [x, lanes.length ? 0.012 : 1]);
      if (lowest && (1 - x) * width > (30 + 3.8 * label.length) * zoom) text(x * width, height + 11 * zoom, "middle", label);
    }
    if (lowest) text(width + 12 * zoom, height + 11 * zoom, "end", "step t");
    this.drawData();
    for (const mark of marks) {
      if (mark.kind === "text") {
        const [x, y] = place(mark.points);
        svg(this.front, "text", { x: x + 5, y: y - 8 * zoom * mark.side, class: "sa-note" }, mark.text[this.view]);
      } else if (mark.kind !== "area") {
        const layer = mark.when === "past" ? this.past : lanes.length ? this.front : this.back;
        drawMark(layer, mark, place, zoom);
      }
    }
  }

  drawData() {}

  seek(share) {
    this.veil.style.transform = `translateX(calc(${100 * share}% - 1px))`;
    this.past.style.setProperty("--sa-future", `${100 * (1 - share)}%`);
  }

  paint() {}

  highlight() {}

  edgeAt() {
    return null;
  }

  shareAt(event) {
    return clamp(pointerIn(this.field, event)[0] / this.field.clientWidth, 0, 1);
  }
}
