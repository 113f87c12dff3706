"""The scene of a reader's own search. It shows what happened, but applies no lemma."""

import math
from typing import Any, cast

import numpy as np

from ...instance import Bits, Floats, Ints
from ...schedule import freeze_factor
from ...searches.traces import Trace
from ...support.errors import InputError, between
from ...theory.exchanges import moves_near
from ..style import Look, number
from .lanes import LanePlot
from .lemma_scenes import against_thresholds
from .marks import Json, Plot
from .scene import Scene


class TraceScene(Scene):
    """The scene of a `Trace`. The default `a` is the paper's, with ℓ about the number of steps."""

    _crops = False  # a reader's temperature may stay above all the rows, and must still show

    def __init__(self, trace: Trace, a: float | None = None) -> None:
        # A Trace has all that a scene needs of a Run, except a schedule.
        super().__init__(cast(Any, trace))
        self.trace = trace
        self.a = freeze_factor(trace.steps + 2, 0.1) if a is None else between("a", a, 0)

    def title(self) -> str:
        return f"{self.g.name}: {self.trace.name}"

    def status(self) -> str:
        ending = super().status()
        if self.trace.weight == math.inf:
            ending = f"After {self.trace.steps:,} steps, the graph is disconnected (f = ∞)"
        return f"{ending}  ·  a = {number(self.a)} is only for comparison: no lemma applies"

    def board(self) -> Json:
        board = super().board()
        for key in board["legend"]:
            # Not "frozen out", since a reader's T may rise again.
            if key.get("look") == Look.FROZEN:
                key["label"] = board["frost"] = "T ≤ w/a"
        return board

    def temperature(self, t: int) -> float:
        return self.trace.temperature(t)

    def heat(self) -> tuple[Floats, Floats]:
        t, heat = self.trace.heat.T
        return np.r_[0, t], np.r_[heat[0], heat]

    def frozen(self, times: Ints) -> Bits:
        heat = np.array([self.temperature(t) for t in times.tolist()])
        return np.asarray(heat[:, None] <= self.g.weights / self.a)

    def lane_plot(self, spread: bool = True) -> LanePlot:
        return against_thresholds(self, self.a, (), spread)

    def quality(self) -> Plot:
        plot, cut = super().quality(), np.isinf(self.trace.ratios)
        plot.dots(self.trace.times[cut], plot.high, "alarm", "cross", "f = ∞", when="past")
        return plot

    def steps_around(self, t: int) -> Json:
        trace = self.trace
        first = max(trace.known_from, trace.steps - len(trace.recent)) + 1
        if t < first:
            raise InputError(
                f"Single steps are kept only from step {first:,} on. Watch the search again with "
                "fewer steps to see this one."
            )
        times = np.arange(max(t - 40, first), min(t + 80, trace.steps) + 1)
        states = np.array([trace.state_at(t) for t in times.tolist()])
        moves = {move.t + 1: move for move in moves_near(trace, times[0] - 1, 0, len(times))}
        events = [self._event(moves[t]) if t in moves else None for t in times.tolist()]
        words = [
            [(f"{t - 1:,} → {t:,}: ", "")]
            + (self.words(moves[t]) if t in moves else [("the state does not change.", "")])
            for t in times.tolist()
        ]
        looks = self._with_events(times, states, events)
        return {**self._reel(times, states, looks), "events": events, "words": words}
