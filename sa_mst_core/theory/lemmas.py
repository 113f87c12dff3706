"""The three lemmas, each held against one run. Verdicts use exact facts, never samples."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..annealing import Run
from ..instance import Bits, Floats, Instance, Ints
from ..support._words import counted
from ..support.errors import InputError, between
from ..support.moved import finder
from .bounds import Bounds, broken_assumptions, heavy_edge_failure
from .islands import Islands
from .trees import by_rank, heaviest_tree

EMPTY = "The check is vacuous: every spanning tree passes it."


@dataclass(frozen=True, eq=False, repr=False)
class Check:
    """A statement's verdict on one run."""

    holds: bool | None  # None: the statement says nothing about this run
    verdict: str
    broken: tuple[str, ...]  # the statement's assumptions that the run does not meet

    @property
    def assumptions_hold(self) -> bool:
        return not self.broken

    def __repr__(self) -> str:
        return f"{self.verdict}\n{notice(self.broken)}".strip()


def notice(broken: tuple[str, ...]) -> str:
    return " ".join(f"The paper assumes {assumption}." for assumption in broken)


def bounds_of(run: Run) -> Bounds:
    """The paper's bounds for the graph and the settings of this run."""
    if run.schedule.ell == math.inf:
        raise InputError("This run has ℓ = ∞, but the lemmas are about cooling. Give a finite ℓ.")
    return Bounds(run.graph.n, run.graph.m, run.schedule.ell, run.delta)


def _broken(run: Run, a: float) -> tuple[str, ...]:
    return broken_assumptions(run.schedule.ell, a, run.schedule.t0, run.graph.w_max)


def _broken_for_exchanges(run: Run, a: float) -> tuple[str, ...]:
    """The exchange argument also needs every cycle to have three edges or more."""
    parallel = () if run.graph.is_simple else ("a simple graph, but this one has parallel edges",)
    return _broken(run, a) + parallel


def _digits(*values: float) -> int:
    """Return how many significant digits, at least 3, keep different values from looking equal."""
    return next(d for d in range(3, 18) if len({f"{v:.{d}g}" for v in values}) == len({*values}))


@dataclass(frozen=True, eq=False, repr=False)
class HeavyEdges(Check):
    a: float
    t_w: Floats  # per edge
    last_entry: Ints  # per edge; −1 if it never entered
    late: Bits  # per edge: it entered at or after its t_w
    failure_bound: float


def check_heavy_edges(run: Run, a: float | None = None) -> HeavyEdges:
    """The heavy-edge lemma: no edge enters at or after its own t_w. `a` defaults to the paper's."""
    bounds = bounds_of(run)
    a = bounds.a if a is None else between("a", a, 0)
    levels, level = np.unique(run.graph.weights, return_inverse=True)
    t_w = np.array([float(run.schedule.t_w(w, a)) for w in levels.tolist()])[level]
    late = run.last_entry >= t_w
    holds: bool | None = not late.any()
    verdict = f"With a = {a:.3g}, no edge entered late."
    if late.any():
        verdict = f"With a = {a:.3g}, {counted(int(late.sum()), 'edge')} entered late."
    elif t_w.min() >= run.steps:
        holds, verdict = None, f"With a = {a:.3g}, the run ended before any deadline t_w."
    bound = heavy_edge_failure(bounds.ell, a) if a > 0 else 1.0
    return HeavyEdges(holds, verdict, _broken(run, a), a, t_w, run.last_entry, late, bound)


def frozen_out(g: Instance, temperature: float, a: float) -> Bits:
    """The edges whose deadline has come at this temperature: T ≤ w/a."""
    return g.weights >= a * temperature


def coldest_entry(run: Run) -> float:
    """The largest w/T at which any edge entered. The run has a late entry for every a up to it."""
    entries = zip(run.graph.weights.tolist(), run.last_entry.tolist(), strict=True)
    return max((w / run.schedule.temperature(t) for w, t in entries if t >= 0), default=0.0)


@dataclass(frozen=True, eq=False, repr=False)
class CheapComponents(Check):
    run: Run
    w: float
    gamma: float
    ratio: float  # 1+κ for this γ
    cheap: Bits  # per edge: weight ≤ w/(1+κ)
    heavy: Bits  # per edge: weight ≥ w
    components: list[list[int]]  # the vertex numbers of each cheap component
    window: tuple[int, int]  # t_w and t_w + γ·T_base

    @property
    def n_w(self) -> int:
        return len(self.components)

    @property
    def heavy_counts(self) -> Ints:
        """How many heavy edges the solution has at each of run.times."""
        return np.asarray(self.run.states[:, self.heavy].sum(axis=1))

    @property
    def phi(self) -> Ints:
        """The potential Φ = max(0, heavy edges − (n_w−1)) at each of run.times."""
        return np.asarray(self.potential(self.heavy_counts))

    @cached_property
    def islands(self) -> Islands:
        return Islands(self.run.graph, self.w, self.w / self.ratio)

    @property
    def bites(self) -> bool:
        """Would some spanning tree fail this check?"""
        return bool(_excess(self.run.graph, self.w, self.ratio) > 0)

    def potential(self, heavy_count: int | Ints) -> Any:
        return self.islands.potential(heavy_count)

    def roles(self, x: ArrayLike) -> Ints:
        """Each edge's `Role` in the connected edge set x."""
        return self.islands.roles(x)

    def roles_in(self, states: Bits) -> Ints:
        """The same for each row of `states`, which must be connected."""
        return self.islands.roles_in(states)


