"""Chapter 6: from ε to ℓ, and how far proof and practice lie apart."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from ... import gallery
from ...experiments import Sweep
from ...instance import Instance
from ...theory import bounds
from ...theory.bounds import Bounds
from ...theory.exact import Law, exact_law
from ..controls import Slider, epsilon_slider
from ..frames import Lab
from ..picture import Picture, chart, finish, progress_now
from ..style import light, number
from .series import EXACT, OBSERVED, PROVED


def proof_and_practice(g: Instance, result: Sweep, laws: Mapping[float, Law]) -> Picture:
    """The guarantee, a sweep over ℓ and the exact law, on one plot of the relative error."""
    (ax,) = chart(("cooling time ℓ", "relative error f(x)/OPT − 1"))
    delta, ells = result.settings[0].delta, np.geomspace(min(laws), max(laws), 200)
    kappa = [Bounds(g.n, g.m, ell, delta).ratio - 1 for ell in ells]
    exact, errors = [law.mean_ratio - 1 for law in laws.values()], result.ratios - 1
    ax.loglog(
        ells,
        np.minimum(kappa, 1e9),
        label=f"proved: κ, except with probability {delta:g}",
        **PROVED,
    )
    ax.plot(list(laws), exact, label="exact mean", **EXACT)
    spread = 2 * errors.std(axis=1) / math.sqrt(errors.shape[1])
    label = "observed mean ± 2 standard errors"
    ax.errorbar(result.values, errors.mean(axis=1), spread, fmt="o", label=label, **OBSERVED)
    ax.set_ylim(max(min(exact), 1e-9) / 3, 300)
    return finish(
        ax,
        f"The {errors.shape[1]:,} runs per dot estimate the exact curve, which goes on where runs "
        f"cannot. At ℓ = {number(ells[-1])} the guarantee is κ = {number(kappa[-1], 2)}, and the "
        f"exact mean error is {number(exact[-1], 2)}.",
    )


def scheme() -> Lab:
    """From ε to ℓ and back, on graphs with 2.5 edges per vertex."""
    sizes = [12, 100, 1000, 10**4, 10**5]

    def draw(epsilon: float, n: int) -> Picture:
        edges = {size: math.ceil(2.5 * size) for size in (*sizes, n)}
        needed = {size: bounds.smallest_ell(size, m, epsilon) for size, m in edges.items()}
        simple = bounds.theorem4_ell(n, edges[n], epsilon)
        reached, goal = Bounds(n, edges[n], simple).ratio, 1 + epsilon
        (ax,) = chart(("cooling time ℓ", "guarantee 1+κ"))
        ells = np.geomspace(1e3, 1e3 * max(needed.values()), 200)
        for size, m in edges.items():
            style = PROVED if size == n else {"color": light("out"), "lw": 0.8}
            curve = [min(Bounds(size, m, ell).ratio, 1e9) for ell in ells]
            ax.loglog(ells, curve, label="1+κ" if size == n else "other n", **style)
        ax.axhline(goal, color=light("muted"), lw=1.2, label="goal 1+ε")
        ax.plot(list(needed.values()), [goal] * len(needed), "*", ms=9, color=light("out"))
        ink: dict[str, Any] = {"color": light("ink"), "ls": ""}
        ax.plot(simple, reached, "s", ms=9, mfc="none", label="Theorem 4's ℓ", **ink)
        ax.plot(needed[n], goal, "*", ms=16, label="smallest ℓ that is proved enough", **ink)
        ax.set(ylim=(1, max(30, 1.5 * reached)), xlim=ells[[0, -1]])
        return finish(
            ax,
            f"n = {n:,}, m = {edges[n]:,}, δ = 0.1. For the goal {goal:g}, Theorem 4 picks "
            f"ℓ = {number(simple)}, where the explicit guarantee is {number(reached)}. "
            f"It reaches {goal:g} at ℓ = {number(needed[n])}.",
        )

    epsilon = epsilon_slider(1, [0.1, 0.15, 0.25, 0.35, 0.5, 0.7, 1, 1.5, 2])
    return Lab(draw, epsilon=epsilon, n=Slider("n", sizes, 12, "The number of vertices"))


def exponent() -> Lab:
    """On the triangle (1, 1, 1+ε), the exact chance of ending in a wrong tree."""
    ells, stops = [1e2, 1e4, 1e6, 1e8], [0.05, 0.1, 0.25, 0.5, 0.75, 1]

    @lru_cache(maxsize=32)
    def failures(epsilon: float) -> list[float]:
        return [
            1
            - exact_law(
                gallery.triangle(epsilon), ell, method="ODE", progress=progress_now()
            ).p_optimal
            for ell in ells
        ]

    def draw(epsilon: float) -> Picture:
        (ax,) = chart(("cooling time ℓ", "P(not optimal at t_end)"))
        for other in stops:
            ax.loglog(ells, failures(other), color=light("out"), lw=0.9, label="other ε")
        p = failures(epsilon)
        ax.plot(ells, p, "o-", label=f"ε = {epsilon:g} (exact)", **EXACT)
        ax.axline(
            (ells[-1], p[-1]),
            (ells[-1] / 10, p[-1] * 10**epsilon),
            color=light("muted"),
            ls=":",
            lw=2,
            label="slope −ε",
        )
        ax.set_ylim(top=1.5)
        slope = math.log(p[-1] / p[-2]) / math.log(ells[-1] / ells[-2])
        return finish(
            ax,
            f"With ε = {epsilon:g} the chance of failure falls from {number(p[0], 2)} to "
            f"{number(p[-1], 2)}. Between ℓ = 10⁶ and 10⁸ the curve has slope −{-slope:.2f}.",
        )

    return Lab(draw, epsilon=epsilon_slider(1, stops))


FIGURES = {"proof_and_practice": proof_and_practice}
LABS = {"scheme": scheme, "exponent": exponent}
