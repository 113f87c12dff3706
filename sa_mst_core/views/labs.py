"""Figures with sliders. Each function returns a widget."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from .. import gallery
from ..annealing import anneal, plan
from ..experiments import rate, sweep
from ..instance import Instance
from ..theory import bounds, drift
from ..theory.bounds import Bounds
from ..theory.exact import exact_law, triangle_laws
from ..theory.lemmas import coldest_entry
from . import figures
from .controls import SeedButton, Slider, ell_slider, epsilon_slider, log_stops
from .crowd import Setting
from .figures import EXACT, OBSERVED, PROVED
from .frames import Lab
from .paint import board_picture
from .panel import Values
from .picture import Picture, chart, finish
from .scene import board
from .style import Look, ladder, light, number


def kruskal(g: Instance) -> Lab:
    """Kruskal's algorithm, one edge at a time."""
    order = np.argsort(g.weights, kind="stable")
    legend = [Look.IN, Look.OUT, Look.ENTERED, Look.REFUSED_ENTRY]

    def draw(k: int) -> Picture:
        kept, i = g.forest(order[: int(k)]), order[int(k) - 1]
        looks = np.where(kept, Look.IN, Look.OUT)
        looks[i] = Look.ENTERED if kept[i] else Look.REFUSED_ENTRY
        fate = (
            "joins two pieces, so it is kept"
            if kept[i]
            else "would close a cycle, so it is skipped"
        )
        text = (
            f"{g.edge_name(i)} (weight {number(g.weights[i], 6)}) {fate}. So far: {kept.sum()} of "
            f"{g.n - 1} edges, total weight {number(g.weights[kept].sum(), 6)}."
        )
        return board_picture(board(g, legend, None), looks, text)

    return Lab(draw, k=Slider("edges seen", range(1, g.m + 1), 1, "Lightest first"))


