"""Chapter 7: the band with nothing in it, and Wegener's bound."""

import numpy as np

from ... import gallery
from ...annealing import anneal
from ...instance import Instance
from ...theory import bounds
from ...theory.bounds import Bounds
from ...theory.lemmas import EMPTY
from ...theory.trees import by_rank, heaviest_tree
from ..panels.controls import SeedButton, Slider, epsilon_slider
from ..panels.lab import Lab
from ..panels.panel import Values
from ..panels.seed_strip import Setting
from ..stills.picture import Picture, chart, finish, progress_now
from ..stills.series import PROVED
from ..style import ladder, light, number
from .chapter_05_the_guarantee import rank_chart, ranks


def separated() -> Lab:
    """When the band of the rank-by-rank lemma holds no weight but the MST's own."""

    def draw(epsilon: float, ell: float) -> Picture:
        g = gallery.separated(epsilon)
        ratio, optimal = Bounds(g.n, g.m, ell).ratio, np.sort(g.weights[g.mst])[::-1]
        levels = np.unique(g.weights)
        ax = rank_chart(optimal, ratio, 1.5 * g.w_max)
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
        if (by_rank(g, heaviest_tree(g)) < ratio * optimal).all():
            verdict = EMPTY
        if not wrong.any():
            verdict = "The band holds no weight but the MST's own, so the lemma promises an MST."
        return finish(
            ax,
            f"Weights differ by a factor of 1+ε = {1 + epsilon:g}, and 1+κ = {number(ratio)}. "
            f"{verdict}",
        )

    ell = Slider("ℓ", ladder(1e5, 1e24, 30, ()), 1e7, "The cooling time")
    return Lab(draw, epsilon=epsilon_slider(1, [0.5, 1, 2, 3, 5, 9]), ell=ell)


def separated_runs(g: Instance, ell: float = 1e5) -> Lab:
    """A run against the band, from a T₀ of the reader's choice."""

    def crowd(values: Values) -> Setting:
        b = Bounds(g.n, g.m, ell)
        return Setting(g, ell, values["t0"], b.delta, b.t_end(values["t0"], g.w_min) + b.window())

    def draw(t0: float, seed: int) -> Picture:
        return ranks(anneal(*crowd({"t0": t0}), seed, frames=1, progress=progress_now()))

    stops = ladder(g.w_min / 10, g.w_max, 8, ())
    return Lab(
        draw, crowd, t0=Slider("T₀", stops, g.w_max, "The starting temperature"), seed=SeedButton(0)
    )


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
