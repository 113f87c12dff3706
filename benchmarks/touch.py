"""Work a control in the page, and time it to the painted frame."""

from collections.abc import Iterator
from typing import NamedTuple

from playwright.sync_api import Locator

PAUSE = 500  # milliseconds in which the reader looks at a picture, before the next move
# Touches a control, and waits until a part that it `shows` is painted anew. Returns the time and
# whether a progress bar showed, or null if a slider is at its end.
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
PLACES = (0.05, 0.6, 0.15, 0.45, 0.3, 0.75)  # shares of a run, too far apart to share an answer
STATUS, MOMENT, DRAWING = ".sa-status, .sa-question", ".sa-readout, .sa-why", ".sa-foot"
ITS_RUN = "the new graph's run"  # it follows the control's own answer


class Touch(NamedTuple):
    milliseconds: float
    bar: bool  # a progress bar showed


def touch(control: Locator, key: str | float = "", shows: str = STATUS) -> list[Touch]:
    control.focus()  # as for a key press; JupyterLab takes its time over a newly active cell
    control.page.wait_for_timeout(PAUSE)
    result = control.evaluate(TOUCH, [key, shows])
    return [Touch(*result)] if result else []


def stops(control: Locator) -> Iterator[Touch]:
    """Three stops to the left and back, then three to the right and back, as far as they go."""
    for there, back in (("ArrowLeft", "ArrowRight"), ("ArrowRight", "ArrowLeft")):
        keys = [there] * 3
        while keys:
            for result in touch(control, key := keys.pop(0)):
                yield result
                keys += [back] * (key == there)


Gestures = Iterator[tuple[str, list[Touch]]]  # a name may come up many times


def player(cell: Locator) -> Gestures:
    """Each button is pressed at a new place of the run, where the page has to ask the kernel."""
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
        for shows in (".sa-play", MOMENT):  # and pause
            yield "play", touch(root.locator(".sa-play"), shows=shows)


def strip(cell: Locator) -> Gestures:
    """The pointer rests on a bar, and opens it. Bars of equal height may have equal pictures."""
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
    """Reads a new graph of 12 vertices and 24 edges each time: to the report, or to its run."""
    for k in range(12 * cell.locator(".sa-loader").count()):
        edges = [
            f"v{v} v{(v + d) % 12} {(v * d * 37 + k) % 99 + 1}" for v in range(12) for d in (1, 2)
        ]
        cell.locator("textarea.widget-input").fill("\n".join(edges))
        name, shows = (ITS_RUN, ".sa-status") if k % 2 else ("read", ".sa-read")
        yield name, touch(cell.get_by_text("Read the text"), shows=shows)


def editor(cell: Locator) -> Gestures:
    """An edit is timed to the new drawing, and once more to the picture of its run."""
    for _ in range(3 * cell.locator(".sa-editor").count()):
        for tool in ("add", "undo", "clear", "undo"):
            yield "edit", touch(cell.locator(f".sa-{tool}"), shows=DRAWING)
        for tool in ("add", "clear"):
            touch(cell.locator(f".sa-{tool}"), shows=DRAWING)
            yield ITS_RUN, touch(cell.locator(".sa-undo"))


GESTURES = (player, strip, puzzle, practice, loader, editor)