def acceptance(g: Instance) -> Lab:
    """The chance of accepting each edge, at a temperature of the reader's choice."""

    def draw(temperature: float) -> Picture:
        (ax,) = chart(("weight w of the proposed edge", "chance to be accepted"))
        w, chances = np.linspace(0, 1.04 * g.w_max, 300), bounds.acceptance(g.weights, temperature)
        ax.plot(
            w,
            bounds.acceptance(w, temperature),
            color=light("temperature"),
            lw=2.4,
            label="exp(−w/T)",
        )
        ax.plot(g.weights, chances, "o", label="the edges of the graph", **OBSERVED)
        ax.set(xlim=(0, w[-1]), ylim=(-0.04, 1.04))
        return finish(
            ax,
            f"At T = {number(temperature)} the lightest edge (w = {number(g.w_min)}) is accepted "
            f"with chance {number(chances.max(), 2)}, and the heaviest (w = {number(g.w_max)}) "
            f"with chance {number(chances.min(), 2)}.",
        )

    stops = log_stops(g.w_min / 12, 10 * g.w_max)
    return Lab(draw, temperature=Slider("T", stops, stops[len(stops) // 2], "The temperature"))


def late_entries(g: Instance, runs: int = 2000) -> Lab:
    """How often a run has a late entry, against the heavy-edge lemma's bound, as a varies."""

    @lru_cache(maxsize=32)
    def coldest(ell: float) -> np.ndarray:
        schedule, _ = plan(g, ell, None, 0.1, None)
        steps = schedule.t_w(g.w_min, 40)  # far beyond every t_w on the plot
        return np.asarray(
            sweep(g, [ell], runs, steps=steps, measure=coldest_entry, progress=False).measured[0]
        )

    def draw(a: float, ell: float) -> Picture:
        (ax,) = chart(("a", "P(some edge enters late)"))
        grid = np.linspace(1.5, 16, 146)
        p, low, high = rate(coldest(ell) >= grid[:, None])
        ax.semilogy(
            grid,
            [bounds.heavy_edge_failure(ell, value) for value in grid],
            label="proved bound",
            **PROVED,
        )
        ax.plot(grid[p > 0], p[p > 0], lw=2.2, label=f"observed in {runs:,} runs", **OBSERVED)
        ax.fill_between(grid, low, high, alpha=0.15, lw=0, label="95% interval", **OBSERVED)
        ax.axvline(a, color=light("muted"), lw=1.2, label="your a")
        ax.set(ylim=(0.4 / runs, 1.5), xlim=(1, 16.3))
        late = int((coldest(ell) >= a).sum())
        return finish(
            ax,
            f"With ℓ = {number(ell)} and a = {number(a)}, {late:,} of {runs:,} runs "
            f"({late / runs:.1%}) have a late entry. The lemma allows at most "
            f"{bounds.heavy_edge_failure(ell, a):.1%}.",
        )

    a = Slider("a", np.arange(1.5, 16.5, 0.5).tolist(), 9.0, "An edge is frozen out once T ≤ w/a")
    return Lab(draw, a=a, ell=Slider("ℓ", [100, 300, 1000, 3000, 1e4], 1e4, "The cooling time"))


def tokens(runs: int = 1000) -> Lab:
    """Multiplicative drift on its simplest example."""

    def draw(start: int, chance: float) -> Picture:
        left, right = chart(("step", "tokens left"), ("steps until none is left", "number of runs"))
        paths = drift.token_paths(start, chance, drift.drift_time(start, chance, 1e-9), runs)
        times, deadline = (paths > 0).sum(axis=1), drift.drift_time(start, chance, 0.05)
        mean = drift.drift_mean(start, chance)
        figures.draw_decay(left, paths[:, : deadline + 1], chance)
        right.hist(
            times,
            np.arange(0.5, 1.6 * deadline, 1 + deadline // 25).tolist(),
            rwidth=0.9,
            **OBSERVED,
        )
        right.axvline(deadline, color=light("ink"), ls=":", lw=2, label="95% deadline")
        return finish(
            left,
            f"The last token is gone after {times.mean():.1f} steps on average; the theorem allows "
            f"{mean:.1f}. It allows 5% of runs to miss the deadline of {deadline:,} steps, and "
            f"{(times > deadline).mean():.1%} did.",
        )

    return Lab(
        draw,
        start=Slider("tokens", [1, 3, 10, 30, 100, 300, 1000, 10_000], 30, "How many at the start"),
        chance=Slider(
            "p", [0.02, 0.05, 0.1, 0.2, 0.3, 0.5], 0.1, "Each token's chance to vanish in a step"
        ),
    )


def ranks(g: Instance, ell: float = 1e5) -> Lab:
    """A run's result against the MST, rank by rank."""

    def draw(ell: float, seed: int) -> Picture:
        return figures.ranks(anneal(g, ell, seed=seed, frames=1, progress=False))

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
        b, law = Bounds(g.n, g.m, ell), exact_law(g, ell, method="ODE")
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
            1 - exact_law(gallery.triangle(epsilon), ell, method="ODE").p_optimal for ell in ells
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


def separated() -> Lab:
    """When the band of the rank-by-rank lemma holds no weight but the MST's own."""

    def draw(epsilon: float, ell: float) -> Picture:
        g = gallery.separated(epsilon)
        ratio, optimal = Bounds(g.n, g.m, ell).ratio, np.sort(g.weights[g.mst])[::-1]
        levels = np.unique(g.weights)
        ax = figures.rank_chart(optimal, ratio, 1.5 * g.w_max)
        ax.set_yticks(levels)
        rank, level = np.meshgrid(np.arange(len(optimal)) + 1, levels)
        wrong = (level > optimal) & (level < ratio * optimal)
        ax.plot(
            rank[~wrong],
            level[~wrong],
            "o",
            ms=4,
            color=light("muted"),
            label="a weight of the graph",
        )
        ax.plot(
            rank[wrong],
            level[wrong],
            "x",
            ms=8,
            mew=2,
            color=light("alarm"),
            label="wrong, yet allowed",
        )
        verdict = "The band still holds wrong weights, so the lemma promises only an approximation."
        if not wrong.any():
            verdict = "The band holds no weight but the MST's own, so the lemma promises an MST."
        return finish(
            ax,
            f"Weights differ by a factor of 1+ε = {1 + epsilon:g}, and 1+κ = {number(ratio)}. "
            f"{verdict}",
        )

    ell = Slider("ℓ", ladder(1e5, 1e24, 30, ()), 1e7, "The cooling time")
    return Lab(draw, epsilon=epsilon_slider(1, [0.5, 1, 2, 3, 5, 9]), ell=ell)


def two_time_bounds() -> Lab:
    """Wegener's step count and the new one, in Wegener's setting T₀ = 2^m, with δ = 1/m."""
    sizes = [15, 30, 60, 120, 250, 500, 1000]

    def draw(epsilon: float) -> Picture:
        (ax,) = chart(("edges m (with n = 0.4·m vertices)", "steps that are proved enough"))
        old = [bounds.wegener_steps(m, epsilon) for m in sizes]
        new = [bounds.separated_steps(2 * m // 5, m, epsilon, 2.0**m, 1 / m) for m in sizes]
        ax.loglog(sizes, old, "s:", color=light("muted"), lw=2, label="Wegener (2005)")
        ax.plot(sizes, new, "o", label="Doerr, Rajabi and Witt (explicit bound)", **PROVED)
        return finish(
            ax,
            f"With ε = {epsilon:g} and m = {sizes[-1]:,}, Wegener's theorem takes "
            f"{number(old[-1], 2)} steps, and the new bound {number(new[-1], 2)}.",
        )

    return Lab(draw, epsilon=epsilon_slider(1, [0.25, 0.5, 1, 2, 4]))


def fixed_temperature(g: Instance, steps: int) -> Lab:
    """Connected triangles at one fixed temperature: the exact chance for each kind of triangle."""
    stops = log_stops(g.w_min, g.w_max)

    @lru_cache(maxsize=256)
    def chances(temperature: float) -> list[float]:
        return [
            law.p_optimal
            for law in triangle_laws(g, math.inf, temperature, steps=steps, method="ODE")
        ]

    def draw(temperature: float) -> Picture:
        left, right = chart(
            ("fixed temperature T", "P(triangle is optimal)"),
            ("fixed temperature T", "product over all triangles"),
        )
        table, here = np.array([chances(stop) for stop in stops]), chances(temperature)
        left.semilogx(stops, table[:, -1], ls="--", label="a heavy triangle (exact)", **EXACT)
        left.plot(stops, table[:, 0], label="a light triangle (exact)", **EXACT)
        right.loglog(stops, table.prod(axis=1), ls="-.", label="all of them", **EXACT)
        left.set_ylim(-0.04, 1.04)
        right.set_ylim(top=2)
        for ax in (left, right):
            ax.axvline(temperature, color=light("temperature"), lw=2, label="your T")
        return finish(
            left,
            f"After {steps:,} steps at T = {number(temperature)}, a light triangle is optimal "
            f"with probability {here[0]:.2f} and a heavy one with {here[-1]:.2f}. The product "
            f"over all {len(here)} triangles is {number(math.prod(here), 2)}; the best T on the "
            f"plot gives {number(table.prod(axis=1).max(), 2)}.",
        )

    return Lab(
        draw, temperature=Slider("T", stops, stops[len(stops) // 3], "The fixed temperature")
    )
