// Plays a scene that Python has computed. Only single steps and saving talk to the kernel.

// While time moves, the graph changes once per beat. A flash takes two changes, so nothing
// flashes more than 2.5 times a second.
const BEAT = 200;
const DURATION = 20000; // of a whole run at normal speed, in milliseconds
const FORMATS = { html: "web page that plays", gif: "animated GIF", png: "PNG still", svg: "SVG still", pdf: "PDF still" };
const HINT = "Press ▶ to play, drag on a plot to scrub, or point at an edge.";

const openReel = (reel) => ({ ...reel, look: unpack(reel.look), share: unpack(reel.share) });

class Player {
  // `ask` sends a request to the kernel; a saved page has none. `start` is a share of the run.
  constructor(el, { ask = null, start = 1 } = {}) {
    Object.assign(this, { ask, start, position: 0, view: 0, charts: [] });
    Object.assign(this, { hovered: null, pinned: null, single: null, wanted: null, moving: null });
    this.root = html(el, "div", { class: "sa-player", tabindex: 0, "data-lm-suppress-shortcuts": true });
    this.root.setAttribute("aria-label", "Run player. Space plays, ← → take single steps, ↑ ↓ pick an edge.");
    this.status = html(this.root, "div", { class: "sa-status", role: "status" });
    this.stage = html(this.root, "div", { class: "sa-stage" });
    this.board = new Board(this.stage);
    this.column = html(this.stage, "div", { class: "sa-charts" });
    this.legend = html(this.stage, "div", { class: "sa-keys sa-legend" });
    this.buildTransport(html(this.root, "div", { class: "sa-transport" }));
    this.why = html(this.root, "div", { class: "sa-why", "aria-live": "polite" });
    this.root.onkeydown = (event) => this.key(event);
    this.watch(this.board, this.board.node);
    this.board.node.onclick = (event) => this.pin(this.board.edgeAt(event));
    this.observer = new ResizeObserver(() => this.draw());
    this.observer.observe(this.stage);
    // Two players side by side keep the same share of their runs.
    this.root.addEventListener("sa-follow", ({ detail }) => this.seek(detail.share * this.last, detail.calm));
  }

  buildTransport(bar) {
    this.playButton = button(bar, "sa-play", "Play or pause (space)", "▶", () => this.toggle());
    const unit = this.ask ? "step" : "frame";
    button(bar, "sa-back", `One ${unit} back (←)`, "−1", () => this.step(-1));
    button(bar, "sa-forward", `One ${unit} forward (→)`, "+1", () => this.step(1));
    this.scrubber = html(bar, "input", { type: "range", class: "sa-scrub", "aria-label": "Time" });
    this.scrubber.onpointerdown = () => this.grab();
    this.scrubber.oninput = () => this.scrub(Number(this.scrubber.value));
    this.scrubber.onpointerup = this.scrubber.onpointercancel = () => this.rest();
    this.speed = html(bar, "select", { class: "sa-speed", "aria-label": "Speed", title: "Speed" });
    for (const value of [0.25, 0.5, 1, 2, 4]) html(this.speed, "option", { value }, `${value}×`);
    this.speed.value = 1;
    this.readout = html(bar, "span", { class: "sa-readout" });
    if (this.ask) {
      const save = html(bar, "select", { class: "sa-save", "aria-label": "Save this run" });
      html(save, "option", { value: "" }, "Save…");
      for (const [value, text] of Object.entries(FORMATS)) html(save, "option", { value }, text);
      save.onchange = () => {
        this.ask({ save: save.value, t: this.t, view: this.view });
        save.value = "";
      };
    }
    button(bar, "sa-full", "Full screen", "⤢", () => {
      if (document.fullscreenElement) document.exitFullscreen();
      else (this.root.closest(".sa-pair") ?? this.root.closest(".sa-panel") ?? this.root).requestFullscreen();
    });
  }

  load(scene) {
    const share = this.scene && this.last ? this.position / this.last : this.start;
    if (this.scene?.tips.length !== scene.tips.length) this.hovered = this.pinned = null;
    this.scene = scene;
    this.reel = openReel(scene.reel);
    this.last = this.reel.t.length - 1;
    this.steps = this.reel.t[this.last];
    this.position = Math.round(share * this.last);
    this.single = this.wanted = this.singles = this.beat = null;
    this.scrubber.max = this.last;
    this.status.replaceChildren();
    formula(this.status, scene.status);
    if (scene.notice) formula(this.status, scene.notice, { class: "sa-notice" });
    drawLegend(this.legend, scene.board.legend);
    this.buildCharts();
  }

