"""Multiplicative drift: if X loses the share `rate` of itself per step on average, it soon is 0."""

import math

import numpy as np

from ..instance import Bits, Floats, Ints
from ..support.errors import InputError, between, whole


def drift_mean(start: float, rate: float, s_min: float = 1) -> float:
    """Multiplicative drift: the expected time to reach 0 is at most (1 + ln(start/s_min))/rate."""
    return (1 + _log_distance(start, rate, s_min)) / rate


def drift_time(start: float, rate: float, failure: float, s_min: float = 1) -> int:
    """Multiplicative drift: 0 is reached in this time, except with probability `failure`."""
    r = -math.log(between("The failure probability", failure, 0, 1))
    return math.ceil((r + _log_distance(start, rate, s_min)) / rate)


def _log_distance(start: float, rate: float, s_min: float) -> float:
    if between("The drift rate", rate, 0) > 1:
        raise InputError(f"The drift rate is {rate:g}, but it is a fraction. Give at most 1.")
    if between("start", start, 0) < between("s_min", s_min, 0):
        raise InputError(f"start = {start:g} is below s_min = {s_min:g}. Give a start ≥ s_min.")
    return math.log(start / s_min)


def drift_curve(start: float, rate: float, steps: int) -> Floats:
    """The bound start·(1−rate)^t on the mean of X, for t = 0, …, steps."""
    return np.asarray(start * (1 - rate) ** np.arange(steps + 1))


def token_paths(start: int, rate: float, steps: int, runs: int, seed: int = 0) -> Ints:
    """The simplest such process: each token vanishes with probability `rate` in each step."""
    _log_distance(start, rate, 1)
    rng = np.random.default_rng(whole("The seed", seed))
    paths = np.zeros((whole("runs", runs, 1), whole("steps", steps) + 1), np.int64)
    paths[:, 0] = whole("start", start)
    for t in range(steps):
        paths[:, t + 1] = rng.binomial(paths[:, t], 1 - rate)
        if not paths[:, t + 1].any():
            break
    return paths


def ring_epochs(n: int, accepted: float, runs: int, seed: int = 0) -> tuple[Bits, Bits, Bits]:
    """One epoch on a ring of n edges, from a tree that holds its one heavy edge.

    A cheap edge is `accepted` with this chance, and the heavy one never. For each run: did the
    missing edge enter within n steps; did the heavy edge then leave first, within n more; and is
    the heavy edge out at the end, perhaps after a second try?
    """
    rng, full, heavy = np.random.default_rng(whole("The seed", seed)), -1, n - 1
    missing = np.zeros(whole("runs", runs, 1), np.int16)  # a ring's state is the edge that is out
    entered, decided, won = np.zeros((3, runs), bool)
    for t in range(2 * n):
        edge = rng.integers(n, size=runs, dtype=np.int16)
        leaves = missing == full
        enters = np.flatnonzero((edge == missing) & (edge != heavy))
        enters = enters[rng.random(len(enters)) < accepted]
        won |= leaves & entered & ~decided & (edge == heavy)
        decided |= leaves
        entered[enters] |= t < n
        missing[leaves], missing[enters] = edge[leaves], full
    return entered, won, missing == heavy
