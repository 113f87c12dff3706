"""The scenes that hold the temperature against each edge's threshold w/a."""

import math

import numpy as np

from ..annealing import Run
from ..instance import Bits, Ints
from ..theory.lemmas import Role, bounds_of, check_cheap_components, check_heavy_edges
from .marks import Json, Plot
from .scene import Scene, board
from .style import CHEAP, Look, number

ROLE_LOOKS = {
    Role.ON_CYCLE: Look.ON_CYCLE,
    Role.REPLACEABLE: Look.REPLACEABLE,
    Role.ESSENTIAL: Look.ESSENTIAL,
}


def with_roles(looks: Ints, roles: Ints) -> Ints:
    return np.select([roles == role for role in ROLE_LOOKS], list(ROLE_LOOKS.values()), looks)


class ThresholdScene(Scene):
    """T(t) falls through one line per edge at w/a."""

    legend = (*Scene.legend, Look.FROZEN)

    def __init__(self, run: Run, previous: Run | None = None, a: float | None = None) -> None:
        super().__init__(run, previous)
        self.heavy = check_heavy_edges(run, a)
        self.a, self.t_w, self.broken = self.heavy.a, self.heavy.t_w, self.heavy.broken

    def status(self) -> str:
        return f"{super().status()}  ·  a = {number(self.a)}" + "  ·  T₀ ≥ w_max ✓" * (
            not self.broken
        )

    def tip(self, i: int) -> str:
        threshold = number(self.g.weights[i] / self.a)
        return f"{super().tip(i)}; w/a = {threshold}, t_w = {self.t_w[i]:,.0f}"

    def readout(self, t: int, x: Bits, ratio: float) -> list[str]:
        *head, tail = super().readout(t, x, ratio)
        return [*head, f"a·T = {number(self.a * self.run.schedule.temperature(t))}", tail]

    def plots(self) -> list[Plot]:
        return [self.thresholds(), self.quality()]

    def thresholds(self, reach: tuple[float, ...] = ()) -> Plot:
        levels, shown = self.g.weights / self.a, self.shown_lanes()
        plot = self.cooling(levels, reach)
        reached = shown[self.t_w[shown] <= self.run.steps]
        plot.dots(self.t_w[reached], levels[reached], "ink", "diamond", "t_w")
        which = "each" if len(shown) == self.g.m else f"{len(shown)} edges'"
        plot.view(f"T(t) and {which} w/a", "show a·T")
        plot.view(f"a·T(t) and {which} w", "show T", self.a)
        return plot


class HeavyEdgeScene(ThresholdScene):
    """Adds each edge's last entry, and says which ones came late."""

    def status(self) -> str:
        bound = self.heavy.failure_bound
        promise = f"P(any late entry) ≤ {number(bound, 2)}" if bound < 1 else "nothing for this a"
        paper = f"The paper's a for this ℓ is {number(bounds_of(self.run).a)}."
        return f"{self.heavy.verdict}\nThe lemma promises {promise}. {paper}"

    def plots(self) -> list[Plot]:
        plot, last, late = self.thresholds(), self.heavy.last_entry, self.heavy.late
        early = np.intersect1d(np.flatnonzero((last >= 0) & ~late), self.shown_lanes())
        plot.dots(last[early], self.g.weights[early] / self.a, "entered", "circle", "last entry")
        plot.dots(last[late], self.g.weights[late] / self.a, "alarm", "cross", "late")
        return [plot]


class CheapComponentsScene(ThresholdScene):
    """Shades the cheap components, classes the heavy edges, and counts them down."""

    legend = (Look.IN, *ROLE_LOOKS.values())

    def __init__(self, run: Run, w: float, gamma: float | None = None) -> None:
        super().__init__(run)
        self.check = check_cheap_components(run, w, gamma)
        self.broken = self.check.broken

    def status(self) -> str:
        c = self.check
        return (
            f"γ = {number(c.gamma)}, 1+κ = {number(c.ratio)}, cheap ≤ {number(c.w / c.ratio)}, "
            f"n_w = {c.n_w}\n{c.verdict}"
        )

    def board(self) -> Json:
        return {**board(self.g, list(self.legend), self.check.cheap, CHEAP), "halos": True}

    def readout(self, t: int, x: Bits, ratio: float) -> list[str]:
        heavy = int(x[self.check.heavy].sum())
        return [
            *super().readout(t, x, ratio)[:2],
            f"heavy: {heavy}",
            f"Φ = {self.check.potential(heavy)}",
        ]

    def looks(self, times: Ints, states: Bits, entered: Bits, left: Bits) -> Ints:
        distinct, index = np.unique(np.packbits(states, axis=1), axis=0, return_inverse=True)
        roles = np.array([self.check.roles(np.unpackbits(x, count=self.g.m)) for x in distinct])
        quiet = np.zeros_like(states)
        return with_roles(super().looks(times, states, quiet, quiet), roles[index.ravel()])

    def plots(self) -> list[Plot]:
        c, run = self.check, self.run
        top, bottom = c.w / self.a, max(c.w / c.ratio / self.a, math.ulp(0))
        upper = self.thresholds((top,))
        across = [0, run.steps, run.steps, 0]
        upper.lines([0, run.steps], top, "ink", 1.5, dash=(6, 3))
        upper.text(0, top, ("↑ heavy: w/a", "↑ heavy: w"), below=True)
        if bottom > upper.low:
            upper.text(0, bottom, ("↓ cheap: w/(a(1+κ))", "↓ cheap: w/(1+κ)"))

        most, allowed = max(int(c.heavy.sum()), c.n_w - 1, 1), c.n_w - 1
        lower = Plot(run.steps, -0.06 * most, 1.1 * most, log=False)
        above = np.r_[c.phi + allowed, allowed, allowed]
        lower.area(np.r_[run.times, run.steps, 0], above, "solution", opacity=0.25, label="Φ")
        lower.lines([0, run.steps], allowed, "ink", 1.5, dash=(6, 3), label=f"n_w−1 = {allowed}")
        lower.lines(run.times, c.heavy_counts, "solution", 1.6)
        lower.view("heavy edges in x")
        for plot, label in ((upper, None), (lower, "window")):
            heights = [plot.low, plot.high, plot.high, plot.low]
            plot.area(np.repeat(c.window, 2), heights, "window", label=label)
        upper.area(across, [bottom, bottom, top, top], "band")
        upper.area(across, [upper.low, upper.low, bottom, bottom], "cheap")
        return [upper, lower]


def scene_of(run: Run, previous: Run | None = None) -> Scene:
    """The scene that the explorer would show. Without cooling there are no thresholds."""
    cools = 2 <= run.schedule.ell < math.inf  # below 2, a can be negative
    return ThresholdScene(run, previous) if cools else Scene(run, previous)
