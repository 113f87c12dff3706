"""Algorithm 1 as a reader should meet it, and `anneal`, which runs it fast and keeps a record."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from .engine import kernel
from .instance import Bits, Floats, Instance, Ints
from .schedule import Schedule
from .support._words import counted
from .support.errors import InputError, between, whole
from .support.progress import Progress, reporting

FRAMES = 400  # a run keeps this many snapshots, however long it is
CELLS = 2_000_000  # and fewer on a large graph, so that frames × edges stays below this
MAX_STEPS = 10**15


class Step(NamedTuple):
    """Step t proposed to flip `edge`, had this `chance` to succeed, and left the state x."""

    t: int
    edge: int
    chance: float
    accepted: bool
    x: Bits


class Change(NamedTuple):
    """Step t was accepted: `edge` entered, or left."""

    t: int
    edge: int
    entered: bool


def draw(rng: np.random.Generator, m: int) -> tuple[int, float]:
    """A uniform edge and a uniform number in (0, 1], both cut from one random number."""
    edge, rest = divmod(rng.random() * m, 1)
    return int(edge), 1 - rest


def simulated_annealing(
    g: Instance, schedule: Schedule, rng: np.random.Generator, x: Bits, start: int = 0
) -> Iterator[Step]:
    """Algorithm 1: the endless sequence of steps from the edge set x."""
    for t in count(start):
        i, luck = draw(rng, g.m)
        y = x.copy()
        y[i] = not x[i]
        if y[i]:  # adding edge i raises f by its weight
            chance = math.exp(-float(g.weights[i]) / schedule.temperature(t))
        elif g.is_connected(y):  # removing it lowers f
            chance = 1.0
        else:  # removing it cuts the graph in two: f(y) = ∞
            chance = 0.0
        accepted = luck <= chance
        if accepted:
            x = y
        yield Step(t, i, chance, accepted, x)


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    """Where a search stands after its last step: the current state, not the best one seen."""

    graph: Instance
    x: Bits
    steps: int
    first_optimal: int | None  # after how many steps the state first was an MST

    @property
    def weight(self) -> float:
        return math.fsum(self.graph.weights[self.x])

    @property
    def ratio(self) -> float:
        return self.weight / self.graph.mst_weight

    @property
    def is_tree(self) -> bool:
        return int(self.x.sum()) == self.graph.n - 1

    @property
    def is_optimal(self) -> bool:
        return self.is_tree and self.graph.is_optimal(self.x)

    def __repr__(self) -> str:
        shape = "a spanning tree" if self.is_tree else f"{self.x.sum():,} edges (not a tree)"
        shape = "a minimum spanning tree" if self.is_optimal else shape
        weight = f"{self.weight:.0f}" if 1e6 <= self.weight < 1e15 else f"{self.weight:g}"
        steps = counted(self.steps, "step")
        return f"After {steps}: {shape}, weight {weight}, ratio {self.ratio:.3f}"


class Snapshots:
    """What a run shares with the record of a reader's own search."""

    graph: Instance
    states: Bits

    @cached_property
    def ratios(self) -> Floats:
        """f(x)/OPT at each snapshot."""
        return self.ratios_of(self.states)

    def ratios_of(self, states: Bits) -> Floats:
        """f(x)/OPT for each row, which is a state of this run and so connected."""
        return np.asarray((states * self.graph.weights).sum(axis=1) / self.graph.mst_weight)


