"""Chapter 4: islands and exchanges, the two races, drift, and the window."""

import math
from itertools import count
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedFormatter
from numpy.typing import ArrayLike

from ... import gallery
from ...annealing import anneal
from ...instance import Instance
from ...schedule import Schedule
from ...support.errors import InputError
from ...theory import drift
from ...theory.bounds import Bounds, acceptance, race_chances
from ...theory.drift import drift_curve
from ...theory.islands import Islands, Role
from ...theory.lemmas import CheapComponents
from ...theory.trees import heaviest_tree, pieces
from ..panels.controls import Slider
from ..panels.lab import Lab
from ..scenes.lemma_scenes import ROLE_LOOKS, with_roles
from ..scenes.scene import board
from ..stills.diagrams import (
    BETWEEN,
    CHEAP_EDGE,
    HEAVY_EDGE,
    bracket,
    canvas,
    graph,
    note,
    plot,
    stroke,
)
from ..stills.picture import Picture, chart, finish
from ..stills.scene_painter import board_picture
from ..stills.series import OBSERVED, PROVED
from ..style import CHEAP, STROKES, Look, light, number

WINDOW: dict[str, Any] = {"color": light("window"), "lw": 0, "zorder": 0, "label": "the window"}


def _kinds(split: Islands) -> list[Any]:
    kinds = (CHEAP_EDGE, split.cheap), (HEAVY_EDGE, split.heavy)
    return [(BETWEEN, slice(None)), *((s._replace(label=f"{s.label} edge"), x) for s, x in kinds)]


def islands(split: Islands) -> Picture:
    """The cheap edges, the islands that they form, and the heavy edges."""
    g = split.g
    painter = graph(canvas(), (0.02, 0.15, 0.96, 0.76), g, _kinds(split), split.cheap)
    return finish(
        painter.ax,
        f"{split.cheap.sum()} cheap edges, of weight {number(split.limit)} or less, form "
        f"{split.n_w} islands. {split.heavy.sum()} heavy edges weigh {number(split.w)} or more.",
    )


def exchange(split: Islands, x: ArrayLike, enters: int, leaves: int) -> Picture:
    """Three states: x, then with the edge that `enters`, then without the one that `leaves`."""
    g, figure = split.g, canvas()
    states = np.array([g.bits(x)] * 3)
    states[1:, enters], states[2, leaves] = True, False
    if (states[0] == states[1]).all() or not (states[0, leaves] and g.is_connected(states[2])):
        raise InputError("That is no exchange. Add an edge, and remove another one of its cycle.")
    titles = ("Before", "A cheap edge enters", "A heavy edge leaves")
    for k, (state, title) in enumerate(zip(states, titles, strict=True)):
        layers = [
            (stroke(Look.IN, "in"), state),
            (HEAVY_EDGE._replace(label="in, and heavy"), state & split.heavy),
            (stroke(Look.ENTERED, "just entered"), [enters] * (k == 1)),
            (stroke(Look.LEFT, "just left"), [leaves] * (k == 2)),
        ]
        weights, box = np.isin(range(g.m), (enters, leaves)), (0.005 + k / 3, 0.2, 0.32, 0.62)
        ax = graph(figure, box, g, layers, split.cheap, weights, title).ax
    f, heavy = states @ g.weights, states[:, split.heavy].sum(axis=1)
    return finish(
        ax,
        f"f goes from {number(f[0])} up to {number(f[1])}, and then down to {number(f[2])}. "
        f"The number of heavy edges goes from {heavy[0]} to {heavy[2]}.",
    )


def roles(check: Islands | CheapComponents, x: ArrayLike) -> Picture:
    """The cheap components, and the class of each heavy edge in x."""
    split = check if isinstance(check, Islands) else check.islands
    g, role = split.g, split.roles(x)
    panel = board(g, [Look.IN, Look.OUT, *ROLE_LOOKS.values()], split.cheap, CHEAP)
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


def essential_pieces(split: Islands, x: ArrayLike) -> Picture:
    """Fact 1: a solution, and the pieces that it falls into without its essential edges."""
    g, figure, chosen = split.g, canvas(), split.g.bits(x)
    essential = split.roles(x) == Role.ESSENTIAL
    parts = pieces(g, chosen & ~essential)
    for k, (title, style) in enumerate(
        (
            ("A solution", STROKES[Look.ESSENTIAL]),
            ("Its pieces, numbered", stroke(Look.LEFT, "taken out")),
        )
    ):
        layers = [(STROKES[Look.IN], chosen), (style, essential)]
        box = (0.02 + k / 2, 0.15, 0.46, 0.68)
        painter = graph(figure, box, g, layers, split.cheap, False, title)
    disc = {"boxstyle": "circle,pad=0.2", "fc": light("paper"), "ec": light("ink")}
    for k, part in enumerate(parts, 1):
        for v in part:
            across, up = painter.board["xy"][v]
            note(painter.ax, across, up, str(k), weight="bold", bbox=disc)
    return finish(
        painter.ax,
        f"Without its {essential.sum()} essential edges, the solution falls into {len(parts)} "
        f"pieces. Each of the {split.n_w} islands lies within one piece.",
    )


