// Asks a task and marks it. The task brings its answer, and a reason for every edge or line.

// Choose edges, on the graph or by their buttons.
class EdgeChoice {
  constructor(el, task, changed) {
    Object.assign(this, { task, changed, chosen: task.names.map(() => false), fault: null });
    this.board = new Board(html(el, "div", { class: "sa-stage" }));
    drawLegend(html(el, "div", { class: "sa-keys sa-legend" }), [...task.board.legend, { label: "your choice", colour: "exact", width: 9, opacity: 0.45 }]);
    const row = html(el, "div", { class: "sa-bits", role: "group", "aria-label": "The edges" });
    this.buttons = task.names.map((name, i) => {
      const state = task.board.strokes[task.looks[i]].inside ? ", in" : "";
      const shade = task.board.underlay.includes(i) ? `, ${task.board.under.label}` : "";
      const node = button(row, "sa-bit", `${name}, weight ${task.weights[i]}${state}${shade}`, name, () => this.toggle(i));
      node.onpointerenter = node.onfocus = () => this.board.highlight(i);
      node.onpointerleave = node.onblur = () => this.board.highlight(null);
      return node;
    });
    const { node } = this.board;
    node.onpointermove = (event) => this.board.highlight(this.board.edgeAt(event));
    node.onpointerleave = () => this.board.highlight(null);
    node.onclick = (event) => this.toggle(this.board.edgeAt(event));
  }

  toggle(i) {
    if (i === null) return;
    this.chosen[i] = !this.chosen[i];
    this.fault = null;
    this.changed();
  }

  draw() {
    const { board, task, fault } = this;
    board.draw(task.board);
    board.paint(task.looks);
    const trace = (edges, name) => board.glow.before(svg(board.svg, "path", { class: name, d: edges.map((i) => board.paths[i]).join(""), "stroke-width": 13 * board.zoom }));
    trace(fault === null ? [] : task.reasons[fault].lit, "sa-evidence");
    trace([...this.chosen.keys()].filter((i) => this.chosen[i]), "sa-chosen");
    if (fault !== null) board.tag(fault, `✗ ${task.weights[fault]}`, "fault");
    this.buttons.forEach((node, i) => node.setAttribute("aria-pressed", this.chosen[i]));
  }

  // Whether the choice is right, and why. A wrong click comes before a missing one.
  mark() {
    const { answer, reasons, rule } = this.task;
    const wrong = this.chosen.findIndex((on, i) => on && !answer[i]);
    const missing = answer.filter((on, i) => on && !this.chosen[i]).length;
    this.fault = wrong < 0 ? null : wrong;
    if (wrong >= 0) return [false, reasons[wrong].text + (reasons[wrong].lit.length ? " See the orange on the graph." : "")];
    return missing ? [false, `${missing === 1 ? "One edge is" : `${missing} edges are`} still missing.`] : [true, rule];
  }

  solve() {
    const { answer, reasons, rule } = this.task;
    Object.assign(this, { chosen: [...answer], fault: null });
    return [rule, ...reasons.filter((_, i) => answer[i]).map(({ text }) => text)].join(" ");
  }
}

// Choose lines in order. Each stays in its place and gets a number, so the focus is never lost.
class LineChoice {
  constructor(el, task, changed) {
    Object.assign(this, { task, order: [], fault: null });
    const list = html(el, "div", { class: "sa-proof", role: "group", "aria-label": "The lines" });
    this.buttons = task.lines.map(({ text }, i) => {
      const node = html(list, "button", { class: "sa-line" });
      html(node, "b");
      formula(node, text);
      node.onclick = () => {
        this.order = this.order.includes(i) ? this.order.filter((j) => j !== i) : [...this.order, i];
        this.fault = null;
        changed();
      };
      return node;
    });
  }

  draw() {
    this.buttons.forEach((node, i) => {
      const place = this.order.indexOf(i) + 1;
      node.firstChild.textContent = place || "";
      node.setAttribute("aria-pressed", place > 0);
      node.classList.toggle("sa-fault", i === this.fault);
    });
  }

  mark() {
    const { lines, answer } = this.task;
    for (const [k, i] of this.order.entries()) {
      const need = lines[i].needs.find((j) => !this.order.slice(0, k).includes(j));
      this.fault = i;
      if (lines[i].flaw) return [false, `Line ${k + 1} is false. ${lines[i].flaw}`];
      if (need !== undefined) return [false, `Line ${k + 1} comes too early. It uses: “${lines[need].text}”`];
    }
    this.fault = null;
    const missing = answer.length - this.order.length;
    return missing ? [false, `${missing === 1 ? "One line is" : `${missing} lines are`} still missing.`] : [true, "Each line comes after all that it uses."];
  }

  solve() {
    Object.assign(this, { order: [...this.task.answer], fault: null });
    return ["This is one right order. The other lines are false.", ...this.task.lines.map(({ flaw }) => flaw)].join(" ");
  }
}

class Practice {
  constructor(el, another) {
    this.root = html(el, "div", { class: "sa-player sa-puzzle sa-practice", "data-lm-suppress-shortcuts": true });
    this.question = html(this.root, "div", { class: "sa-question", "aria-live": "polite" });
    this.work = html(this.root, "div");
    const row = html(this.root, "div", { class: "sa-transport" });
    button(row, "sa-check", "Check", "Check", () => {
      const [right, why] = this.choice.mark();
      this.say(`${right ? "✓ Right." : "✗ Not yet."} ${why}`, right ? "right" : "wrong");
    });
    button(row, "sa-solve", "Show the answer", "Show the answer", () => this.say(this.choice.solve()));
    button(row, "sa-another", "Another task", "Another task", another);
    this.verdict = html(this.root, "div", { class: "sa-marking", role: "status" });
    this.observer = new ResizeObserver(() => this.choice?.draw());
    this.observer.observe(this.work);
  }

  load(task) {
    this.question.replaceChildren();
    formula(this.question, task.question);
    this.work.replaceChildren();
    const [Choice, hint] = task.lines ? [LineChoice, "Click the lines in order. A second click takes one back."] : [EdgeChoice, "Click the edges, or their buttons."];
    this.choice = new Choice(this.work, task, () => this.say(hint));
    this.say(hint);
  }

  say(text, outcome = "") {
    this.verdict.replaceChildren();
    formula(this.verdict, text);
    this.verdict.dataset.outcome = outcome;
    this.choice.draw();
  }
}
