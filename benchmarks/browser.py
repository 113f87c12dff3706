"""Start-up time, response time, frame rate and memory, measured in a real JupyterLab."""

import os
import statistics
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import psutil

from sa_mst_core.publish.chapters import course
from tools.browser import Tab, chromium, server, write_notebook

from .table import Row
from .touch import TOUCH

EXPLORER = "import sa_mst_core as sa\nexplorer = sa.Explorer({})\nexplorer"
PLAIN = """from ipywidgets import Button, Dropdown, IntSlider, VBox
VBox([Dropdown(), IntSlider(), IntSlider(), Dropdown(), Button()])"""
# Measures the time from Run to the first painted explorer. Playwright's waits poll too slowly.
START = """async () => {
  const start = performance.now();
  let spoke = false;
  jupyterapp.commands.execute("notebook:run-all-cells");
  await new Promise((done) => {
    const watch = new MutationObserver(() => {
      spoke ||= document.querySelector(".jp-OutputArea")?.textContent.includes("Compiling");
      if (document.querySelector(".sa-in")) done(watch.disconnect());
    });
    watch.observe(document.body, { childList: true, subtree: true });
  });
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  return [performance.now() - start, spoke];
}"""
FRAME_RATE = """async () => {
  document.querySelector(".sa-play").click();
  const start = performance.now();
  let frames = 0;
  for (; performance.now() - start < 8000; frames++) await new Promise(requestAnimationFrame);
  document.querySelector(".sa-play").click();
  return frames / 8;
}"""


@contextmanager
def lab() -> Iterator[tuple[Tab, str, Path]]:
    """Start a new JupyterLab, whose kernels begin with an empty numba cache."""
    with TemporaryDirectory() as scratch, chromium() as browser:
        home = Path(scratch)
        os.environ["NUMBA_CACHE_DIR"] = str(home / "numba")
        try:
            with server(home, "lab", str(home / "course")) as address:
                yield Tab(browser), address, home / "course"
        finally:
            del os.environ["NUMBA_CACHE_DIR"]


def start(tab: Tab, address: str, path: Path, arguments: str = "") -> tuple[float, bool]:
    """Return the seconds until a new explorer is drawn, and whether a compile notice appeared."""
    write_notebook(path, EXPLORER.format(arguments))
    tab.open(address, path.name)
    milliseconds, spoke = tab.page.evaluate(START)
    return milliseconds / 1000, spoke


def moves(tab: Tab, count: int, control: str = "ell") -> list[float]:
    """Move a slider back and forth without a pause, and return the milliseconds of each move.

    It covers ten stops in each direction, so that it goes beyond the most recent frames.
    """
    keys = (["ArrowLeft"] * 10 + ["ArrowRight"] * 10) * (count // 20)
    slider = tab.page.locator(f".sa-control-{control}")
    return [slider.evaluate(TOUCH, [key, ".sa-status"])[0] for key in keys]


def memory(tab: Tab, pid: int) -> tuple[float, float]:
    """Return the memory of the kernel and of the page, in MB, after garbage collection."""
    tab.python("__import__('gc').collect()")
    session = tab.page.context.new_cdp_session(tab.page)
    session.send("HeapProfiler.collectGarbage")
    return psutil.Process(pid).memory_info().rss / 1e6, session.send("Runtime.getHeapUsage")[
        "usedSize"
    ] / 1e6


def rerun(tab: Tab, selector: str) -> None:
    for _ in range(20):
        tab.command("notebook:run-all-cells")
        # Keeps no handle to the element.
        tab.page.locator(selector).first.wait_for(state="attached")


def growth(tab: Tab, what: str, work: Callable[[], object]) -> Iterator[Row]:
    """Do the work four times, and report whether the kernel's and the page's memory level off."""
    pid, readings = int(tab.python("__import__('os').getpid()")), []
    for _ in range(4):
        work()
        readings.append(memory(tab, pid))
    for name, values in zip(("Kernel", "Page"), zip(*readings, strict=True), strict=True):
        measured = ", ".join(f"{value:.0f}" for value in values) + " MB"
        level = values[-1] < 1.05 * values[1]
        yield Row(f"{name} memory, four rounds of {what}", measured, "levels off", level)


def explorer() -> Iterator[Row]:
    with lab() as (tab, address, folder):
        seconds, spoke = start(tab, address, folder / "first.ipynb")
        measured = f"{seconds:.1f} s, {'with' if spoke else 'without'} a notice"
        yield Row(
            "Fresh kernel to first explorer, compiling",
            measured,
            "≤ 12 s, with a notice",
            seconds <= 12 and spoke,
        )
        seconds = statistics.median(start(tab, address, folder / f"{k}.ipynb")[0] for k in range(3))
        yield Row("Fresh kernel to first explorer", f"{seconds:.1f} s", "≤ 3 s", seconds <= 3)

        for ell, limit in ((10**4, 120), (10**5, 120), (4 * 10**6, 1000)):
            tab.python(f"explorer.set(ell={ell}, t0=1000)")
            tab.page.wait_for_timeout(500)
            times = moves(tab, 40 if limit == 120 else 20, "t0")
            median = statistics.median(times)
            measured = f"median {median:.0f} ms, worst {max(times):.0f} ms"
            yield Row(
                f"T₀ to new picture with no pause, ℓ = {ell:,}",
                measured,
                f"≤ {limit:,} ms",
                median <= limit,
            )

        tab.python("explorer.set(ell=10_000, t0=100)")
        tab.page.wait_for_timeout(500)
        rate = tab.page.evaluate(FRAME_RATE)
        yield Row("Playback, default graph", f"{rate:.0f} frames/s", "≥ 55", rate >= 55)

        yield from growth(tab, "200 slider moves", lambda: moves(tab, 200))
        yield from growth(tab, "20 re-runs of the cell", lambda: rerun(tab, ".sa-in"))
        write_notebook(folder / "plain.ipynb", PLAIN)
        tab.open(address, "plain.ipynb")
        *_, page = growth(tab, "20 re-runs of plain ipywidgets", lambda: rerun(tab, ".noUi-handle"))
        yield Row(page.what, page.measured)

        start(tab, address, folder / "dense.ipynb", "sa.gallery.complete(52), ell=1e5")
        rate = tab.page.evaluate(FRAME_RATE)
        yield Row("Playback, 1,326 edges", f"{rate:.0f} frames/s", "≥ 30", rate >= 30)
        tab.close()


def notebooks() -> Iterator[Row]:
    with (
        TemporaryDirectory() as scratch,
        chromium() as browser,
        server(Path(scratch), "lab", scratch + "/course") as address,
    ):
        times = {}
        for path in course():
            tab = Tab(browser)
            tab.open(address, path.name)
            begin = perf_counter()
            tab.command("notebook:run-all-cells")
            times[int(path.name[:2])] = perf_counter() - begin
            tab.close()
    slowest = max(times, key=times.__getitem__)
    measured = ", ".join(f"{seconds:.0f}" for seconds in times.values()) + " s"
    yield Row("Run All, from chapter 0 on", measured, "< 30 s", times[slowest] < 30)
