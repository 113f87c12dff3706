// The threshold plot. Each edge has a named row, or "lane", which is filled while the edge is in.

const SHADES = [0.3, 0.5, 0.75, 1]; // for up to one, two, three and four quarters of the time

class Lanes extends Chart {
  constructor(parent, plot, scene, view) {
    super(parent, plot, scene, view);
    this.scene = scene;
  }

  measure() {
    // If the names would collide, only every second or third lane gets one.
    const { rows, lanes } = this.plot;
    const zoom = zoomOf(this.node);
    const gaps = rows.slice(1).map((row, k) => lanes[rows[k].edge] - lanes[row.edge]);
    this.pitch = Math.min(...gaps, 0.2) * this.field.clientHeight;
    const [least, most] = this.node.closest(".sa-slide") ? [14, 14] : [9, 13]; // a slide needs large names
    this.stride = Math.ceil((0.95 * least * zoom) / Math.max(this.pitch, 1));
    this.type = clamp(this.pitch * this.stride * 1.08, least * zoom, most * zoom);
    const longest = Math.max(...rows.map((row) => row.name.length + row.weight.length + 1));
    this.gutter = Math.max((longest + 2) * 0.61 * this.type, 66 * zoom);
    this.node.parentNode.style.setProperty("--sa-gutter", `${this.gutter}px`);
    super.measure();
  }

  drawData() {
    const { rows, lanes } = this.plot;
    const { t, share } = this.scene.reel;
    const [m, steps] = [lanes.length, t.at(-1) || 1];
    this.ys = rows.map((row) => this.place([0, lanes[row.edge]])[1]);
    const thickness = Math.round(clamp(0.66 * this.pitch, 2.5 * this.zoom, 13 * this.zoom));
    this.frost = svg(this.back, "rect", { class: "sa-frost", x: -this.gutter, width: this.gutter, height: 0 });
    this.frostLabel = svg(this.back, "text", { class: "sa-frost-label", x: -this.gutter / 2, y: 7 * this.zoom }, this.scene.board.frost);
    svg(this.back, "path", { class: "sa-track", d: this.ys.map((y) => `M0,${y}H${this.width}`).join("") });

    const xs = t.map((step) => Math.round((step / steps) * this.width));
    const paths = SHADES.map(() => "");
    rows.forEach(({ edge }, row) => {
      const shade = (k) => Math.ceil((4 * share[k * m + edge]) / 255);
      for (let k = 1, first = 0; k < t.length; k++) {
        if (k + 1 < t.length && shade(k + 1) === shade(k)) continue;
        if (shade(k)) paths[shade(k) - 1] += `M${xs[first]},${this.ys[row]}H${Math.max(xs[k], xs[first] + 1)}`;
        first = k;
      }
    });
    paths.forEach((d, k) => svg(this.past, "path", { d, class: "sa-bars", opacity: SHADES[k], "stroke-width": thickness }));

    this.glow = svg(this.front, "path", { class: "sa-glow", "stroke-width": Math.max(this.pitch, 5) });
    this.labels = rows.map(({ name, weight }, row) => {
      const node = svg(this.front, "g", { class: "sa-lane", "font-size": this.type, transform: `translate(0,${this.ys[row]})` });
      if (!name) return node;
      svg(node, "path", { class: "sa-leader", d: `M${-5 * this.zoom},0H0` });
      svg(node, "text", { class: "sa-ringed", x: -7 * this.zoom }, `${name} ${weight}`);
      return node;
    });
    this.pointers = svg(this.front, "g");
  }

  // Shows the state at the cursor: which lanes are frozen out, which are in, and which have just moved.
  paint(looks, cold, event, share) {
    const { rows } = this.plot;
    const { strokes } = this.scene.board;
    const edge = cold ? (this.ys[cold - 1] + (this.ys[cold] ?? this.height)) / 2 : 0;
    this.frost.setAttribute("height", edge);
    this.frostLabel.style.display = cold && this.ys[0] > 19 * this.zoom ? "" : "none";
    const moved = new Map(["entered", "left"].flatMap((kind) => (event?.[kind] ?? []).map(([i]) => [i, kind])));
    this.labels.forEach((label, row) => {
      const i = rows[row].edge;
      const state = moved.get(i) ?? (looks && strokes[looks[i]].inside ? "inside" : "outside");
      label.setAttribute("class", `sa-lane sa-${state}${row < cold ? " sa-cold" : ""}`);
    });
    this.pointers.replaceChildren();
    const x = share * this.width;
    if (cold && cold < rows.length) svg(this.pointers, "path", { class: "sa-frost-line", d: `M${-this.gutter},${edge}H${x}` });
    for (const [i, kind] of moved.size > 6 ? [] : moved) {
      const y = this.place([0, this.plot.lanes[i]])[1];
      svg(this.pointers, "circle", { cx: x, cy: y, r: 5.5 * this.zoom, class: `sa-pointer sa-${kind}` });
    }
  }

  // The highlighted row always has its name. While an edge is followed, the other rows fade.
  highlight(i, followed) {
    const y = this.plot.lanes[i];
    const own = this.plot.rows.findIndex(({ edge }) => edge === i);
    this.labels.forEach((label, row) => {
      const covered = own >= 0 && Math.abs(row - own) < this.stride;
      label.style.display = row === own || !(row % this.stride || covered) ? "" : "none";
    });
    const [middle, half] = [this.ys[own], Math.max(this.pitch / 2, 5 * this.zoom)];
    const [faint, full] = ["rgb(0 0 0 / 0.25)", "black"];
    const stripe = `linear-gradient(${faint} ${middle - half}px, ${full} 0 ${middle + half}px, ${faint} 0)`;
    this.past.style.maskImage = followed && own >= 0 ? stripe : "";
    this.glow.setAttribute("d", y === undefined ? "" : `M${-this.gutter},${this.place([0, y])[1]}H${this.width}`);
  }

  edgeAt(event) {
    const [, y] = pointerIn(this.field, event);
    const row = nearest(this.ys.map((lane) => Math.abs(lane - y)), 6);
    return row === null ? null : this.plot.rows[row].edge;
  }
}
