// The puzzle without Python. It stands in for the widget's model, and plays from TreePuzzle.tables.

class RecordedPuzzle {
  constructor(el, tables) {
    const root = html(el, "div", { class: "sa-panel" });
    const row = html(root, "div", { class: "sa-controls" });
    Object.assign(this, { tables, boxes: {}, draw: () => {} });
    for (const [name, [text, checked]] of Object.entries(tables.boxes)) {
      const label = html(row, "label", { class: `sa-control sa-control-${name}` });
      this.boxes[name] = Object.assign(html(label, "input", { type: "checkbox" }), { checked, onchange: () => this.draw() });
      label.append(text);
    }
    html(html(row, "span", { class: "sa-control" }), "button", {}, tables.again).onclick = () => this.restart();
    this.restart();
    const model = { get: () => JSON.stringify(this.scene()), send: ({ flip }) => this.flip(flip), on: (_, draw) => (this.draw = draw) };
    render({ model, el: html(root, "div") });
  }

  restart() {
    Object.assign(this, { x: this.tables.weights.map(() => true), refused: null, why: this.tables.words.opening });
    this.draw();
  }

  total(x) {
    const { cuts, weights } = this.tables;
    return cuts.every((cut) => cut.some((i) => x[i])) ? weights.reduce((sum, w, i) => sum + w * x[i], 0) : Infinity;
  }

  written(total) {
    return this.tables.numbers[total] ?? this.tables.infinity;
  }

  say(sentence, blanks) {
    return sentence.replace(/\{(\w+)\}/g, (_, name) => blanks[name]);
  }

  flip(i) {
    const { words, moves } = this.tables;
    const y = this.x.with(i, !this.x[i]);
    const [before, after] = [this.total(this.x), this.total(y)];
    this.refused = this.boxes.downhill.checked && after > before ? i : null;
    const blanks = { move: moves[i][Number(y[i])], before: this.written(before), after: this.written(after) };
    this.why = this.say(this.refused === null ? words.taken : words.refused, blanks);
    if (this.refused === null) this.x = y;
    this.draw();
  }

  scene() {
    const { x, why, tables } = this;
    const [total, edges] = [this.total(x), x.filter(Boolean).length];
    const kind = { [Infinity]: "apart", [tables.best]: "optimal" }[total] ?? (edges === tables.treeEdges ? "tree" : "cycle");
    const blanks = { f: this.written(total), best: this.written(tables.best), state: this.say(tables.states[kind], { edges }) };
    const looks = x.map((on, i) => (i === this.refused ? tables.refusals[Number(!on)] : tables.looks[Number(on)]));
    return { board: tables.boards[Number(this.boxes.reveal.checked)], looks, x, tips: tables.tips, status: this.say(tables.words.status, blanks), why };
  }
}