def _excess(g: Instance, w: Any, ratio: float) -> Any:
    """How many more edges of weight ≥ w than n_w−1 a spanning tree can have. w may be an array."""
    most = g.n - 1 - np.searchsorted(np.sort(g.weights[heaviest_tree(g)]), w)
    allowed = g.n - 1 - np.searchsorted(np.sort(g.weights[g.mst]), w / ratio, side="right")
    return (most - allowed).tolist()


def above_widest_gap(g: Instance) -> float:
    """The weight just above the largest jump among the weights, where the lemma says most."""
    levels = np.unique(g.weights)
    return float(levels[np.diff(np.log(levels), prepend=math.log(levels[0])).argmax()])


def check_cheap_components(run: Run, w: float, gamma: float | None = None) -> CheapComponents:
    """The cheap-components lemma: at t_w + γ·T_base, at most n_w−1 edges of weight ≥ w are left."""
    g, bounds, w = run.graph, bounds_of(run), between("The weight w", w, 0)
    ratio = bounds.ratio if gamma is None else bounds.ratio_for(gamma)
    islands = Islands(g, w, w / ratio)
    cheap, heavy, components = islands.cheap, islands.heavy, islands.components
    start = run.schedule.t_w(w, bounds.a)
    end, allowed = start + bounds.window(gamma), len(components) - 1

    broken = _broken_for_exchanges(run, bounds.a)
    if (run.last_entry[heavy] >= start).any():
        broken += ("that no heavy edge enters from t_w on, but one did",)
    holds = None
    if not heavy.any():
        verdict = f"Says nothing: no edge is as heavy as w = {w:g}."
    elif not cheap.any():
        limit = f"w/(1+κ) = {w / ratio:.3g}" if ratio < math.inf else "1+κ is infinite"
        verdict = f"Says nothing: {limit}, so no edge is cheap and n_w = n."
    elif end > run.steps:
        verdict = f"Undecided: the run stops at step {run.steps:,}, but the window ends at {end:,}."
    else:
        left = int(run.state_at(end)[heavy].sum())
        holds = left <= allowed
        verdict = (
            f"{'Holds' if holds else 'Fails'}: {counted(left, 'heavy edge')} "
            f"{'remains' if left == 1 else 'remain'} at step {end:,}, "
            f"and the lemma allows n_w−1 = {allowed}."
        )
    if _excess(g, w, ratio) <= 0:
        verdict += f" {EMPTY}"
    gamma = bounds.gamma if gamma is None else gamma
    return CheapComponents(
        holds, verdict, broken, run, w, gamma, ratio, cheap, heavy, components, (start, end)
    )


@dataclass(frozen=True, eq=False, repr=False)
class Ranks(Check):
    found: Floats  # the weights of the result, heaviest first
    optimal: Floats  # those of an MST
    ratio: float  # 1+κ
    bites: bool = False  # some spanning tree would fail this check


def check_ranks(run: Run) -> Ranks:
    """The rank-by-rank lemma: the k-th heaviest edge weighs less than 1+κ times the MST's.

    It speaks of the n−1 heaviest edges of any solution, but bounds the total only of a tree.
    """
    g, bounds = run.graph, bounds_of(run)
    found, optimal = by_rank(g, run.x), by_rank(g, g.mst)
    broken, t_end = _broken_for_exchanges(run, bounds.a), bounds.t_end(run.schedule.t0, g.w_min)
    if run.steps < t_end:
        broken += (f"that the run reaches t_end = {t_end:,}, but it stops at {run.steps:,}",)
    worst = float((found[: g.n - 1] / optimal).max())
    digits, gap = _digits(1, worst, bounds.ratio), "every rank matches the MST"
    if worst > 1:
        gap = f"the largest ratio at any rank is {worst:.{digits}g}"
    holds = None
    if bounds.ratio == math.inf:
        verdict = f"No guarantee at this ℓ; {gap}."
    else:
        holds = worst < bounds.ratio
        verdict = f"{'Holds' if holds else 'Fails'}: {gap}, and 1+κ = {bounds.ratio:.{digits}g}."
    bites = bool((by_rank(g, heaviest_tree(g)) / optimal).max() >= bounds.ratio)
    if not bites:
        verdict += f" {EMPTY}"
    if not run.is_tree:
        verdict += (
            f" The result is not a tree, so the check uses the heaviest {g.n - 1:,} of its "
            f"{len(found):,} edges."
        )
    return Ranks(holds, verdict, broken, found, optimal, bounds.ratio, bites)


def verdicts(run: Run) -> str:
    """What each of the three lemmas makes of a run. The w is the one that rules most out."""
    g, levels = run.graph, np.unique(run.graph.weights)
    excess = _excess(g, levels, bounds_of(run).ratio)
    cheap = check_cheap_components(run, levels[np.argmax(excess)] if max(excess) > 0 else g.w_max)
    return (
        f"Heavy-edge lemma. {check_heavy_edges(run)}\n"
        f"Cheap-components lemma, w = {cheap.w:g}. {cheap}\n"
        f"Rank by rank. {check_ranks(run)}"
    )


__getattr__ = finder(__name__)  # for what has moved since a release
