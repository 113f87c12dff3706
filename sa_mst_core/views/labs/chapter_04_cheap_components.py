"""Chapter 4: the classes of heavy edges, and multiplicative drift."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ...theory import drift
from ...theory.drift import drift_curve
from ...theory.lemmas import CheapComponents, Role
from ..controls import Slider
from ..frames import Lab
from ..lemma_scenes import ROLE_LOOKS, with_roles
from ..paint import board_picture
from ..picture import Picture, chart, finish
from ..scene import board
from ..style import CHEAP, Look, light
from .series import OBSERVED, PROVED


def roles(check: CheapComponents, x: ArrayLike) -> Picture:
    """The cheap components, and the class of each heavy edge in x."""
    g, role = check.run.graph, check.roles(x)
    panel = board(g, [Look.IN, Look.OUT, *ROLE_LOOKS.values()], check.cheap, CHEAP)
    names = {
        Role.ON_CYCLE: "On a cycle",
        Role.REPLACEABLE: "Replaceable",
        Role.ESSENTIAL: "Essential",
    }
    text = " ".join(
        f"{name}: {', '.join(g.edge_name(i) for i in range(g.m) if role[i] == r) or 'none'}."
        for r, name in names.items()
    )
    return board_picture(panel, with_roles(np.where(g.bits(x), Look.IN, Look.OUT), role), text)


def draw_decay(ax: Axes, paths: Any, rate: float) -> None:
    start, steps = float(paths[:, 0].max()), paths.shape[1] - 1
    lines = ax.plot(paths[:20].T, lw=0.7, alpha=0.3, drawstyle="steps-post", **OBSERVED)
    lines[0].set_label("single runs")
    ax.plot(paths.mean(axis=0), lw=2.6, label=f"mean of {len(paths):,} runs", **OBSERVED)
    ax.plot(drift_curve(start, rate, steps), label="bound on the mean", **PROVED)


def decay(phi: ArrayLike, rate: float) -> Picture:
    """Paths of Φ, one row per run and one column per epoch, against the drift bound."""
    paths = np.asarray(phi)
    (ax,) = chart(("epochs of 2m steps", "potential Φ"))
    draw_decay(ax, paths, rate)
    steps = paths.shape[1] - 1
    return finish(
        ax,
        f"Φ starts at {paths[:, 0].max()}. After {steps} epochs its observed mean is "
        f"{paths[:, -1].mean():.2f}; the bound has only come down to "
        f"{drift_curve(paths[:, 0].max(), rate, steps)[-1]:.1f}.",
    )


def tokens(runs: int = 1000) -> Lab:
    """Multiplicative drift on its simplest example."""

    def draw(start: int, chance: float) -> Picture:
        left, right = chart(("step", "tokens left"), ("steps until none is left", "number of runs"))
        paths = drift.token_paths(start, chance, drift.drift_time(start, chance, 1e-9), runs)
        times, deadline = (paths > 0).sum(axis=1), drift.drift_time(start, chance, 0.05)
        mean = drift.drift_mean(start, chance)
        draw_decay(left, paths[:, : deadline + 1], chance)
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


FIGURES = {"roles": roles, "draw_decay": draw_decay, "decay": decay}
LABS = {"tokens": tokens}
