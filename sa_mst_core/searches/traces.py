"""The record of a reader's search. A generator cannot be replayed, so its steps are stored."""

import math
from bisect import bisect_left
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np

from ..annealing import CELLS, FRAMES, Change, Snapshots, plan
from ..instance import Bits, Floats, Instance, Ints
from ..support.errors import InputError, whole
from ..support.progress import Progress, reporting
from .own import Result, Search, checked, name_of

KEPT = 50_000  # a trace keeps the last so many changes of state, and the last so many values of T
KEPT_BITS = 2**26  # and fewer changes on a large graph


@dataclass(frozen=True, eq=False, repr=False)
class Trace(Result, Snapshots):
    """Like a `Run`: snapshots of the whole search, and every change from step `known_from` on.

    The state before the first step is taken to be the full edge set.
    """

    name: str
    times: Ints
    states: Bits
    shares: Floats
    last_entry: Ints
    last_exit: Ints
    heat: Floats  # rows (t, T): the snapshots, and the lowest and highest T between any two
    recent: Floats  # the temperatures of the last steps
    # One entry for each change: the number of steps, the last step's T, and the new state.
    log: list[tuple[int, float, bytes]]

    def ratios_of(self, states: Bits) -> Floats:
        """Return f(x)/OPT for each row, which is ∞ for a disconnected state."""
        connected = [self.graph.is_connected(x) for x in states]
        return np.where(connected, super().ratios_of(states), math.inf)

    @property
    def known_from(self) -> int:
        """The earliest step after which every change has been kept."""
        return self.log[0][0]

    def temperature(self, t: int) -> float:
        """Return the temperature of the step that led to state t, or NaN if it was not kept."""
        if (k := max(t, 1) - 1 - self.steps + len(self.recent)) >= 0:
            return float(self.recent[k])
        for rows in (self.log, self.heat):
            k = bisect_left(rows, max(t, 1), key=lambda row: row[0])
            if k < len(rows) and rows[k][0] == max(t, 1):
                return float(rows[k][1])
        return math.nan

    def state_at(self, t: int) -> Bits:
        """Return the state after t steps, where t is in `times` or at least `known_from`."""
        t = whole("The step t", t, 0, self.steps)
        if t in self.times:
            return np.array(self.states[np.searchsorted(self.times, t)])
        return self._state(self._row(t))

    def changes(self, start: int = 0, stop: int | None = None) -> Iterator[Change]:
        """Return the flips in steps start, …, stop−1. One step may have several."""
        start = whole("The step t", start, 0, self.steps)
        stop = self.steps if stop is None else whole("stop", stop, start, self.steps)
        pairs = pairwise(map(self._state, range(self._row(start), self._row(stop) + 1)))
        return (
            Change(self.log[k][0] - 1, i, bool(after[i]))
            for k, (before, after) in enumerate(pairs, self._row(start) + 1)
            for i in np.flatnonzero(before != after).tolist()
        )

    def _row(self, t: int) -> int:
        if t < self.known_from:
            raise InputError(
                f"Single steps are kept only from step {self.known_from:,} on. For step {t:,}, "
                "watch the search again with fewer steps, or take one of run.times."
            )
        return bisect_left(self.log, t + 1, key=lambda row: row[0]) - 1

    def _state(self, row: int) -> Bits:
        return np.unpackbits(np.frombuffer(self.log[row][2], np.uint8), count=self.graph.m) > 0


def follow(g: Instance, search: Search, steps: int, progress: Progress = True) -> Trace:
    """Take `steps` steps of a search, and keep a record whose size is bounded."""
    # Called only for its error message, in case g is not a graph.
    plan(g, 2, None, 0.1, 0)
    steps = whole("steps", steps, 1)
    pairs, frames = checked(g, search, steps), min(FRAMES, max(CELLS // g.m, 1), steps)
    times = [steps * k // frames for k in range(frames + 1)]
    x, last, hit = np.ones(g.m, bool), np.full((2, g.m), -1), 0 if g.m == g.n - 1 else None
    states, shares, heat, recent = [x], [], set(), deque[float](maxlen=KEPT)
    log = deque([(0, math.nan, np.packbits(x).tobytes())], min(KEPT, KEPT_BITS // g.m))
    with reporting(progress, "Watching", steps) as report:
        for start, stop in pairwise(times):
            dwell, low, high = x * (stop - start), (math.inf, 0), (-1.0, 0)
            for t, (y, temperature) in enumerate(islice(pairs, stop - start), start):
                recent.append(temperature)
                low, high = min(low, (temperature, t + 1)), max(high, (temperature, t + 1))
                if y.tobytes() != x.tobytes():
                    for i in np.flatnonzero(x != y).tolist():
                        last[0 if y[i] else 1, i] = t
                        dwell[i] += stop - t if y[i] else t - stop
                    x = y
                    log.append((t + 1, temperature, np.packbits(x).tobytes()))
                    if hit is None and g.objective(x) == g.mst_weight and g.is_optimal(x):
                        hit = t + 1
                if t == 0:
                    heat.add((temperature, 1))
                if t % 16 == 0:
                    report(t / steps)
            heat |= {low, high, (temperature, stop)}
            states.append(x)
            shares.append(dwell / (stop - start))
    record = (np.array(times), np.array(states), np.array(shares), last[0], last[1])
    curve = np.array(sorted((t, temperature) for temperature, t in heat))
    return Trace(g, x, steps, hit, name_of(search), *record, curve, np.array(recent), list(log))
