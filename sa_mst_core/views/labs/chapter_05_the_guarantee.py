"""Chapter 5: rank by rank, the best γ, and the stopping time."""

import math

import numpy as np
from matplotlib.axes import Axes

from ...annealing import Run, anneal, plan
from ...instance import Floats, Instance
from ...theory.bounds import Bounds
from ...theory.exact import exact_law
from ...theory.lemmas import check_ranks
from ..controls import SeedButton, Slider, ell_slider, log_stops
from ..crowd import Setting
from ..frames import Lab
from ..panel import Values
from ..picture import Picture, chart, finish, progress_now
from ..style import light, number
from .series import EXACT, OBSERVED, PROVED


def rank_chart(optimal: Floats, ratio: float, top: float) -> Axes:
    """The MST's sorted weights, and the band that the rank-by-rank lemma allows above them."""
    (ax,) = chart(("rank k (1 is the heaviest edge of the tree)", "weight"))
    edges, ceiling = (
        np.arange(len(optimal) + 1) + 0.5,
        np.minimum(optimal * min(ratio, 1e9), 2 * top),
    )
    ax.set(yscale="log", ylim=(optimal.min() / 1.3, top), xlim=(0.5, len(optimal) + 0.5))
    ax.stairs(
        ceiling,
        edges,
        baseline=optimal,
        fill=True,
        color=light("band"),
        zorder=0.2,
        label="allowed",
    )
    ax.stairs(ceiling, edges, baseline=None, lw=1.5, label="(1+κ) × MST", **PROVED)
    ax.stairs(optimal, edges, baseline=None, color=light("mst"), lw=7, label="MST")
    if len(optimal) <= 25:
        ax.set_xticks(edges[1:] - 0.5)
    return ax


def ranks(run: Run) -> Picture:
    """The sorted weights of a run's result against the MST's."""
    check = check_ranks(run)
    reach = check.optimal[0] * (check.ratio if check.ratio < 1000 else 1)
    ax = rank_chart(check.optimal, check.ratio, 1.5 * max(reach, check.found[0]))
    found = check.found[: len(check.optimal)]
    ax.plot(
        np.arange(len(found)) + 1,
        found,
        "o",
        ms=7 if len(found) < 60 else 2,
        label="SA's result",
        **OBSERVED,
    )
    return finish(ax, " ".join([f"{run}.", *repr(check).splitlines()]))


def ranks_lab(g: Instance, ell: float = 1e5) -> Lab:
    """A run's result against the MST, rank by rank."""

    def draw(ell: float, seed: int) -> Picture:
        return ranks(anneal(g, ell, seed=seed, frames=1, progress=progress_now()))

    def crowd(values: Values) -> Setting:
        return Setting(g, values["ell"], g.w_max, 0.1, plan(g, values["ell"], None, 0.1, None)[1])

    return Lab(draw, crowd, ell=ell_slider(ell, 10, 4e6), seed=SeedButton(0))


def best_gamma(n: int, m: int) -> Lab:
    """1+κ as a function of γ."""

    def draw(gamma: float, ell: float) -> Picture:
        b = Bounds(n, m, ell)
        (ax,) = chart(("γ: the window lasts γ·T_base steps", "guarantee 1+κ"))
        grid, top = 1 + np.geomspace(0.005, 1e5, 400), max(300, 10 * b.ratio)
        ax.loglog(grid, [min(b.ratio_for(value), 1e100) for value in grid], label="1+κ", **PROVED)
        ax.plot(b.gamma, b.ratio, "*", ms=16, color=light("ink"), label="best γ")
        ax.axvline(gamma, color=light("muted"), lw=1.2, label="your γ")
        ax.set(xlim=(1, 1e5), ylim=(1, top))
        yours = b.ratio_for(gamma)
        result = f"1+κ = {number(yours)}" if yours < math.inf else "no guarantee"
        return finish(
            ax,
            f"Your γ = {number(gamma)} gives {result}. With ℓ = {number(ell)}, b = {number(b.b)} "
            f"and the best choice is γ = {number(b.gamma)}, which gives 1+κ = {number(b.ratio)}.",
        )

    gamma = Slider("γ", [1.1, *log_stops(1.5, 7e4)], 2.0, "The length of the window, in T_base")
    return Lab(draw, gamma=gamma, ell=ell_slider(1e6, 1e4, 1e9))


def stopping_time(g: Instance, ell: float) -> Lab:
    """The exact chance of being worse than 1+κ, at the printed stopping time and at t_end."""

    def draw(ell: float) -> Picture:
        b, law = Bounds(g.n, g.m, ell), exact_law(g, ell, method="ODE", progress=progress_now())
        printed, risk = (
            b.preprint_stopping_time(g.w_max, g.w_min),
            law.history.p_ratio_above(b.ratio),
        )
        (ax,) = chart(("step t", "P(ratio > 1+κ)"))
        ax.plot(law.times, risk, label="exact", **EXACT)
        ax.axhline(b.delta, label=f"δ = {b.delta:g}", **PROVED)
        ax.axvline(printed, color=light("alarm"), ls=":", lw=2, label="half of t_end")
        ax.axvline(law.steps, color=light("ink"), lw=1.5, label="t_end")
        ax.set_ylim(-0.04, 1.04)
        return finish(
            ax,
            f"With ℓ = {number(ell)}, 1+κ = {b.ratio:.2f}. The ratio exceeds it with probability "
            f"{np.interp(printed, law.times, risk):.2f} at half time ({printed:,} steps), and "
            f"{risk[-1]:.2f} at t_end ({law.steps:,} steps).",
        )

    return Lab(draw, ell=ell_slider(ell, 2000, 1e8))


FIGURES = {"rank_chart": rank_chart, "ranks": ranks}
LABS = {"ranks": ranks_lab, "best_gamma": best_gamma, "stopping_time": stopping_time}
