"""Multiplicative drift: how soon X reaches 0 if its expected value drops by a fixed fraction."""

import math

import numpy as np

from ..instance import Bits, Floats, Ints
from ..support.errors import InputError, between, whole


def drift_mean(start: float, rate: float, s_min: float = 1) -> float:
    """Bound the expected time until a process with multiplicative drift reaches 0.

    Parameters
    ----------
    start : float
        The value at time 0.
    rate : float
        The fraction by which the expected value drops in each step, at most 1.
    s_min : float
        The smallest positive value that the process can take.

    Returns
    -------
    float
        (1 + ln(start/s_min))/rate.
    """
    return (1 + _log_distance(start, rate, s_min)) / rate


def drift_time(start: float, rate: float, failure: float, s_min: float = 1) -> int:
    """Find a time by which a process with multiplicative drift has probably reached 0.

    Parameters
    ----------
    start : float
        The value at time 0.
    rate : float
        The fraction by which the expected value drops in each step, at most 1.
    failure : float
        The largest acceptable probability that the process takes longer.
    s_min : float
        The smallest positive value that the process can take.

    Returns
    -------
    int
        (ln(1/failure) + ln(start/s_min))/rate, rounded up.
    """
    r = -math.log(between("The failure probability", failure, 0, 1))
    return math.ceil((r + _log_distance(start, rate, s_min)) / rate)


def _log_distance(start: float, rate: float, s_min: float) -> float:
    """Check the arguments, and return ln(start/s_min)."""
    if between("The drift rate", rate, 0) > 1:
        raise InputError(f"The drift rate is {rate:g}, but it is a fraction. Give at most 1.")
    if between("start", start, 0) < between("s_min", s_min, 0):
        raise InputError(f"start = {start:g} is below s_min = {s_min:g}. Give a start ≥ s_min.")
    return math.log(start / s_min)


def drift_curve(start: float, rate: float, steps: int) -> Floats:
    """Return the bound start·(1−rate)^t on the expected value of X, for t = 0, …, steps."""
    return np.asarray(start * (1 - rate) ** np.arange(steps + 1))


def token_paths(start: int, rate: float, steps: int, runs: int, seed: int = 0) -> Ints:
    """Simulate tokens that each vanish with probability `rate` per step, one run to a row."""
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
    """Simulate one epoch on a ring of n edges, from a tree that contains the heavy edge.

    A cheap edge is accepted with probability `accepted`, and the heavy edge never is. The three
    arrays say for each run whether the missing edge entered within n steps, whether the heavy edge
    was then the first to leave, and whether the heavy edge is out after all 2n steps.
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
