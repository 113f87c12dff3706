"""Other searches on the same bit strings, from the same full edge set, for a budget of steps.

The (1+1) EA and RLS follow Neumann and Wegener (2007). A step is one evaluated offspring.
"""

import math

import numpy as np

from ..annealing import Outcome, Run, anneal, plan
from ..engine.compiled import jit
from ..instance import Bits, Floats, Instance, Ints
from ..support.errors import whole
from ..support.progress import Progress, reporting

WORK = 2**22  # a compiled call returns after about this much work, so it can be interrupted


def metropolis(
    g: Instance, temperature: float, steps: int, seed: int = 0, *, progress: Progress = True
) -> Run:
    """Run the Metropolis algorithm, which is Algorithm 1 at a fixed temperature.

    Parameters
    ----------
    g : Instance
        The graph.
    temperature : float
        The temperature of every step.
    steps : int
        The number of steps.
    seed : int
        The seed of the random numbers. The same seed gives the same result.
    progress : bool or callable
        Whether to show a progress bar for long work, or a function to call with the fraction done.

    Returns
    -------
    Run
        The final state and a record of the run.
    """
    return anneal(g, math.inf, temperature, steps=steps, seed=seed, progress=progress)


def one_plus_one_ea(
    g: Instance, steps: int, seed: int = 0, *, progress: Progress = True
) -> Outcome:
    """Run the (1+1) evolutionary algorithm.

    Each step flips every bit with probability 1/m, and keeps the result if it is no worse.

    Parameters
    ----------
    g : Instance
        The graph.
    steps : int
        The number of steps.
    seed : int
        The seed of the random numbers. The same seed gives the same result.
    progress : bool or callable
        Whether to show a progress bar for long work, or a function to call with the fraction done.

    Returns
    -------
    Outcome
        The final state.
    """
    return _elitist(g, steps, seed, True, progress)


def rls(g: Instance, steps: int, seed: int = 0, *, progress: Progress = True) -> Outcome:
    """Run randomised local search.

    Each step flips either one bit or two distinct bits, each with probability 1/2, and keeps the
    result if it is no worse.

    Parameters
    ----------
    g : Instance
        The graph.
    steps : int
        The number of steps.
    seed : int
        The seed of the random numbers. The same seed gives the same result.
    progress : bool or callable
        Whether to show a progress bar for long work, or a function to call with the fraction done.

    Returns
    -------
    Outcome
        The final state.

    Examples
    --------
    >>> from sa_mst_core import gallery
    >>> rls(gallery.towns(), steps=20_000).is_optimal
    True
    """
    return _elitist(g, steps, seed, False, progress)


def restarts(
    g: Instance,
    steps: int,
    seed: int = 0,
    t0: float | None = None,
    delta: float = 0.1,
    *,
    progress: Progress = True,
) -> Outcome:
    """Run SA again and again with ℓ = 2, 4, 8, …, each time until its stopping time.

    Parameters
    ----------
    g : Instance
        The graph.
    steps : int
        The total number of steps. The last run is cut short when they are used up.
    seed : int
        The seed of the random numbers. The same seed gives the same result.
    t0 : float, optional
        The starting temperature T₀. The default is the largest weight.
    delta : float
        The failure probability δ, between 0 and 1.
    progress : bool or callable
        Whether to show a progress bar for long work, or a function to call with the fraction done.

    Returns
    -------
    Outcome
        The lightest of the runs' final states.
    """
    steps, seeds = whole("steps", steps), np.random.default_rng(whole("The seed", seed))
    finals: list[Run] = []
    used, hit, ell = 0, None, 2.0
    with reporting(progress, "Restarting") as report:
        while used < steps or not finals:
            length = min(max(plan(g, ell, t0, delta, None)[1], 1), steps - used)

            def within(share: float, used: int = used, length: int = length) -> None:
                report((used + share * length) / steps)

            run = anneal(
                g, ell, t0, delta, length, int(seeds.integers(2**63)), frames=1, progress=within
            )
            if hit is None and run.first_optimal is not None:
                hit = used + run.first_optimal
            finals.append(run)
            used, ell = used + length, min(2 * ell, 1e300)
    return Outcome(g, min(finals, key=lambda run: (run.weight, not run.is_optimal)).x, steps, hit)


def _elitist(g: Instance, steps: int, seed: int, every_bit: bool, progress: Progress) -> Outcome:
    """Run the (1+1) EA if `every_bit` is true, and RLS otherwise."""
    steps, rng = whole("steps", steps), np.random.default_rng(whole("The seed", seed))
    x, t = np.ones(g.m, bool), 0
    hit = 0 if g.m == g.n - 1 else None
    with reporting(progress, "Searching") as report:
        while t < steps:
            floor = g.mst_weight * (1 + 1e-9) if hit is None else 0.0
            t, close = _climb(rng, g.ends, g.weights, g.n, every_bit, floor, x, t, steps)
            if close and g.is_optimal(x):
                hit = t
            report(t / steps)
    return Outcome(g, x, steps, hit)


@jit
def _connected_weight(ends: Ints, weights: Floats, x: Bits, leader: Ints) -> float:
    """Compute f(x), up to rounding. `leader` is scratch space for the union-find structure."""
    pieces, weight = len(leader), 0.0
    for v in range(pieces):
        leader[v] = v
    for i in range(len(x)):
        if x[i]:
            u, v = ends[i, 0], ends[i, 1]
            while leader[u] != u:
                leader[u] = u = leader[leader[u]]
            while leader[v] != v:
                leader[v] = v = leader[leader[v]]
            leader[u] = v
            pieces -= u != v
            weight += weights[i]
    return weight if pieces == 1 else math.inf


@jit
def _climb(
    rng: np.random.Generator,
    ends: Ints,
    weights: Floats,
    n: int,
    every_bit: bool,
    floor: float,
    x: Bits,
    t: int,
    stop: int,
) -> tuple[int, bool]:
    """Continue the search from step t, changing x in place.

    Return the step reached, and whether the search paused because f(x) fell to `floor` or below.
    """
    m, work, size = len(x), 0, 0
    flips, leader = np.zeros(m, np.int64), np.zeros(n, np.int64)
    for i in range(m):
        size += x[i]
    skip = math.log1p(-1 / m) if m > 1 else -math.inf
    while t < stop and work < WORK:
        t, work, count = t + 1, work + 4, 0
        if every_bit:  # the gaps between flipped bits are geometric
            i = int(math.log(1 - rng.random()) / skip)
            while i < m:
                flips[count], count = i, count + 1
                i += 1 + int(math.log(1 - rng.random()) / skip)
        else:
            flips[0], count = int(rng.random() * m), 1
            if m > 1 and rng.random() < 0.5:
                flips[1], count = (flips[0] + 1 + int(rng.random() * (m - 1))) % m, 2

        gain, lost, grown = 0.0, 0.0, 0  # `lost` collects what rounding drops from `gain`
        for i in flips[:count]:
            w = weights[i] if x[i] else -weights[i]
            lost += (gain - (gain + w)) + w if abs(gain) >= abs(w) else (w - (gain + w)) + gain
            gain += w
            grown += -1 if x[i] else 1
        if count == 0 or gain + lost < 0 or size + grown < n - 1:
            continue
        for i in flips[:count]:
            x[i] = not x[i]
        weight = _connected_weight(ends, weights, x, leader)
        work += m
        if weight == math.inf:
            for i in flips[:count]:
                x[i] = not x[i]
            continue
        size += grown
        if weight <= floor:
            return t, True
    return t, False
