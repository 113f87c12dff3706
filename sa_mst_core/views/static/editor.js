// The graph editor. It turns gestures into requests; Python edits the drawing and sends it back.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const KEYS =
  "← → vertices  ·  ↑ ↓ edges  ·  Enter clicks  ·  Shift+arrow moves  ·  N adds  ·  Delete  ·  Ctrl+Z undoes";

class Editor {
  constructor(el, model) {
    this.model = model;
    this.selected = this.cursor = null; // keys; the cursor is where the keyboard is
    this.hover = this.press = this.moved = null; // the pointer: above, down, and dragging a vertex
    this.touched = false; // the last gesture was a finger's
    this.placing = false; // the vertex that Python adds next was placed by pointing
    this.committed = null; // the field's text, as Python has it
    this.typedFor = undefined; // the key whose new text awaits Python's answer
    this.kept = new Set(); // the keys of the edges in the run's result

    this.root = html(el, "div", { class: "sa-player sa-editor", "data-lm-suppress-shortcuts": true });
    this.root.onkeydown = (event) => this.shortcut(event);
    this.toolbar(html(this.root, "div", { class: "sa-tools" }));
    const desk = html(this.root, "div", { class: "sa-desk" });
    this.board = new Board(desk);
    const label = `The drawing. Keys: ${KEYS}`;
    this.sheet = fill(this.board.node, desk, { tabindex: 0, role: "application", "aria-label": label });
    this.marks = svg(this.sheet, "svg", { class: "sa-marks", "aria-hidden": true });
    const side = html(desk, "div", { class: "sa-side" });
    this.report = html(side, "div", { class: "sa-report", role: "status" });
    this.source = html(side, "textarea", { readonly: "", hidden: "", "aria-label": "The drawing as text" });
    this.legend = html(side, "div", { class: "sa-keys" });
    const foot = html(this.root, "div", { class: "sa-foot" });
    this.line = html(foot, "div", { "aria-live": "polite" });
    html(foot, "div", { class: "sa-shortcuts sa-hint" }, KEYS);
    this.listen();
  }

  toolbar(row) {
    const tool = (name, label, text, action) => button(row, `sa-${name}`, label, text, action);
    tool("add", "Add a vertex (N)", "+ Vertex", () => this.addAnywhere());
    this.undo = tool("undo", "Undo (Ctrl+Z)", "↶ Undo", () => this.send("undo"));
    this.redo = tool("redo", "Redo (Ctrl+Y)", "↷ Redo", () => this.send("redo"));
    tool("clear", "Clear the drawing", "Clear", () => this.send("clear"));
    this.inspector = html(row, "div", { class: "sa-inspector" });
    const label = html(this.inspector, "label");
    this.caption = html(label, "span");
    this.field = html(label, "input", { type: "text", autocomplete: "off", spellcheck: false });
    this.field.onchange = () => this.commit();
    this.field.onkeydown = (event) => {
      const { value, selectionStart, selectionEnd } = this.field;
      const changed = value !== this.committed;
      const untouched = !changed && this.edge(this.selected) && selectionEnd - selectionStart === value.length;
      if (event.key === "Enter" && changed) this.commit();
      else if (event.key === "Enter" || event.key === "Escape") this.select(null, this.selected);
      else if (event.key === "Delete" && untouched) this.remove(this.selected); // an edge was just clicked
      else return;
      event.preventDefault();
      this.sheet.focus({ preventScroll: true });
    };
    button(this.inspector, "sa-delete", "Delete what is selected", "Delete", () => this.remove(this.selected));
    tool("copy", "Copy the drawing as text", "Copy", () => this.copy());
    tool("download", "Download the drawing as text", "Download", () => this.download());
  }

  listen() {
    const { sheet } = this;
    sheet.onpointerdown = (event) => {
      if (event.button || !event.isPrimary) return;
      this.press = { key: this.keyAt(event), at: pointerIn(sheet, event), dragged: false };
      sheet.setPointerCapture(event.pointerId);
      sheet.focus({ preventScroll: true });
      this.root.classList.remove("sa-typing");
    };
    sheet.onpointermove = (event) => {
      const [at, { press }] = [pointerIn(sheet, event), this];
      if (press) press.dragged ||= distance(at, press.at) > (event.pointerType === "mouse" ? 4 : 9);
      if (press?.dragged && this.vertex(press.key)) {
        this.moved = { key: press.key, to: this.onSheet(at) };
        this.hover = null;
        this.draw();
      } else if (event.pointerType !== "touch") {
        this.hover = { key: this.keyAt(event), at };
        this.mark();
      }
    };
    sheet.onpointerup = (event) => {
      const { press } = this;
      if (!press || !event.isPrimary) return;
      this.press = this.hover = null;
      this.touched = event.pointerType === "touch";
      if (!press.dragged) this.tap(press.key, press.at);
      else if (this.moved) this.send("move", this.moved.key, this.moved.to);
    };
    sheet.onpointercancel = () => {
      this.press = this.moved = null;
      this.draw();
    };
    sheet.onpointerleave = () => {
      this.hover = null;
      this.mark();
    };
    // A finger on a vertex drags it; anywhere else it may scroll the page.
    const hold = (event) => this.vertex(this.press?.key) && event.cancelable && event.preventDefault();
    sheet.addEventListener("touchstart", hold, { passive: false });
    sheet.onkeydown = (event) => this.key(event);
    sheet.onkeyup = (event) => event.key === "Tab" && this.root.classList.add("sa-typing");
  }

