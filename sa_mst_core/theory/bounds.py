"""The paper's formulas. A bound too large for a float is ∞, which reads "no guarantee"."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from ..instance import Floats, Instance
from ..schedule import Schedule, freeze_factor
from ..support.errors import between, whole


def _exp(x: float) -> float:
    return math.exp(x) if x < 709 else math.inf


def broken_assumptions(
    ell: float, a: float, t0: float = math.inf, w_max: float = 0
) -> tuple[str, ...]:
    """The paper's assumptions that these settings leave, in words."""
    needs = {
        f"T₀ ≥ w_max, but T₀ = {t0:g} < {w_max:g}": t0 >= w_max,
        f"ℓ > 2, but ℓ = {ell:g}": ell > 2,
        f"1 < a ≤ ℓ−1, but a = {a:.3g} and ℓ = {ell:g}": 1 < a <= ell - 1,
    }
    return tuple(need for need, met in needs.items() if not met)


@dataclass(frozen=True)
class Bounds:
    """What the paper promises, with probability 1−δ, on any graph with n vertices and m edges.

    >>> b = Bounds(n=12, m=30, ell=1e6, delta=0.1)
    >>> round(b.a, 2), round(b.gamma, 2), round(b.ratio, 2)
    (17.5, 21.84, 7.85)
    """

    n: int
    m: int
    ell: float
    delta: float = 0.1

    def __post_init__(self) -> None:
        object.__setattr__(self, "n", whole("n, the number of vertices,", self.n, 2))
        object.__setattr__(self, "m", whole("m, the number of edges,", self.m, self.n - 1))
        freeze_factor(self.ell, self.delta)  # refuses a bad ℓ or δ

    @property
    def a(self) -> float:
        """ln(4(ℓ−1)/δ): an edge of weight w is frozen out once T ≤ w/a."""
        return freeze_factor(self.ell, self.delta)

    @property
    def t_base(self) -> float:
        """T_base = 4.21·mn·ln(2m²/δ). It is a number of steps, not a temperature."""
        return 4.21 * self.m * self.n * (math.log(2 * self.m**2) - math.log(self.delta))

    @property
    def b(self) -> float:
        return (self.ell - 1) / self.t_base

    @cached_property
    def log_gamma(self) -> float:
        """ln γ = W(b) for the best γ, where W is Lambert's function."""
        from scipy.special import lambertw

        return float(lambertw(self.b).real)

    @property
    def gamma(self) -> float:
        """The γ that makes 1+κ smallest."""
        return math.exp(self.log_gamma)

    @property
    def ratio(self) -> float:
        """1+κ for the best γ: a·e^(1/W(b))/W(b)."""
        return self._ratio(1 / self.log_gamma, self.log_gamma)

    def ratio_for(self, gamma: float) -> float:
        """1+κ = a·e^(γ/b)/ln γ for any γ > 1."""
        gamma = between("γ (gamma)", gamma, 1)
        return self._ratio(gamma / self.b, math.log(gamma))

    def _ratio(self, cooling: float, log_gamma: float) -> float:
        if broken_assumptions(self.ell, self.a):
            return math.inf
        return self.a * _exp(cooling) / log_gamma

    @property
    def closed_bounds(self) -> tuple[float, float]:
        """Lemma 10's bounds (low, high) on the best 1+κ. It gives one of the two for each b."""
        if self.b < math.e:
            return max(math.exp(1 / math.e - 1) * self.a, 1.0), math.inf
        ln_b = math.log(self.b)
        cooling = ln_b ** (math.e / ((math.e - 1) * ln_b) - 1)
        return 1.0, self._ratio(cooling, ln_b - math.log(ln_b))

    @property
    def leading_term(self) -> float:
        """Theorem 3's ratio without its factor 1+o(1). On a given graph it is no guarantee."""
        working, frozen = two_temperatures(self.n, self.m, self.ell, self.delta)
        return working / frozen

    def window(self, gamma: float | None = None) -> int:
        """γ·T_base, rounded up: the steps that the cheap-components lemma allows."""
        gamma = self.gamma if gamma is None else between("γ (gamma)", gamma, 1, 1e200)
        return math.ceil(gamma * self.t_base)

    @property
    def drift_rate(self) -> float:
        """The share of Φ that an epoch of 2m steps removes on average, at the least."""
        return math.prod(race_chances(self.n, self.gamma))

    def t_w(self, w: float, t0: float) -> int:
        """The first step at which T ≤ w/a, from the starting temperature t0."""
        return Schedule(t0, self.ell).t_w(w, self.a)

    def t_end(self, t0: float, w_min: float) -> int:
        """The stopping time, about ℓ·ln(a·T₀/w_min)."""
        return self.t_w(w_min, t0)

    def preprint_stopping_time(self, t0: float, w_min: float) -> int:
        """(ℓ/2)·ln(a·T₀/w_min), as the preprint prints it. It is too early: use `t_end`."""
        if self.t_end(t0, w_min) == 0:
            return 0
        return math.ceil(self.ell / 2 * (math.log(self.a) + math.log(t0) - math.log(w_min)))


