"""Every control of every chapter, from the reader's touch to the painted frame."""

import statistics
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import nbformat
from matplotlib.figure import Figure
from playwright.sync_api import Locator

import sa_mst_core as sa
from sa_mst_core.cli import course
from sa_mst_core.views.ahead import AHEAD
from tools.browser import Tab, chromium, server

from .table import Row, best_times

PAUSE = 500  # milliseconds in which the reader looks at a picture, before the next move
# Touches a control, and waits until its panel has painted something new. Returns the time and
# whether a progress bar showed, or null if a slider is at its end.
TOUCH = """async (control, key) => {
  const panel = control.closest(".sa-panel"), reading = control.textContent;
  let slow = false, watch;
  const changed = new Promise((done) => {
    watch = new MutationObserver((records) => {
      slow ||= Boolean(panel.querySelector(".sa-message progress"));
      const shows = ({ target, addedNodes }) => target.closest?.(".sa-status")
        || [...addedNodes].some((node) => node.matches?.(".sa-figure"));
      if (records.some(shows)) done();
    });
    watch.observe(panel, { childList: true, subtree: true });
  });
  const start = performance.now();
  const [handle, menu] = [".noUi-handle", "select"].map((part) => control.querySelector(part));
  if (handle) {
    handle.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    if (control.textContent === reading) return watch.disconnect() ?? null;
  } else if (menu) {
    const by = key === "ArrowRight" ? 1 : menu.length - 1;
    menu.selectedIndex = (menu.selectedIndex + by) % menu.length;
    menu.dispatchEvent(new Event("change", { bubbles: true }));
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
# The puzzle's rule is left out, since it changes no picture.
CONTROLS = ".sa-panel:not(.sa-loader) > * > [class*=sa-control-]:not(.sa-control-downhill)"
LONG = {("labs.late_entries", "ell")}  # each stop is a long simulation, which must show a bar
Touch = tuple[float, bool]  # milliseconds, and whether a progress bar showed


def _touch(tab: Tab, control: Locator) -> list[Touch]:
    """Three stops to the left and back, then three to the right and back, as far as they go."""
    touches = []
    if "sa-bit" in (control.get_attribute("class") or ""):  # the puzzle: one bit after another
        bits = control.locator("..").locator(".sa-bit").all()[:12]
        return [bit.evaluate(TOUCH) for bit in bits]
    for there, back in (("ArrowLeft", "ArrowRight"), ("ArrowRight", "ArrowLeft")):
        keys = [there] * 3
        while keys:
            tab.page.wait_for_timeout(PAUSE)
            key = keys.pop(0)
            if result := control.evaluate(TOUCH, key):
                touches.append(result)
                keys += [back] * (key == there)
    return touches


def _judge(chapter: int, panel: str, control: str, touches: list[Touch]) -> Row:
    times, bars = [time for time, _ in touches], sum(bar for _, bar in touches)
    what, median, worst = f"{chapter}: `{panel}`, {control}", statistics.median(times), max(times)
    measured = f"median {median:.0f} ms, worst {worst:.0f} ms"
    measured += f"; a progress bar in {bars} of {len(times)} moves" * bool(bars)
    if (panel, control) in LONG:
        return Row(what, measured, "a bar beyond 0.5 s", all(b or t <= 500 for t, b in touches))
    return Row(what, measured, "≤ 100 ms, ≤ 250 ms", median <= 100 and worst <= 250)


def controls() -> Iterator[Row]:
    with (
        TemporaryDirectory() as scratch,
        chromium() as browser,
        server(Path(scratch), "lab", scratch + "/course") as address,
    ):
        for path in course():
            tab = Tab(browser)
            tab.open(address, path.name)
            tab.command("notebook:run-all-cells")
            for k, cell in enumerate(nbformat.read(path, 4).cells):
                if cell.cell_type != "code":
                    continue
                tab.scroll_to(k)
                tab.page.wait_for_timeout(200)
                cell_node = tab.page.locator(f'.jp-Cell[data-windowed-list-index="{k}"]')
                found = cell_node.locator(CONTROLS)
                bit = cell_node.locator(".sa-bit").first
                for control in filter(Locator.is_visible, [*found.all(), bit]):
                    control.scroll_into_view_if_needed()
                    tab.page.wait_for_timeout(2 * PAUSE)
                    classes = control.get_attribute("class") or ""
                    name = classes.split("sa-control-")[-1].split()[0]
                    call = [line for line in cell.source.splitlines() if "sa." in line][-1]
                    panel = call.split("sa.", 1)[1].split("(")[0]
                    yield _judge(int(path.name[:2]), panel, name, _touch(tab, control))
            tab.close()


def next_stop() -> Iterator[Row]:
    """In Python alone: a move whose frame was made ahead, against drawing one line anew."""

    def redraw() -> None:
        figure = Figure(figsize=(9.6, 4.3))
        figure.subplots().plot(range(100))
        figure.savefig(BytesIO(), format="png", dpi=130)

    (plain,) = best_times(redraw)
    for what, panel in (("an explorer", sa.Explorer()), ("a lab", sa.labs.best_gamma(12, 30))):
        panel.seen()
        slider, times = panel.controls["ell"], []
        for stop in [stop for stop in slider.stops if stop > slider.value][:9]:
            AHEAD.finish()
            begin = perf_counter()
            slider.value = stop
            panel.wait()
            times.append(perf_counter() - begin)
        panel.close()
        cost = statistics.median(times)
        measured = f"{cost / plain:.2f} × ({1e3 * cost:.0f} ms against {1e3 * plain:.0f} ms)"
        what = f"The next stop of {what} against a plain matplotlib redraw"
        yield Row(what, measured, "< 0.5 ×", cost < plain / 2)
