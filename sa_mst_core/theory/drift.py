"""Multiplicative drift: if X loses the share `rate` of itself per step on average, it soon is 0."""

import math

import numpy as np

from ..errors import InputError, between, whole
from ..instance import Floats, Ints


def drift_mean(start: float, rate: float, s_min: float = 1) -> float:
    """Multiplicative drift: the expected time to reach 0 is at most (1 + ln(start/s_min))/rate."""
    return (1 + _log_distance(start, rate, s_min)) / rate


def drift_time(start: float, rate: float, failure: float, s_min: float = 1) -> int:
    """Multiplicative drift: 0 is reached in this time, except with probability `failure`."""
    r = -math.log(between("The failure probability", failure, 0, 1))
    return math.ceil((r + _log_distance(start, rate, s_min)) / rate)


def _log_distance(start: float, rate: float, s_min: float) -> float:
    if between("The drift rate", rate, 0) > 1:
        raise InputError(f"The drift rate is {rate:g}, but it is a share. Give at most 1.")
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