def race_chances(n: int, gamma: float) -> tuple[float, float]:
    """The two factors of p: a heavy edge gets onto a cycle, and is the first to leave it."""
    return 1 / (2 * gamma), (1 - math.exp(-3)) / n


def acceptance(w: ArrayLike, temperature: float) -> Floats:
    """e^(−w/T): the chance that a proposal to add an edge of weight w is accepted."""
    chances: Floats = np.exp(-np.asarray(w, float) / between("The temperature", temperature, 0))
    return chances


def heavy_edge_failure(ell: float, a: float) -> float:
    """The heavy-edge lemma's bound on the chance of any late entry: 2(ℓ−1)/(a·eᵃ), at most 1.

    The proof needs ℓ > 2 and 1 < a ≤ ℓ−1; outside that range the bound is the trivial 1.
    """
    ell, a = between("ℓ (ell)", ell, 1), between("a", a, 0)
    if broken_assumptions(ell, a):
        return 1.0
    return math.exp(min(math.log(2 * (ell - 1) / a) - a, 0))


def late_chances(m: int, ell: float, a: float, s: ArrayLike) -> tuple[Floats, Floats]:
    """An absent edge's chance to enter s steps after T = w/a, and the geometric series above it."""
    z = np.asarray(s, float)
    return np.exp(-a * (1 - 1 / ell) ** -z) / m, np.exp(-a * (1 + z / (ell - 1))) / m


def late_box(ell: float, a: float) -> tuple[float, float]:
    """The heavy-edge lemma's bound as a rectangle: its width in steps, and its height."""
    return 2 * (ell - 1) / a, math.exp(-a)


def work(n: int, m: int, delta: float = 0.1) -> float:
    """B = mn·ln(m/δ): about so many steps in which an edge may enter let it do its exchanges."""
    return m * n * (math.log(m) - math.log(delta))


def two_temperatures(n: int, m: int, ell: float, delta: float = 0.1) -> tuple[float, float]:
    """In units of an edge's weight: the lowest T at which it still works, and where it freezes.

    Of ℓ steps, ℓ·e^(−w/T) would accept it. That is B at the first, and δ at the second.
    """
    room = math.log(ell / work(n, m, delta))
    return 1 / room if room > 0 else math.inf, 1 / (math.log(ell) - math.log(delta))


def theorem4_ell(
    n: int, m: int, epsilon: float, delta: float = 0.1, small_delta: bool = False
) -> float:
    """Theorem 4's ℓ = B^(1+1/ε). It gives the ratio 1+ε only in the limit of large graphs.

    If δ shrinks as the graph grows, pass `small_delta=True` for the further factor δ^(−1/ε).
    """
    Bounds(n, m, 3, delta)  # refuses bad sizes
    epsilon = between("ε (epsilon)", epsilon, 0)
    extra = -math.log(delta) / epsilon if small_delta else 0
    return _exp((1 + 1 / epsilon) * math.log(work(n, m, delta)) + extra)


def smallest_ell(n: int, m: int, epsilon: float, delta: float = 0.1) -> float:
    """The smallest ℓ whose explicit bound 1+κ is at most 1+ε; ∞ if that is beyond 10³⁰⁰.

    >>> f"{smallest_ell(12, 30, epsilon=1):.2e}"
    '2.03e+13'
    """
    goal = 1 + between("ε (epsilon)", epsilon, 0)
    low, high = 2.0, 1e300
    if Bounds(n, m, high, delta).ratio > goal:
        return math.inf
    for _ in range(60):  # bisection on ln ℓ; `high` always meets the goal
        middle = math.sqrt(low) * math.sqrt(high)
        low, high = (low, middle) if Bounds(n, m, middle, delta).ratio <= goal else (middle, high)
    return high


def separation(g: Instance) -> float:
    """The largest ε for which the weights are (1+ε)-separated; ∞ if they are all equal."""
    levels = np.unique(g.weights).tolist()
    return min(((high - low) / low for low, high in pairwise(levels)), default=math.inf)


def wegener_steps(m: int, epsilon: float) -> float:
    """Wegener's step count for (1+ε)-separated weights: 2·m^(8+8/ε)/log₂(1+ε/2)."""
    m, epsilon = whole("m", m, 1), between("ε (epsilon)", epsilon, 0)
    return 2 * _exp((8 + 8 / epsilon) * math.log(m)) * math.log(2) / math.log1p(epsilon / 2)


def separated_steps(n: int, m: int, epsilon: float, spread: float, delta: float = 0.1) -> float:
    """The new step count for (1+ε)-separated weights, where spread = T₀/w_min.

    It is explicit: t_end + γ·T_base at the smallest ℓ with 1+κ ≤ 1+ε.
    """
    ell = smallest_ell(n, m, epsilon, delta)
    if ell == math.inf:
        return math.inf
    bounds = Bounds(n, m, ell, delta)
    return float(bounds.t_end(spread, 1) + bounds.gamma * bounds.t_base)
