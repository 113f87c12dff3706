"""The strip of seeds, which shows the final ratios of other seeds at the same setting."""

import json
from typing import NamedTuple

import anywidget
import traitlets

from ...annealing import anneal
from ...instance import Instance
from ...support.progress import Report
from ..scenes.marks import Json
from ..style import number
from ..web import bundles

# The strip shows the largest of these numbers of seeds that fits into the budget.
SEEDS = (100, 50, 30, 20, 10, 5)
BUDGET = 60_000_000  # steps, about half a second
LONGEST = 200_000_000  # steps; a run that costs more gets no strip


class Setting(NamedTuple):
    """The first arguments of `anneal`: everything that determines a run except the seed."""

    g: Instance
    ell: float
    t0: float
    delta: float
    steps: int


class Crowd:
    """The final ratios of many seeds at one setting.

    They are computed one seed at a time, so that the work can be interrupted and resumed.
    """

    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self.ends: dict[int, tuple[float, bool]] = {}  # seed: final ratio, and whether optimal
        cost = (setting.steps + 1) * max(setting.g.m // 100, 1)
        fewest = SEEDS[-1] if cost <= LONGEST else 0
        self.size = next((size for size in SEEDS if size * cost <= BUDGET), fewest)

    def lacks(self, seed: int) -> list[int]:
        """Return the seeds whose runs are still missing, among `seed` and those of the strip."""
        return [other for other in (seed, *range(self.size)) if other not in self.ends]

    def grow(self, seed: int, report: Report) -> None:
        """Compute the missing runs."""
        for other in dict.fromkeys(self.lacks(seed)):
            report(len(self.ends) / (self.size + 1))
            run = anneal(*self.setting, other, frames=1, progress=report)
            self.ends[other] = run.ratio, run.first_optimal is not None and run.is_optimal

    def json(self, seed: int) -> Json:
        """Return the strip's caption and its bars, sorted by ratio, with `seed` marked."""
        ends = sorted((*self.ends[other], other) for other in {seed, *range(self.size)})
        worst, best = ends[-1][0], sum(optimal for _, optimal, _ in ends)
        bars = [
            {
                "seed": other,
                "height": round((ratio - 1) / (worst - 1), 3) if worst > 1 else 0,
                "optimal": optimal,
                "own": other == seed,
                "text": f"open seed {other}\nratio {number(ratio, 4)}",
            }
            for ratio, optimal, other in ends
        ]
        caption = (
            f"{best} of {len(ends)} seeds end in an MST;\nthe worst ratio is {number(worst, 3)}"
        )
        return {"bars": bars, "caption": caption}


class Strip(anywidget.AnyWidget):
    """The widget that draws a `Crowd`. It stays empty until all the runs are known."""

    _esm = bundles.bundle("seed-strip.mjs")
    crowd = traitlets.Unicode().tag(sync=True)  # JSON; empty until the crowd is known

    def show(self, crowd: Crowd | None, seed: int) -> None:
        self.crowd = "" if not crowd or crowd.lacks(seed) else json.dumps(crowd.json(seed))
