"""Chapter 3: last entries against their deadlines."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ...annealing import Run, plan
from ...experiments import rate, sweep
from ...instance import Instance
from ...theory import bounds
from ...theory.lemmas import check_heavy_edges, coldest_entry
from ..controls import Slider
from ..frames import Lab
from ..picture import Picture, chart, finish, progress_now
from ..style import light, number
from .series import OBSERVED, PROVED


def last_entries(runs: Sequence[Run], a: float | None = None) -> Picture:
    """Each edge's last entry against its t_w, over several runs."""
    checks = [check_heavy_edges(run, a) for run in runs]
    t_w, last, late = (
        np.concatenate([getattr(c, k) for c in checks]) for k in ("t_w", "last_entry", "late")
    )
    (ax,) = chart(("the edge's deadline t_w (step)", "its last entry (step)"))
    early = ~late & (last >= 0)
    ax.plot(
        t_w[early], last[early], "o", ms=3.5, alpha=0.45, color=light("entered"), label="last entry"
    )
    if late.any():
        ax.plot(t_w[late], last[late], "x", color=light("alarm"), mew=1.6, label="late entry")
    ax.plot(
        *[[t_w.min(), t_w.max()]] * 2, label="the deadline: entries above it are late", **PROVED
    )
    ax.set_ylim(bottom=0)
    return finish(
        ax,
        f"One mark per edge and run, for {len(runs)} runs with a = {number(checks[0].a)}. Late: "
        f"{late.sum():,} of {late.size:,} edges, in {sum(c.late.any() for c in checks)} runs.",
    )


def late_entries(g: Instance, runs: int = 2000) -> Lab:
    """How often a run has a late entry, against the heavy-edge lemma's bound, as a varies."""

    @lru_cache(maxsize=32)
    def coldest(ell: float) -> np.ndarray:
        schedule, _ = plan(g, ell, None, 0.1, None)
        steps = schedule.t_w(g.w_min, 40)  # far beyond every t_w on the plot
        return np.asarray(
            sweep(
                g, [ell], runs, steps=steps, measure=coldest_entry, progress=progress_now()
            ).measured[0]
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


FIGURES = {"last_entries": last_entries}
LABS = {"late_entries": late_entries}