def epoch(runs: int = 40_000) -> Lab:
    """Fact 2 on a ring: an epoch as two races, each observed beside its proved chance."""
    g = gallery.ring()
    cheap, heavy, every = g.n // 2 - 1, g.m - 1, (stroke(Look.IN, "in"), slice(None))
    scenes = {
        "Race 1: the cheap edge\nenters within m steps": [
            every, (HEAVY_EDGE, [heavy]), (BETWEEN._replace(label="missing"), [cheap]),
        ],
        "Race 2: within m more, the\nheavy edge is picked first": [
            every, (HEAVY_EDGE, [heavy]), (stroke(Look.ENTERED, "just entered"), [cheap]),
        ],
        "The heavy edge\nleaves in this epoch": [every, (stroke(Look.LEFT, "just left"), [heavy])],
    }  # fmt: skip

    def draw(gamma: float, temperature: float) -> Picture:
        figure, accepted = canvas(), float(acceptance(1, temperature))
        entered, won, gone = drift.ring_epochs(g.n, accepted, runs)
        seen = entered.mean(), won.sum() / max(entered.sum(), 1), gone.mean()
        first, second = race_chances(g.n, gamma)
        proved = {"1/(2γ)": first, "(1−e⁻³)/n": second, "p": first * second}
        for k, ((title, layers), name) in enumerate(zip(scenes.items(), proved, strict=True)):
            box = (0.04 + k * 0.32, 0.38, 0.28, 0.42)
            ring = graph(figure, box, g, layers, None, False, title).ax
            note(ring, 0.45, 0.8, "heavy", fontsize=10.5)
            note(ring, 0.55, 0.2, "cheap", "entered-text", fontsize=10.5)
            ax = figure.add_axes((0.04 + k * 0.32, 0.17, 0.29, 0.2), xlim=(0, 1.3))
            ax.set(xticks=[], yticks=[])
            ax.set_axis_off()
            short = seen[k] < 0.95 * proved[name]  # by more than the sampling error
            ax.barh(1, proved[name], 0.75, color=light("ink"), label="_proved")
            ax.barh(0, seen[k], 0.75, color=light("alarm" if short else "solution"), label="_seen")
            note(ax, proved[name], 1, f" proved: {name} = {proved[name]:.3f}", ha="left")
            note(ax, seen[k], 0, f" observed: {seen[k]:.3f}", "solution", ha="left")
            note(ax, -0.07, 0.73, ("", "×", "=")[k], fontsize=17, transform=ax.transAxes)
        promise = "keeps" if accepted >= 1 / gamma else "breaks"
        return finish(
            ax,
            f"Observed, up to sampling error, in {runs:,} epochs on a ring with n = m = {g.n}. "
            f"At T = {temperature:g} the cheap edge is accepted with chance {number(accepted)}. "
            f"That {promise} the promise of 1/γ = {number(1 / gamma)}.",
        )

    return Lab(
        draw,
        gamma=Slider("γ", [2, 3, 5, 10, 30], 2, "A cheap edge is accepted with chance 1/γ or more"),
        temperature=Slider("T", [0.3, 0.45, 0.65, 1, 1.45], 1.45, "The temperature"),
    )


def draw_decay(ax: Axes, paths: Any, rate: float) -> None:
    start, steps = float(paths[:, 0].max()), paths.shape[1] - 1
    ax.plot(
        paths[:20].T, lw=0.7, alpha=0.3, drawstyle="steps-post", label="single runs", **OBSERVED
    )
    ax.plot(paths.mean(axis=0), lw=2.6, label=f"mean of {len(paths):,} runs", **OBSERVED)
    ax.plot(drift_curve(start, rate, steps), label="bound on the mean", **PROVED)


