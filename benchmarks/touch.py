"""Operate a control in the page, and measure the time until the result is painted."""

from collections.abc import Iterator
from typing import NamedTuple

from playwright.sync_api import Locator

PAUSE = 500  # milliseconds in which the reader looks at a picture, before the next move
# Operates a control, and waits until an element that matches `shows` is painted again. Returns the
# time and whether a progress bar appeared, or null if a slider is already at its end.
TOUCH = """async (control, [key, shows]) => {
  const panel = control.closest(".jp-OutputArea"), reading = control.textContent;
  let slow = false, watch;
  const changed = new Promise((done) => {
    watch = new MutationObserver((records) => {
      slow ||= Boolean(panel.querySelector(".sa-message progress"));
      const fresh = ({ target, addedNodes }) => target.closest?.(shows)
        || [...addedNodes].some((node) => node.matches?.(".sa-figure"));
      if (records.some(fresh)) done();
    });
    watch.observe(panel, { childList: true, subtree: true });
  });
  const press = (node) => node.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  const start = performance.now();
  const [handle, menu] = [".noUi-handle", "select"].map((part) => control.querySelector(part));
  if (handle) {
    press(handle);
    if (control.textContent === reading) return watch.disconnect() ?? null;
  } else if (menu) {
    const by = key === "ArrowRight" ? 1 : menu.length - 1;
    menu.selectedIndex = (menu.selectedIndex + by) % menu.length;
    menu.dispatchEvent(new Event("change", { bubbles: true }));
  } else if (control.type === "range") {
    control.value = Math.round(key * control.max);
    control.dispatchEvent(new Event("input"));
  } else if (key === "Enter") {
    press(control);
  } else {
    (control.querySelector("input") ?? control).click();
  }
  const idle = new Promise((done) => setTimeout(() => slow || done(true), 1000));
  const same = await Promise.race([changed, idle]);
  watch.disconnect();
  if (same) return [Infinity, false];
  await panel.querySelector(".sa-figure")?.decode();
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  return [performance.now() - start, slow];
}"""
# Fractions of a run, far enough apart that each needs its own answer from the kernel.
PLACES = (0.05, 0.6, 0.15, 0.45, 0.3, 0.75)
STATUS, MOMENT, DRAWING = ".sa-status, .sa-question", ".sa-readout, .sa-why", ".sa-foot"
# The name of the measurement that waits for the run on a new graph, and not just for the control's
# own response.
ITS_RUN = "the new graph's run"


class Touch(NamedTuple):
    milliseconds: float
    bar: bool  # whether a progress bar appeared


def touch(control: Locator, key: str | float = "", shows: str = STATUS) -> list[Touch]:
    """Operate a control once. Return its timing in a list, which is empty at a slider's end."""
    control.focus()  # not timed, because JupyterLab is slow to activate another cell
    control.page.wait_for_timeout(PAUSE)
    result = control.evaluate(TOUCH, [key, shows])
    return [Touch(*result)] if result else []


def stops(control: Locator) -> Iterator[Touch]:
    """Move a slider up to three stops to the left and back, and then to the right and back."""
    for there, back in (("ArrowLeft", "ArrowRight"), ("ArrowRight", "ArrowLeft")):
        keys = [there] * 3
        while keys:
            for result in touch(control, key := keys.pop(0)):
                yield result
                if key == there:
                    keys.append(back)


Gestures = Iterator[tuple[str, list[Touch]]]  # each gesture's name and timings; a name may repeat


def player(cell: Locator) -> Gestures:
    """Press each of the player's buttons, at places in the run where it must ask the kernel."""
    root = cell.locator(".sa-player:has(.sa-scrub)").first
    if not root.count():
        return
    if (reveal := root.locator(".sa-reveal")).count():
        yield "verdict", touch(reveal)
    buttons = {"previous": "change", "next": "change", "back": "±1", "forward": "±1"}
    for k, (button, name) in enumerate(buttons.items()):
        for share in PLACES[k % 2 :: 2]:
            yield "time", touch(root.locator(".sa-scrub"), share, MOMENT)
            yield name, touch(root.locator(f".sa-{button}"), shows=MOMENT)
    for view in root.locator(".sa-switch, .sa-scale").all() * 2:
        yield "axis", touch(view, shows=".sa-charts")
    for _ in range(3):
        touch(root.locator(".sa-scrub"), 0, MOMENT)  # so that Play cannot end before the pause
        for shows in (".sa-play", MOMENT):  # the first click plays, and the second pauses
            yield "play", touch(root.locator(".sa-play"), shows=shows)


def strip(cell: Locator) -> Gestures:
    """Hover over bars of the strip and open them. Use distinct heights, so the picture changes."""
    if not cell.locator(".sa-seeds").count():
        return
    bars = cell.locator(".sa-strip").first
    (others := bars.locator("[aria-selected=false]")).first.wait_for()
    heights = others.evaluate_all("bars => bars.map((bar) => [bar.style.height, bar.dataset.seed])")
    for seed in list(dict(heights).values())[:-7:-1]:
        bars.locator(f"[data-seed='{seed}']").hover(force=True)
        yield "strip", touch(bars, "Enter")


def puzzle(cell: Locator) -> Gestures:
    for k, bit in enumerate(cell.locator(".sa-puzzle:not(.sa-practice) .sa-bit").all()[:12]):
        yield "bit", touch(bit, shows=".sa-why")
        if k % 4 == 3:
            yield "again", touch(cell.get_by_text("start again"))


def practice(cell: Locator) -> Gestures:
    for _ in range(2 * cell.locator(".sa-practice").count()):
        for part in (".sa-bit, .sa-line", ".sa-check", ".sa-solve"):
            yield "answer", touch(cell.locator(part).first, shows=".sa-marking")
        yield "another", touch(cell.locator(".sa-another"))


def loader(cell: Locator) -> Gestures:
    """Load new graphs of 12 vertices and 24 edges. Time the report and the run alternately."""
    for k in range(12 * cell.locator(".sa-loader").count()):
        edges = [
            f"v{v} v{(v + d) % 12} {(v * d * 37 + k) % 99 + 1}" for v in range(12) for d in (1, 2)
        ]
        cell.locator("textarea.widget-input").fill("\n".join(edges))
        name, shows = (ITS_RUN, ".sa-status") if k % 2 else ("read", ".sa-read")
        yield name, touch(cell.get_by_text("Read the text"), shows=shows)


def editor(cell: Locator) -> Gestures:
    """Time edits until the drawing changes, and others until the new run is shown."""
    for _ in range(3 * cell.locator(".sa-editor").count()):
        for tool in ("add", "undo", "clear", "undo"):
            yield "edit", touch(cell.locator(f".sa-{tool}"), shows=DRAWING)
        for tool in ("add", "clear"):
            touch(cell.locator(f".sa-{tool}"), shows=DRAWING)
            yield ITS_RUN, touch(cell.locator(".sa-undo"))


GESTURES = (player, strip, puzzle, practice, loader, editor)
