// Tells Python when its panel is on the screen, and tells the reader when Python does not answer.

const PATIENCE = 300; // milliseconds from a touch of a control to a ping, and from there to the notice

function render({ model, el }) {
  const notice = html(el, "div", { class: "sa-say sa-waiting", role: "status", hidden: true });
  notice.textContent = "Waiting for Python: another cell is running, or the kernel has stopped.";
  const leaving = new AbortController();
  let [panel, ping, late] = [null, null, null];

  function touched(event) {
    const control = event.target.closest(".sa-controls, .sa-puzzle");
    if (late || !(control || event.type === "sa-asked") || event.key === "Tab") return;
    clearTimeout(ping);
    ping = setTimeout(() => {
      late = setTimeout(() => (notice.hidden = false), PATIENCE);
      model.send({ ping: true });
    }, PATIENCE);
  }

  function answered() {
    clearTimeout(late);
    late = null;
    notice.hidden = true;
  }

  const seen = new IntersectionObserver((entries) => entries.at(-1).isIntersecting && model.send({ seen: true }));
  // This element joins its panel only after render has returned.
  const joined = new ResizeObserver(() => {
    if (panel || !(panel = el.closest(".sa-panel"))) return;
    for (const type of ["pointerdown", "pointerup", "keydown", "change", "sa-asked"]) {
      panel.addEventListener(type, touched, { capture: true, signal: leaving.signal });
    }
    // Notebook 7 would take a slider's arrow keys for its own shortcuts.
    panel.addEventListener("focusin", ({ target }) => target.matches(".noUi-handle") && (target.dataset.lmSuppressShortcuts = true), { signal: leaving.signal });
    seen.observe(panel);
  });
  joined.observe(el);
  model.on("msg:custom", answered);
  return () => {
    for (const timer of [ping, late]) clearTimeout(timer);
    for (const observer of [seen, joined]) observer.disconnect();
    leaving.abort();
    model.off("msg:custom", answered);
  };
}
