"""Time a cue, from the click to the painted picture."""

import statistics

from playwright.sync_api import Locator

from .table import Row
from .touch import PAUSE

CUES = 'a[href^="#set:"]'
# Each panel's `cue` is wrapped for one click, to learn when its promise resolves.
CLICK = """async (link) => {
  const panels = [...document.querySelectorAll(".sa-panel")].filter((panel) => panel.applyCue);
  const [originals, answers] = [panels.map((panel) => panel.applyCue), []];
  const asked = new Promise((resolve) => panels.forEach((panel, k) => {
    panel.applyCue = (...given) => {
      const answer = originals[k](...given);
      answers.push(answer.then(() => panel.querySelector(".sa-figure")?.decode()));
      resolve();
      return answer;
    };
  }));
  const start = performance.now();
  link.click();
  await Promise.race([asked, new Promise((_, fail) => setTimeout(fail, 5000, link.hash))]);
  await Promise.all(answers);
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  panels.forEach((panel, k) => (panel.applyCue = originals[k]));
  return performance.now() - start;
}"""


def click_cue(link: Locator) -> float:
    """Point at a cue, click it after a pause, and return the milliseconds until it is painted."""
    link.evaluate("(link) => link.closest('details')?.setAttribute('open', '')")
    link.hover()
    link.page.wait_for_timeout(PAUSE)
    return float(link.evaluate(CLICK))


def cue_row(where: str, times: list[float], target: int) -> Row:
    median, late = statistics.median(times), sum(time > target for time in times)
    return Row(
        f"A cue {where}, from the click to the painted picture ({len(times)} cues)",
        f"median {median:.0f} ms, worst {max(times):.0f} ms; {late} over the target",
        f"≤ {target} ms",
        not late,
    )