  send(action, key = null, value = null) {
    this.model.send({ action, key, value });
  }

  vertex(key) {
    return this.scene.vertices.find((vertex) => vertex.key === key);
  }

  edge(key) {
    return this.scene.edges.find((edge) => edge.key === key);
  }

  // Where a vertex is, in pixels.
  spot(key) {
    return this.board.place(this.board.board.xy[this.scene.vertices.indexOf(this.vertex(key))]);
  }

  // The drawing's coordinates of a pixel, kept clear of the sheet's border.
  onSheet([x, y]) {
    const pad = 15 * zoomOf(this.sheet);
    const { clientWidth, clientHeight } = this.sheet;
    return this.board.locate([clamp(x, pad, clientWidth - pad), clamp(y, pad, clientHeight - pad)]);
  }

  keyAt(event) {
    const [at, { xy, spots }] = [pointerIn(this.sheet, event), this.board.board];
    const reach = zoomOf(this.sheet) * (event.pointerType === "touch" ? 1.4 : 1);
    const closest = (points, most) => nearest(points.map((p) => distance(this.board.place(p), at)), most * reach);
    const vertex = this.scene.vertices[closest(xy, 16)];
    return (vertex ?? this.scene.edges[closest(spots, 11) ?? this.board.edgeAt(event)])?.key ?? null;
  }

  tap(key, at) {
    this.placing = key === null; // a vertex placed by pointing is not selected, or the next click would join it
    if (key === null && !this.edge(this.selected)) this.send("add", null, this.onSheet(at));
    else if (key === this.selected && this.vertex(key)) this.select(null, key);
    else if (this.vertex(key) && this.vertex(this.selected)) this.send("join", this.selected, key);
    else this.select(key);
  }

  select(key, cursor = key) {
    [this.selected, this.cursor] = [key, cursor];
    this.inspect();
    this.mark();
    this.tell();
    if (this.edge(key) && !this.touched) this.typeIn(); // on a phone, a keyboard would cover the graph
  }

  typeIn() {
    this.field.focus({ preventScroll: true });
    this.field.select();
  }

  // Shows the selected part's name or weight in the field.
  inspect() {
    const [vertex, edge] = [this.vertex(this.selected), this.edge(this.selected)];
    this.inspector.classList.toggle("sa-empty", !vertex && !edge);
    this.caption.textContent = edge ? `Weight of ${edge.name}` : "Name";
    this.field.inputMode = edge ? "decimal" : "text";
    this.field.value = this.committed = edge?.weight ?? vertex?.name ?? "";
    this.field.removeAttribute("aria-invalid");
  }

  commit() {
    if (this.field.value === this.committed) return;
    this.committed = this.field.value;
    this.typedFor = this.selected;
    this.send("type", this.selected, this.field.value);
  }

  remove(key) {
    if (key !== null) this.send("delete", key);
    this.sheet.focus({ preventScroll: true });
  }

  // Adds a vertex at the place near the middle that has the most room.
  addAnywhere() {
    this.placing = false;
    const { clientWidth: width, clientHeight: height } = this.sheet;
    const middles = this.board.curves.map(([, control]) => control);
    const taken = [...this.scene.vertices.map(({ key }) => this.spot(key)), ...middles];
    const places = Array.from({ length: 17 * 9 }, (_, k) => [
      (width * (1 + (k % 17))) / 18,
      (height * (1 + Math.floor(k / 17))) / 10,
    ]);
    const cost = (p) =>
      0.2 * distance(p, [width / 2, height / 2]) - Math.min(height / 3, ...taken.map((q) => distance(p, q)));
    this.send("add", null, this.onSheet(places[nearest(places.map(cost), Infinity)]));
    this.sheet.focus({ preventScroll: true });
  }