@dataclass(frozen=True, eq=False, repr=False)
class Run(Outcome, Snapshots):
    """A finished run of Algorithm 1. Its size does not depend on the number of steps."""

    schedule: Schedule
    delta: float
    seed: int
    times: Ints  # the snapshots are taken after these numbers of steps
    states: Bits  # one row per snapshot
    generators: kernel.Words  # the generator's state, which makes a snapshot a checkpoint
    shares: Floats  # row k: each edge's share of the time in x between snapshots k and k+1
    last_entry: Ints  # per edge, the last step that added it, or −1
    last_exit: Ints  # per edge, the last step that removed it, or −1

    def state_at(self, t: int) -> Bits:
        """The state after exactly t steps, replayed from the snapshot before."""
        return self._resume(t)[0]

    def replay(self, start: int = 0, stop: int | None = None) -> Iterator[Step]:
        """Steps start, …, stop−1 of this run, one at a time."""
        (x, words), start, rng = self._resume(start), int(start), generator(self.seed)
        stop = self.steps if stop is None else whole("stop", stop, start, self.steps)
        rng.bit_generator.state = {**rng.bit_generator.state, "state": {"state": words}}
        return islice(simulated_annealing(self.graph, self.schedule, rng, x, start), stop - start)

    def changes(self, start: int = 0, stop: int | None = None) -> Iterator[Change]:
        """The accepted ones among steps start, …, stop−1, found by the compiled loop as needed."""
        (x, rng), start = self._resume(start), int(start)
        stop = self.steps if stop is None else whole("stop", stop, start, self.steps)
        log = kernel.new_log(np.array([start, stop]), len(x), rng, kernel.TRAIL)
        pieces = kernel.drive(self.graph, self.schedule, x, rng, log)
        rows = (log.trail[: log.trail_length[0]].T.tolist() for _ in pieces)
        return (Change(t, i, bit == 1) for row in rows for t, i, bit in zip(*row, strict=True))

    def _resume(self, t: int) -> tuple[Bits, kernel.Words]:
        t = whole("The step t", t, 0, self.steps)
        k = int(np.searchsorted(self.times, t, side="right")) - 1
        x, rng = self.states[k].copy(), self.generators[k].copy()
        if t > self.times[k]:
            log = kernel.new_log(np.array([self.times[k], t]), len(x), rng)
            deque(kernel.drive(self.graph, self.schedule, x, rng, log), 0)
        return x, rng


def plan(
    g: Instance, ell: float, t0: float | None, delta: float, steps: int | None
) -> tuple[Schedule, int]:
    """The schedule and the number of steps, with the paper's defaults filled in."""
    if not isinstance(g, Instance):
        raise InputError(
            f"The graph is a {type(g).__name__}, not an Instance. "
            "Convert it with Instance.from_edges, Instance.from_networkx or read_graph."
        )
    schedule = Schedule(g.w_max if t0 is None else t0, ell)
    between("δ (delta)", delta, 0, 1)
    return schedule, schedule.t_end(g.w_min, delta) if steps is None else whole("steps", steps)


def anneal(
    g: Instance,
    ell: float = 1e4,
    t0: float | None = None,
    delta: float = 0.1,
    steps: int | None = None,
    seed: int = 0,
    *,
    start: Bits | None = None,
    frames: int = FRAMES,
    progress: Progress = True,
) -> Run:
    """Run Algorithm 1 from all edges, or from `start`, at temperature T(t) = t0·(1−1/ell)^t.

    `t0` is the starting temperature (default: the largest weight). The run stops after `steps`
    (default: t_end, which depends on the failure probability `delta`).

    >>> g = Instance.from_edges([("a", "b", 1.0), ("b", "c", 2.0), ("a", "c", 9.0)])
    >>> anneal(g, ell=1000)
    After 4,556 steps: a minimum spanning tree, weight 3, ratio 1.000
    """
    schedule, steps = plan(g, ell, t0, delta, steps)
    if steps > MAX_STEPS:
        raise InputError(
            f"This run has {steps:.2g} steps and would take months or more. "
            "Lower ℓ or steps, or use exact_law on a small graph."
        )
    rng = generator(seed := whole("The seed", seed)).bit_generator.state["state"]["state"]
    frames = min(whole("frames", frames, 1), max(CELLS // g.m, 1), steps)
    times = np.array([0] + [steps * (k + 1) // frames for k in range(frames)])
    if start is not None and not g.is_connected(start):
        raise InputError("The start is not connected. Give edges that join all the vertices.")
    log = kernel.new_log(times, g.m, rng)
    log.states[0] = x = np.ones(g.m, bool) if start is None else g.bits(start)
    with reporting(progress, "Annealing", steps) as report:
        for t in kernel.drive(g, schedule, x, rng, log):
            if t < steps:
                report(t / steps)
    hit = None if log.first_optimal[0] == kernel.NEVER else int(log.first_optimal[0])
    record = (times, log.states, log.generators, log.dwell / np.diff(times)[:, None], *log.last)
    return Run(g, x, steps, hit, schedule, delta, seed, *record)


def generator(seed: int) -> np.random.Generator:
    """The random numbers of the run with this seed."""
    return np.random.Generator(np.random.SFC64(seed))
