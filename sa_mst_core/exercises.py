"""Checks for the notebooks' coding exercises."""

import copy
import inspect
import math
from collections.abc import Callable
from itertools import count, pairwise
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from .errors import InputError
from .instance import Instance
from .marking import mark
from .schedule import Schedule
from .theory.bounds import heavy_edge_failure


class Exercise(NamedTuple):
    cases: list[tuple[Any, ...]]
    answer: Callable[..., Any]
    mistakes: dict[str, Callable[..., Any]]  # a hint, and the wrong answer that earns it


class Feedback(NamedTuple):
    correct: bool
    message: str

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        return self.message


_KITE = Instance.from_edges(
    [("a", "b", 1), ("b", "c", 2), ("a", "c", 2), ("c", "d", 5), ("b", "d", 7)],
    name="the graph a–b 1, b–c 2, a–c 2, c–d 5, b–d 7",
)


def _bits(text: str) -> np.ndarray:
    return np.array([bit == "1" for bit in text])


def _flipped(x: np.ndarray, flips: list[int]) -> np.ndarray:
    return np.asarray(x ^ np.isin(np.arange(len(x)), flips))


def _pieces(g: Instance, edges: np.ndarray) -> int:
    return g.n - int(g.forest(np.flatnonzero(edges)).sum())


def _smallest_factor(weights: list[float]) -> float:
    return min(high / low for low, high in pairwise(weights))


EXERCISES = {
    "is_spanning_tree": Exercise(
        [(_KITE, _bits(x)) for x in ("11010", "11100", "11110", "10010", "01101")],
        lambda g, x: g.is_connected(x) and x.sum() == g.n - 1,
        {
            "n−1 edges can still form a cycle and leave a vertex out.": lambda g, x: (
                x.sum() == g.n - 1
            ),
            "Being connected is not enough: a tree has no edge to spare.": lambda g, x: (
                g.is_connected(x)
            ),
        },
    ),
    "steps_to_cool": Exercise(
        [(100, 50, 1000), (100, 1, 10), (8, 0.01, 3), (5, 20, 100)],
        lambda t0, target, ell: Schedule(t0, ell).time_to(target),
        {
            "If the start is cold enough already, the answer is 0.": lambda t0, target, ell: (
                math.ceil(math.log(target / t0) / math.log(1 - 1 / ell))
            ),
            "Round up: one step earlier it is still too warm.": lambda t0, target, ell: (
                Schedule(t0, ell).time_to(target) - 1
            ),
            "Use the exact rate −ln(1−1/ℓ), and round up.": lambda t0, target, ell: (
                ell * math.log(t0 / target)
            ),
            "ℓ·ln(T₀/target) is close, but the exact rate is −ln(1−1/ℓ).": lambda t0, target, ell: (
                math.ceil(ell * math.log(t0 / target))
            ),
        },
    ),
    "smallest_a": Exercise(
        [(1e4, 0.05), (100, 0.5), (1e6, 0.001), (1e9, 0.05)],
        lambda ell, risk: next(a for a in count(2) if heavy_edge_failure(ell, a) <= risk),
        {
            "The bound has a·eᵃ below the line, not just eᵃ.": lambda ell, risk: math.ceil(
                math.log(2 * (ell - 1) / risk)
            ),
            "That is the last a whose bound is too large. Go one further.": lambda ell, risk: next(
                a for a in count(2) if heavy_edge_failure(ell, a + 1) <= risk
            ),
        },
    ),
    "count_components": Exercise(
        [(_KITE, limit) for limit in (10, 3, 0.5, 1, 2, 5)],
        lambda g, limit: _pieces(g, g.weights <= limit),
        {
            "An edge whose weight equals the limit is cheap.": lambda g, limit: _pieces(
                g, g.weights < limit
            ),
            "A vertex with no cheap edge is a component of its own.": lambda g, limit: (
                _pieces(g, g.weights <= limit) - g.n + len(np.unique(g.ends[g.weights <= limit]))
            ),
            "An edge that closes a cycle joins nothing new.": lambda g, limit: (
                g.n - (g.weights <= limit).sum()
            ),
        },
    ),
    "worst_rank": Exercise(
        [([3, 9, 4], [8, 2, 4]), ([1, 2], [2, 1]), ([100, 3, 1], [1, 100, 1])],
        lambda found, best: (np.sort(found) / np.sort(best)).max(),
        {
            "Sort both lists first, so that equal ranks meet.": lambda found, best: np.divide(
                found, best
            ).max(),
            "That compares the totals. Compare rank by rank.": lambda found, best: (
                sum(found) / sum(best)
            ),
        },
    ),
    "runs_needed": Exercise(
        [(0.13, 0.01), (0.5, 0.1), (0.9, 0.2), (0.001, 0.05)],
        lambda p, risk: math.ceil(math.log(risk) / math.log1p(-p)),
        {
            "1/p is the mean wait. All k runs fail with probability (1−p)^k.": lambda p, risk: (
                math.ceil(1 / p)
            ),
            "Round up: with one run fewer the risk is too high.": lambda p, risk: math.floor(
                math.log(risk) / math.log1p(-p)
            ),
        },
    ),
    "largest_epsilon": Exercise(
        [([1, 2, 8],), ([9, 3, 3, 1],), ([10, 100, 11, 1],)],
        lambda weights: _smallest_factor(sorted(set(weights))) - 1,
        {
            "That is the factor 1+ε. Subtract 1.": lambda weights: _smallest_factor(
                sorted(set(weights))
            ),
            "Equal weights are allowed: compare distinct values only.": lambda weights: (
                _smallest_factor(sorted(weights)) - 1
            ),
        },
    ),
    "keeps": Exercise(
        [(_KITE, _bits("11001"), flips) for flips in ([3, 4], [1, 2], [0], [3], [0, 2], [2, 4])],
        lambda g, x, flips: g.objective(_flipped(x, flips)) <= g.objective(x),
        {
            "An offspring of equal weight is kept too.": lambda g, x, flips: (
                g.objective(_flipped(x, flips)) < g.objective(x)
            ),
            "A disconnected offspring has f = ∞, however light it is.": lambda g, x, flips: (
                g.weights @ _flipped(x, flips) <= g.weights @ x
            ),
        },
    ),
}


