// One plot against time. It is drawn once per run; playing only moves a veil over the future.

class Chart {
  constructor(parent, plot, ticks, view, onSwitch) {
    this.plot = plot;
    this.ticks = ticks; // of the time axis; the lowest chart labels them
    this.view = view % plot.views.length;
    const { title, button: label } = plot.views[this.view];
    this.node = html(parent, "div", { class: plot.lanes.length ? "sa-chart sa-tall" : "sa-chart" });
    const head = html(this.node, "div", { class: "sa-head" });
    html(head, "b", {}, title);
    drawLegend(html(head, "span", { class: "sa-keys" }), plot.marks.filter((mark) => mark.label));
    if (label) button(head, "sa-switch", "Switch between T and a·T", label, onSwitch);
    this.field = html(this.node, "div", { class: "sa-field" });
    this.svg = svg(this.field, "svg", { role: "img", "aria-label": `${title}, against the step` });
    this.veil = html(html(this.field, "div", { class: "sa-window" }), "div", { class: "sa-veil" });
  }

  draw(lowest) {
    const [width, height] = [this.field.clientWidth, this.field.clientHeight];
    const zoom = zoomOf(this.node);
    const place = ([x, y]) => [Math.round(4 * x * width) / 4, Math.round(4 * (1 - y) * height) / 4];
    const text = (x, y, anchor, words) =>
      svg(this.svg, "text", { x, y, "text-anchor": anchor, class: "sa-tick" }, words);
    const rule = (from, to) =>
      svg(this.svg, "path", { d: `M${place(from)}L${place(to)}`, class: "sa-rule" });
    this.place = place;
    this.svg.replaceChildren();

    for (const [y, label] of this.plot.views[this.view].ticks) {
      rule([-0.008, y], [this.plot.lanes.length ? 0 : 1, y]);
      text(-7 * zoom, (1 - y) * height, "end", label);
    }
    for (const [x, label] of this.ticks) {
      rule([x, 0], [x, 1]);
      if (lowest && x < 0.84) text(x * width, height + 11 * zoom, "middle", label);
    }
    if (lowest) text(width, height + 11 * zoom, "end", "step t");
    for (const mark of this.plot.marks) {
      if (mark.kind !== "text") drawMark(this.svg, mark, place, zoom);
    }
    this.glow = svg(this.svg, "path", { class: "sa-glow", "stroke-width": 8 * zoom });
    for (const mark of this.plot.marks) {
      if (mark.kind !== "text") continue;
      const [x, y] = place(mark.points);
      svg(this.svg, "text", { x: x + 5, y: y - 10 * zoom * mark.side, class: "sa-note" }, mark.text[this.view]);
    }
  }

  seek(share) {
    this.veil.style.transform = `translateX(calc(${100 * share}% - 1px))`;
  }

  highlight(i) {
    const y = this.plot.lanes[i];
    this.glow.setAttribute("d", y === undefined ? "" : `M${this.place([0, y])}L${this.place([1, y])}`);
  }

  edgeAt(event) {
    const [, y] = pointerIn(this.field, event);
    return nearest(this.plot.lanes.map((lane) => Math.abs(this.place([0, lane])[1] - y)), 6);
  }

  shareAt(event) {
    return clamp(pointerIn(this.field, event)[0] / this.field.clientWidth, 0, 1);
  }
}