  buildCharts() {
    const flip = () => {
      this.view = 1 - this.view;
      this.buildCharts();
      this.root.querySelector(".sa-switch").focus({ preventScroll: true });
    };
    this.column.replaceChildren();
    this.charts = this.scene.plots.map((plot) => new Chart(this.column, plot, this.scene.ticks, this.view, flip));
    for (const chart of this.charts) {
      const { field } = chart;
      let downAt = null;
      this.watch(chart, field);
      field.onpointerdown = (event) => {
        field.setPointerCapture(event.pointerId);
        downAt = event.clientX;
      };
      field.addEventListener("pointermove", (event) => {
        if (downAt === null || (this.moving !== "drag" && Math.abs(event.clientX - downAt) < 3)) return;
        this.grab();
        this.scrub(Math.round(chart.shareAt(event) * this.last));
      });
      field.onpointerup = field.onpointercancel = (event) => {
        const edge = chart.edgeAt(event);
        if (this.moving === "drag") this.rest();
        else if (edge !== null) this.pin(edge);
        else if (event.type === "pointerup") this.scrub(Math.round(chart.shareAt(event) * this.last));
        downAt = null;
      };
    }
    this.draw();
  }

  watch(panel, node) {
    node.onpointermove = (event) => this.point(this.moving === "drag" ? null : panel.edgeAt(event));
    node.onpointerleave = () => this.point(null);
  }

  // Runs again whenever the size changes, also when the output comes back into view.
  draw() {
    if (!this.scene) return;
    this.board.draw(this.scene.board);
    this.charts.forEach((chart, k) => chart.draw(k === this.charts.length - 1));
    this.show();
    this.point(this.hovered);
  }

  // Paints the exact state; or, if `since` is an earlier frame, the time between the two.
  show(since = null) {
    const m = this.scene.tips.length;
    const reel = this.single === null ? this.reel : this.singles;
    const k = this.single ?? Math.floor(this.position);
    let shares = null;
    if (since !== null) {
      const first = clamp(since + 1, Math.max(k - 20, 0), k);
      shares = Array.from({ length: m }, (_, i) => {
        let sum = 0;
        for (let frame = first; frame <= k; frame++) sum += reel.share[frame * m + i];
        return sum / (255 * (k - first + 1));
      });
    }
    this.board.paint(reel.look.subarray(k * m, (k + 1) * m), shares);
    this.t = reel.t[k];
    this.reason = reel.why?.[k];
    Object.assign(this.root.dataset, { t: this.t, steps: this.steps, exact: since === null });
    this.scrubber.setAttribute("aria-valuetext", reel.readout[k].join(", "));
    this.readout.replaceChildren();
    for (const item of reel.readout[k]) html(this.readout, "span", {}, item);
    this.moveCursor(since === null ? this.t / (this.steps || 1) : this.position / this.last);
    this.explain();
  }

  moveCursor(share) {
    for (const chart of this.charts) chart.seek(share);
    this.scrubber.value = Math.round(this.position);
  }

  explain() {
    const edge = this.hovered ?? this.pinned;
    const tip = edge === null ? null : this.scene.tips[edge];
    const calm = this.moving && "While time moves, an edge is as faint as its share of the time in x.";
    const text = (this.hovered === null ? (this.reason ?? tip) : tip) ?? (calm || HINT);
    if (this.why.textContent !== text) this.why.textContent = text;
    this.why.classList.toggle("sa-hint", !tip && !this.reason);
  }

  point(edge) {
    this.hovered = edge;
    for (const panel of [this.board, ...this.charts]) panel.highlight(edge ?? this.pinned);
    this.explain();
  }

  pin(edge) {
    this.pinned = edge === this.pinned ? null : edge;
    this.point(this.hovered);
  }

  seek(position, calm) {
    this.position = calm ? position : Math.floor(position + 1e-9);
    this.single = this.wanted = null;
    const now = performance.now();
    if (!calm || !this.last) {
      this.beat = null;
      this.show();
    } else if (this.beat && now - this.beat.at < BEAT) {
      this.moveCursor(position / this.last);
    } else {
      this.show(this.beat?.frame ?? Math.floor(position));
      this.beat = { at: now, frame: Math.floor(position) };
    }
  }