def _same(got: Any, wanted: Any) -> bool:
    return isinstance(got, Real | np.bool_) and math.isclose(got, wanted, rel_tol=1e-9)


def _shown(value: Any) -> str:
    if isinstance(value, Instance):
        return "g"
    return str(value.astype(int).tolist() if isinstance(value, np.ndarray) else value)


def _try_cases(function: Callable[..., Any], name: str, exercise: Exercise) -> Feedback:
    for k, case in enumerate(exercise.cases):
        call = f"{name}({', '.join(map(_shown, case))})"
        where = f" Here g is {_KITE.name}." if case[0] is _KITE else ""
        try:
            got = function(*(v if v is _KITE else copy.copy(v) for v in case))
        except Exception as error:
            return Feedback(False, f"✗ {call} raised {type(error).__name__}: {error}.{where}")
        if k == 0 and (got is None or got is ...):
            advice = f"make {name} return its answer, and run this cell again."
            return Feedback(False, f"Not solved yet: {advice}")
        if not _same(got, wanted := exercise.answer(*case)):
            hints = (f" {h}" for h, wrong in exercise.mistakes.items() if _same(got, wrong(*case)))
            fault = f"{call} returned {got}, but should return {wanted}."
            return Feedback(False, f"✗ {fault}{next(hints, '')}{where}")
    return Feedback(True, f"✓ Correct on all {len(exercise.cases)} cases.")


def check(function: Callable[..., Any]) -> Feedback:
    """Try the reader's function on a few cases, and say what is wrong with the first miss.

    `my_annealing`, or a generator function of any other name, is held against Algorithm 1.
    """
    if not callable(function):
        raise InputError("That is no function. Give its name without calling it: check(name).")
    name = getattr(function, "__name__", repr(function))
    if name not in EXERCISES:
        if name == "my_annealing" or inspect.isgeneratorfunction(function):
            return Feedback(*mark(function))
        names = ", ".join(["my_annealing", *EXERCISES])
        raise InputError(f"No exercise is called {name}. Keep the name: {names}.")
    return _try_cases(function, name, EXERCISES[name])