def decay(phi: ArrayLike, rate: float, descent: ArrayLike | None = None) -> Picture:
    """Paths of Φ, one row per run and one column per epoch, against the drift bound.

    `descent` holds the paths of runs that accept no uphill step.
    """
    paths = np.asarray(phi)
    (ax,) = chart(("epochs of 2m steps", "potential Φ"))
    draw_decay(ax, paths, rate)
    steps, more = paths.shape[1] - 1, ""
    if descent is not None:
        mean = np.asarray(descent).mean(axis=0)
        ax.plot(mean, color=light("alarm"), ls="-.", lw=2.2, label="mean if no cheap edge enters")
        more = f" If no cheap edge enters, it stays at {mean[-1]:.2f}."
    return finish(
        ax,
        f"Φ starts at {paths[:, 0].max()}. After {steps} epochs its observed mean is "
        f"{paths[:, -1].mean():.2f}; the bound has come down to "
        f"{drift_curve(paths[:, 0].max(), rate, steps)[-1]:.2f}.{more}",
    )


def window_length(g: Instance, gamma: float = 2) -> Picture:
    """Why the window lasts γ·T_base steps: the drift bound has to fall from m to δ/(2m)."""
    b, p = Bounds(g.n, g.m, 3), math.prod(race_chances(g.n, gamma))
    (ax,) = chart(("steps after the deadline", "bound on the mean of Φ"))
    end, risk = b.window(gamma), b.delta / (2 * g.m)
    t = np.array([0, 1.06 * end])
    ax.axvspan(0, end, **WINDOW)
    ax.semilogy(t, g.m * np.exp(-p * t / (2 * g.m)), label="falls by e every 2m/p steps", **PROVED)
    ax.axhline(risk, color=light("alarm"), ls=":", lw=2, label="the risk δ/(2m)")
    ax.set(xlim=(0, 1.28 * end), ylim=(risk / 5, 3 * g.m))
    bracket(ax, 1.09 * end, (risk, g.m), "fall")
    falls = math.log(g.m / risk)
    note(ax, 1.11 * end, math.sqrt(risk * g.m), f"ln(2m²/δ)\n= {falls:.1f}\nfactors e", ha="left")
    note(ax, 0.03 * end, 1.6 * g.m, f"Φ ≤ m = {g.m}", ha="left")
    note(ax, end / 2, risk / 2.5, f"γ·T_base = {end:,} steps")
    return finish(
        ax,
        f"With n = {g.n} and γ = {gamma:g}, p = {number(p)}. One factor e takes 2m/p = "
        f"{2 * g.m / p:,.0f} steps, and the bound must fall by {falls:.1f} of them.",
    )


def window(g: Instance, w: float) -> Lab:
    """Where 1+κ comes from: the weights that still enter when the window closes."""

    def draw(gamma: float, ell: float) -> Picture:
        b, figure = Bounds(g.n, g.m, ell), canvas()
        start, length, ratio = b.t_w(w, g.w_max), b.window(gamma), b.ratio_for(gamma)
        split, end = Islands(g, w, w / ratio), start + length
        ax = plot(figure, (0.07, 0.275, 0.58, 0.6), "step t", "weight")
        t = start + length * np.array([-0.3, 1])
        heat = np.array([Schedule(g.w_max, ell).temperature(step) for step in t])
        ax.axvspan(start, end, **WINDOW)
        ax.semilogy(t, heat, color=light("temperature"), lw=3.2, label="T")
        ax.plot(t, b.a * heat, color=light("ink"), lw=2, label="_a·T")
        ax.plot(t, math.log(gamma) * heat, color=light("entered"), lw=2, label="_T·ln γ")
        side, middle = start + 1.07 * length, w * math.log(gamma) / b.a
        within = start + 0.03 * length
        note(ax, within, 1.08 * w, "above a·T: frozen out", ha="left", va="bottom")
        words = "below T·ln γ: chance ≥ 1/γ"
        # A long window's curves run through these words, so the words get a white background.
        card = {"facecolor": "white", "edgecolor": "none", "pad": 1}
        note(ax, within, 1.08 * middle, words, "entered-text", ha="left", va="bottom", bbox=card)
        for level, name in ((w, "w"), (split.limit, "w/(1+κ)")):
            ax.plot((t[0], side), [level] * 2, ":", color=light("muted"), label=f"_{name}")
            note(ax, side, level, f"  {name} = {number(level)}", ha="left", weight="bold")
        gap, cooling = w / middle, middle / split.limit
        ax.plot((start, side), [middle] * 2, ":", color=light("entered"), label="_start")
        bracket(ax, side, (middle, w), "gap")
        bracket(ax, side, (split.limit, middle), "cooling", "temperature")
        low = min(split.limit, heat[1], g.w_min) / 1.6
        room = (2.4 * w / low) ** 0.085  # the height of a line of text, as a factor
        height = max(math.sqrt(middle * split.limit), split.limit * room)
        between = min(max(math.sqrt(middle * w), height * room), w / room)
        note(ax, side, between, f"  ÷ {number(gap)} = a/ln γ", ha="left")
        note(ax, side, height, f"  ÷ {number(cooling)}: it cools", "temperature", ha="left")
        ax.set(xlim=(t[0], start + 1.75 * length), ylim=(low, 2.4 * w))
        ax.set_xticks([start, end])
        ax.xaxis.set_major_formatter(FixedFormatter(["t_w", "t_w + γ·T_base"]))
        graph(figure, (0.67, 0.2, 0.32, 0.66), g, _kinds(split), split.cheap, ~split.heavy)
        return finish(
            ax,
            f"With ℓ = {number(ell)} and γ = {gamma:g}, 1+κ = {number(gap)} × {number(cooling)} = "
            f"{number(ratio)}. Edges up to weight {number(split.limit)} are accepted with chance "
            f"1/γ or more until the window closes. They form n_w = {split.n_w} islands.",
        )

    return Lab(
        draw,
        gamma=Slider("γ", [1.5, 2, 3, 5, 10, 20, 30], 5, "The window lasts γ·T_base steps"),
        ell=Slider("ℓ", [3e4, 5e4, 1e5, 3e5, 1e6], 1e5, "The cooling time"),
    )