  key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const [{ key }, { cursor }] = [event, this];
    const arrow = ARROWS[key];
    this.touched = false;
    if (arrow && event.shiftKey) {
      if (this.vertex(cursor)) this.send("nudge", cursor, arrow.map((z) => z * 0.025));
    } else if (arrow) {
      const [parts, step] = arrow[0] ? [this.scene.vertices, arrow[0]] : [this.scene.edges, -arrow[1]];
      const k = parts.findIndex((part) => part.key === cursor);
      const next = parts.at(k < 0 ? Math.min(step, 0) : (k + step) % parts.length);
      if (next) this.cursor = next.key;
      this.mark();
      if (next) this.tell(next.weight ? `Edge ${next.name}, weight ${next.weight}.` : `Vertex ${next.name}.`);
    } else if (key === "Enter" || key === " ") {
      if (cursor !== null) this.tap(cursor);
    } else if (key === "Delete" || key === "Backspace") this.remove(cursor);
    else if (key === "Escape") this.select(null, cursor);
    else if (key.toLowerCase() === "n") this.addAnywhere();
    else if (/^[\d.]$/.test(key) && this.edge(cursor)) {
      this.selected = cursor;
      this.inspect();
      this.mark();
      return this.typeIn(); // the key then goes into the field
    } else return;
    this.root.classList.add("sa-typing");
    event.preventDefault();
    event.stopPropagation();
  }

  shortcut(event) {
    const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
    const typing = event.target === this.field && this.field.value !== this.committed;
    if (typing || (key !== "z" && key !== "y")) return;
    this.send(key === "y" || event.shiftKey ? "redo" : "undo");
    this.sheet.focus({ preventScroll: true });
    event.preventDefault();
    event.stopPropagation();
  }

  async copy() {
    try {
      await navigator.clipboard.writeText(this.scene.text);
      this.saved("Copied.", "sa.parse_graph");
    } catch {
      this.source.hidden = false;
      this.source.select();
      this.tell("This page may not use the clipboard. Copy the selected text yourself.", false, "");
    }
  }

  download() {
    const href = URL.createObjectURL(new Blob([this.scene.text], { type: "text/plain" }));
    Object.assign(document.createElement("a"), { href, download: "drawing.net" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
    this.saved("Saved as drawing.net.", "sa.read_graph");
  }

  saved(news, reader) {
    const advice = this.scene.problem ? "can read only a connected graph." : "reads it back, with its positions.";
    this.tell(news, false, `${reader} ${advice}`);
  }

  // What just happened, and what can be done next.
  tell(news = "", refused = false, advice = this.advice()) {
    this.line.replaceChildren();
    html(this.line, "span", refused ? { class: "sa-refusal", role: "alert" } : {}, news && `${news} `);
    if (!refused) html(this.line, "span", { class: "sa-hint" }, advice);
  }

  advice() {
    const vertex = this.vertex(this.selected);
    if (vertex) return `Click another vertex to join it to ${vertex.name}, or ${vertex.name} again to let go.`;
    if (this.edge(this.selected)) return "Type its weight and press Enter, or press Delete.";
    return "Click to add a vertex, or to select. Click two vertices to join them. Drag to move.";
  }

  // A new drawing from Python.
  receive() {
    const scene = (this.scene = JSON.parse(this.model.get("scene")));
    const exists = (key) => (this.vertex(key) || this.edge(key) ? key : null);
    const [ours, typed] = [this.root.contains(document.activeElement), this.typedFor];
    [this.selected, this.cursor] = [exists(this.selected), exists(this.cursor)];
    this.typedFor = undefined;
    if (!this.press) this.moved = null;
    // Not `disabled`, which would drop the keyboard's focus out of the editor.
    this.undo.setAttribute("aria-disabled", !scene.undo);
    this.redo.setAttribute("aria-disabled", !scene.redo);
    this.source.value = scene.text;
    this.source.hidden = true;
    drawLegend(this.legend, scene.problem ? [] : scene.board.legend);
    this.draw();
    this.judge();
    if (ours && scene.chosen !== null) this.select(this.placing ? null : scene.chosen, scene.chosen);
    else if (scene.refused && typed === this.selected) {
      this.field.setAttribute("aria-invalid", true);
      this.committed = null;
      if (document.activeElement === this.sheet) this.typeIn();
    } else if (typed === this.selected && !this.press) this.select(null, typed);
    else if (document.activeElement !== this.field) this.inspect();
    this.tell(scene.news, scene.refused);
    this.root.dataset.scene = scene.id;
  }

  // The run's result and the verdicts, or why there are none.
  judge() {
    const { kept, outcome, verdicts } = JSON.parse(this.model.get("result"));
    const { problem } = this.scene;
    this.kept = new Set(problem ? [] : kept);
    this.report.replaceChildren();
    if (problem) {
      html(this.report, "p", { class: "sa-problem" }, problem);
      html(this.report, "p", { class: "sa-hint" }, "Meanwhile, the run below is that of the last connected drawing.");
    } else {
      html(this.report, "p", { class: "sa-outcome" }, outcome);
      for (const line of verdicts.split("\n")) {
        const [, title, rest] = line.match(/^(?!The )(.+?\. )(.*)/) ?? [line, "", line];
        const paragraph = html(this.report, "p", title ? {} : { class: "sa-hint" });
        html(paragraph, "b", {}, title);
        formula(paragraph, rest);
      }
    }
    this.paint();
  }

  draw() {
    this.board.draw(this.vertex(this.moved?.key) ? this.dragged() : this.scene.board);
    this.paint();
    this.mark();
  }

  paint() {
    this.board.paint(this.scene.edges.map(({ key }) => Number(this.kept.has(key))));
  }

  // The board with one vertex displaced, until Python has laid it out anew.
  dragged() {
    const { board, vertices, edges } = this.scene;
    const v = vertices.indexOf(this.vertex(this.moved.key));
    const shift = (point, share) => point.map((z, k) => z + share * (this.moved.to[k] - board.xy[v][k]));
    const shares = edges.map(({ ends: [a, b] }) => [+(a === v), (a === v || b === v) / 2, +(b === v)]);
    const along = (spot, i) => {
      const [a, , b] = board.curves[i];
      const t = distance(spot, a) / (distance(spot, a) + distance(spot, b)) || 0;
      return shift(spot, (1 - t) * shares[i][0] + t * shares[i][2]);
    };
    return {
      ...board,
      xy: board.xy.map((point, k) => shift(point, k === v)),
      nameSpots: board.nameSpots.map((point, k) => shift(point, k === v)),
      curves: board.curves.map((curve, i) => curve.map((point, k) => shift(point, shares[i][k]))),
      spots: board.spots.map(along),
    };
  }

  // The selection, the keyboard's cursor, and what a click would do.
  mark() {
    const { marks, selected, cursor, hover } = this;
    const zoom = zoomOf(this.sheet);
    const circle = ([cx, cy], r, name) => svg(marks, "circle", { cx, cy, r: r * zoom, class: name });
    const ring = (key, r, name) => this.vertex(key) && circle(this.spot(key), r, name);
    const index = (key) => this.scene.edges.indexOf(this.edge(key));
    const trace = (key, name) => this.edge(key) && svg(marks, "path", { d: this.board.paths[index(key)], class: name });
    marks.replaceChildren();
    for (const key of this.scene.strays) ring(key, 14, "sa-stray");
    ring(selected, 14, "sa-chosen");
    ring(hover?.key, 14, "sa-hovered");
    ring(cursor, 19, "sa-cursor");
    trace(cursor, "sa-cursor");
    if (hover?.key !== selected) trace(hover?.key, "sa-hovered");
    this.board.highlight(this.edge(selected) ? index(selected) : null);

    const target = hover ? hover.key : cursor;
    if (this.vertex(selected) && this.vertex(target) && target !== selected) {
      const [a, b] = [this.spot(selected), this.spot(target)];
      const t = Math.min((15 * zoom) / distance(a, b), 0.5);
      const [from, to] = [t, 1 - t].map((s) => a.map((z, k) => z + s * (b[k] - z)));
      svg(marks, "path", { d: `M${from}L${to}`, class: "sa-ghost" });
    }
    const adds = hover?.key === null && !this.edge(selected);
    if (adds) circle(this.board.place(this.onSheet(hover.at)), 10.5, "sa-ghost");
    const pointed = this.vertex(hover?.key) ? "grab" : this.edge(hover?.key) ? "pointer" : "";
    this.sheet.style.cursor = this.press && this.moved ? "grabbing" : pointed;
    const edge = this.edge(hover?.key);
    this.sheet.title = edge ? `${edge.name}: weight ${edge.weight}` : (this.vertex(hover?.key)?.name ?? "");
  }
}

const distance = ([ax, ay], [bx, by]) => Math.hypot(ax - bx, ay - by);

function render({ model, el }) {
  const editor = new Editor(el, model);
  const [receive, judge] = [() => editor.receive(), () => editor.judge()];
  const observer = new ResizeObserver(() => editor.draw());
  receive();
  observer.observe(editor.sheet);
  model.on("change:scene", receive);
  model.on("change:result", judge);
  return () => {
    model.off("change:scene", receive);
    model.off("change:result", judge);
    observer.disconnect();
  };
}
