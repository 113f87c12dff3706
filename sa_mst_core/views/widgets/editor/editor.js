// The graph editor. It turns gestures into requests; Python edits the drawing and sends it back.

class Editor {
  constructor(el, model) {
    this.model = model;
    this.selected = this.cursor = null; // keys; the cursor is where the keyboard is
    // What the pointer is above, where it was pressed, and the vertex that it is dragging.
    this.hover = this.press = this.moved = null;
    this.touched = false; // the last gesture was a finger's
    this.placing = false; // the vertex that Python adds next was placed by pointing
    this.committed = null; // the field's text, as Python has it
    this.typedFor = undefined; // the key whose new text awaits Python's answer
    this.kept = new Set(); // the keys of the edges in the run's result

    this.root = html(el, "div", { class: "sa-player sa-editor", "data-lm-suppress-shortcuts": true });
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
    listenToPointer(this);
    listenToKeys(this);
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
    download("drawing.net", this.scene.text);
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
    if (vertex) return `Click another vertex to join it to ${vertex.name}, or ${vertex.name} again to deselect it.`;
    if (this.edge(this.selected)) return "Type its weight and press Enter, or press Delete.";
    return "Click an empty spot to add a vertex, or two vertices to join them. Drag a vertex to move it.";
  }

  // A new drawing from Python.
  receive() {
    const scene = (this.scene = JSON.parse(this.model.get("scene")));
    const exists = (key) => (this.vertex(key) || this.edge(key) ? key : null);
    const [ours, typed] = [this.root.contains(document.activeElement), this.typedFor];
    [this.selected, this.cursor] = [exists(this.selected), exists(this.cursor)];
    this.typedFor = undefined;
    if (!this.press) this.moved = null;
    // A button is only marked as unavailable. A `disabled` one would lose the focus, and the
    // keyboard would leave the editor.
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

  // A new result from Python.
  judge() {
    const { kept, outcome, verdicts } = JSON.parse(this.model.get("result"));
    const { problem } = this.scene;
    this.kept = new Set(problem ? [] : kept);
    writeReport(this.report, problem, outcome, verdicts);
    this.paint();
  }

  draw() {
    this.board.draw(this.vertex(this.moved?.key) ? draggedBoard(this) : this.scene.board);
    this.paint();
    this.mark();
  }

  paint() {
    this.board.paint(this.scene.edges.map(({ key }) => Number(this.kept.has(key))));
  }

  mark() {
    markSelection(this);
  }
}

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