  lead(position, calm) {
    this.seek(position, calm);
    const detail = { share: this.last ? this.position / this.last : 0, calm };
    for (const twin of this.root.closest(".sa-pair")?.querySelectorAll(".sa-player") ?? []) {
      if (twin !== this.root) twin.dispatchEvent(new CustomEvent("sa-follow", { detail }));
    }
  }

  setMoving(moving) {
    cancelAnimationFrame(this.timer);
    clearTimeout(this.settle);
    this.moving = moving;
    this.playButton.textContent = moving === "play" ? "❚❚" : "▶";
    this.root.classList.toggle("sa-playing", moving === "play");
  }

  grab() {
    this.setMoving("drag");
  }

  scrub(frame) {
    if (this.moving === "play") this.setMoving(null);
    this.lead(frame, this.moving === "drag");
    clearTimeout(this.settle); // a drag that holds still shows the exact state
    if (this.moving) this.settle = setTimeout(() => this.lead(this.position, false), 2 * BEAT);
  }

  rest() {
    this.setMoving(null);
    this.lead(this.position, false);
  }

  toggle() {
    if (this.moving) return this.rest();
    if (this.position >= this.last) this.position = 0;
    this.setMoving("play");
    let before = performance.now();
    const tick = () => {
      const now = performance.now();
      const perFrame = Math.min(DURATION / this.last, 500) / this.speed.value;
      this.position = Math.min(this.position + Math.min(now - before, 250) / perFrame, this.last);
      before = now;
      if (this.position >= this.last) return this.rest();
      this.lead(this.position, true);
      this.timer = requestAnimationFrame(tick);
    };
    this.timer = requestAnimationFrame(tick);
  }

  step(by) {
    if (this.moving) this.rest();
    if (!this.ask) return this.lead(clamp(this.position + by, 0, this.last), false);
    const waiting = this.wanted !== null;
    this.wanted = clamp((this.wanted ?? this.t) + by, 0, this.steps);
    if (this.wanted === 0) this.seek(0, false);
    else if (!waiting) this.showWanted();
  }

  showWanted() {
    const k = this.singles?.t.indexOf(this.wanted) ?? -1;
    if (k < 0) return this.ask({ steps: this.wanted, scene: this.scene.id });
    this.position = this.reel.t.findLastIndex((t) => t <= this.wanted);
    this.single = k;
    this.wanted = null;
    this.show();
  }

  receive(answer) {
    if (answer.file) {
      const href = URL.createObjectURL(new Blob([unpack(answer.file)]));
      Object.assign(document.createElement("a"), { href, download: answer.name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60000);
    } else if (answer.scene === this.scene.id && this.wanted !== null) {
      this.singles = openReel(answer.reel);
      this.showWanted();
    }
  }

  key(event) {
    const pick = (by) => {
      const order = this.scene.byWeight;
      const rank = this.pinned === null ? order.length : order.indexOf(this.pinned);
      this.pinned = order[clamp(rank + by, 0, order.length - 1)];
      this.point(null);
    };
    const action = {
      " ": () => this.toggle(),
      ArrowLeft: () => this.step(-1),
      ArrowRight: () => this.step(1),
      ArrowUp: () => pick(1),
      ArrowDown: () => pick(-1),
      Home: () => this.scrub(0),
      End: () => this.scrub(this.last),
      Escape: () => this.pin(null),
    }[event.key];
    const own = event.target.matches(event.key === " " ? "button, select" : "input, select");
    if (!action || own) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  }

  destroy() {
    this.setMoving(null);
    this.observer.disconnect();
    // JupyterLab holds on to a closed widget, so leave it nothing large to hold.
    this.root.remove();
    for (const key of Object.keys(this)) delete this[key];
  }
}

function render({ model, el }) {
  const viewer = Math.random(); // two views of one widget each get their own answers
  const ask = (request) => model.send({ ...request, viewer });
  const player = new Player(el, { ask, start: model.get("start") });
  const load = () => {
    const scene = JSON.parse(model.get("scene") || "null"); // there is none once the widget closes
    if (scene) player.load(scene);
  };
  const receive = (answer) => answer.viewer === viewer && player.receive(answer);
  model.on("change:scene", load);
  model.on("msg:custom", receive);
  load();
  return () => {
    model.off("change:scene", load);
    model.off("msg:custom", receive);
    player.destroy();
  };
}