def refusing_copy(split: Islands, a: float = 3, steps: int = 150) -> Picture:
    """SA and its copy that refuses heavy edges, from the deadline on, with the same luck.

    It shows the first seed with no late entry, and the first with one; `a` is small for that.
    """
    g, figure = split.g, canvas()
    # An edge that weighs this much is never accepted, and a removal never looks at the weight.
    refusing = Instance(g.vertices, g.ends, np.where(split.heavy, 1e100 * split.w, g.weights))

    def heavy_counts(instance: Instance, seed: int) -> Any:
        run = anneal(instance, 1e5, split.w / a, 0.1, steps, seed, start=start, frames=steps)
        return run.states[:, split.heavy].sum(axis=1)

    start = heaviest_tree(g)
    late: dict[bool, tuple[int, Any]] = {}
    for seed in count():
        rises = np.flatnonzero(np.diff(heavy_counts(g, seed)) > 0)
        late.setdefault(bool(len(rises)), (seed, rises))
        if len(late) == 2:
            break
        if seed == 200:
            raise InputError("All seeds agree on whether an edge enters late. Try another a.")
    for k, title in enumerate(("No late entry: they are the same", "Late entries: they differ")):
        seed, rises = late[bool(k)]
        box = (0.065 + 0.48 * k, 0.275, 0.43, 0.54)
        ax = plot(figure, box, "steps after the deadline", "heavy edges in x" * (not k))
        real, copy = heavy_counts(g, seed), heavy_counts(refusing, seed)
        ax.plot(real, drawstyle="steps-post", lw=5, alpha=0.55, label="SA", **OBSERVED)
        ax.plot(copy, drawstyle="steps-post", lw=1.6, color=light("ink"), label="the copy")
        cross: dict[str, Any] = {"color": light("alarm"), "ms": 11, "mew": 2.6}
        ax.plot(rises + 1, real[rises + 1], "x", label="late entry", **cross)
        ax.set_ylim(0, real[0] + 1.5)
        note(ax, 0.5, 1.06, title, transform=ax.transAxes, weight="bold")
    return finish(
        ax,
        f"With a = {a:g}, so that late entries do occur. Seed {late[False][0]} has none. In seed "
        f"{seed}, SA first accepts a heavy edge in step {rises[0]}, and the copy refuses it.",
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
            np.arange(0.5, 1.6 * deadline, 1 + deadline // 16).tolist(),
            rwidth=0.9,
            label="_times",
            **OBSERVED,
        )
        for ax in (left, right):
            ax.locator_params(nbins=4)
        right.axvline(deadline, color=light("ink"), ls=":", lw=2, label="proved: 95% end by here")
        return finish(
            left,
            f"The last token is gone after {times.mean():.1f} steps on average; the theorem allows "
            f"{mean:.1f}. It allows 5% of runs to take more than {deadline:,} steps, and "
            f"{(times > deadline).mean():.1%} did.",
        )

    return Lab(
        draw,
        start=Slider("tokens", [1, 3, 10, 30, 100, 300, 1000, 10_000], 30, "How many at the start"),
        chance=Slider(
            "p", [0.02, 0.05, 0.1, 0.2, 0.3, 0.5], 0.1, "Each token's chance to vanish in a step"
        ),
    )
