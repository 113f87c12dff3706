"""The course's still figures. Each returns a Picture that carries its own description."""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from IPython.display import Markdown
from matplotlib import colormaps
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ..annealing import Run
from ..experiments import ALGORITHMS, Sweep
from ..instance import Floats, Instance
from ..theory.bounds import Bounds
from ..theory.drift import drift_curve
from ..theory.exact import Law
from ..theory.lemmas import CheapComponents, Role, check_heavy_edges, check_ranks
from .lemma_scenes import ROLE_LOOKS, with_roles
from .paint import board_picture
from .picture import Picture, chart, finish
from .scene import board
from .style import CHEAP, Look, light, number
from .workshop import challenge as challenge
from .workshop import contest as contest

OBSERVED: dict[str, Any] = {"color": light("solution")}
PROVED: dict[str, Any] = {"color": light("ink"), "ls": "--"}
EXACT: dict[str, Any] = {"color": light("exact"), "lw": 2.2}
_DASHES = ("-", "--", ":", "-.", (0, (6, 1, 1, 1, 1, 1)))
_MARKERS = "os^DvPX*"
# For readers' own searches, in turn. No built-in algorithm has one of these.
_OWN = ("#d55e00", "#009e73", "#6a3d9a", "#e69f00", "#cc79a7", "#8c510a", "#1c2430", "#b3001b")


def _series(sweeps: Mapping[str, Sweep]) -> list[tuple[str, Sweep, dict[str, Any]]]:
    """Each algorithm has its colour, and each series its own marker and dashes."""
    styles, alike = [], len(sweeps) > 1 and {r.algorithm for r in sweeps.values()} == {"sa"}
    own, markers, dashes = cycle(_OWN), cycle(_MARKERS), cycle(_DASHES)
    for k, (label, result) in enumerate(sweeps.items()):
        if alike:  # several settings of SA: from light to dark blue
            colour: Any = colormaps["Blues"](0.42 + 0.58 * k / (len(sweeps) - 1))
        elif result.algorithm in ALGORITHMS:
            colour = light("solution" if result.algorithm == "sa" else result.algorithm)
        else:
            colour = next(own)
        style = {"color": colour, "marker": next(markers), "ls": next(dashes)}
        styles.append((label, result, {"label": str(label).replace("$", r"\$"), **style}))
    return styles


def _ratio(value: float) -> str:
    return f"{value:.2f}" if value < math.inf else "∞"


def _disconnected(*ratios: Floats) -> str:
    cut, runs = sum(np.isinf(part).sum() for part in ratios), sum(part.size for part in ratios)
    return f" {cut:,} of {runs:,} runs ended disconnected, with ratio ∞." if cut else ""


def edge_set(g: Instance, x: ArrayLike, text: str = "") -> Picture:
    """An edge set over the MST."""
    looks = np.where(g.bits(x), Look.IN, Look.OUT)
    facts = f"f(x) = {number(g.objective(x), 6)}; an MST weighs {number(g.mst_weight, 6)}."
    return board_picture(board(g, [Look.IN, Look.OUT], g.mst), looks, f"{text} {facts}".strip())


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


def histogram(ratios: ArrayLike) -> Picture:
    """How the final ratios of many runs are spread."""
    values = np.ravel(ratios)
    (ax,) = chart(("final ratio f(x)/OPT", "number of runs"))
    finite = values[np.isfinite(values)]
    span = (1, max([1.1, *finite]))
    ax.hist(finite, bins=30, range=span, rwidth=0.9, label="observed", **OBSERVED)
    ax.axvline(1, color=light("mst"), lw=7, zorder=0.9, label="MST")
    return finish(
        ax,
        f"The final ratios of {values.size:,} runs go from {_ratio(values.min())} to "
        f"{_ratio(values.max())}, with mean {_ratio(values.mean())}.{_disconnected(values)}",
    )


def sweeps(results: Mapping[str, Sweep]) -> Picture:
    """The mean ratio and the share of optimal results, against the swept parameter."""
    name = {"ℓ": "cooling time ℓ", "T₀": "starting temperature T₀"}[
        next(iter(results.values())).parameter
    ]
    left, right = chart((name, "mean final ratio"), (name, "share ending in an MST"))
    facts = []
    for label, result, style in _series(results):
        x, means, (p, low, high) = result.values, result.ratios.mean(axis=1), result.p_optimal
        left.semilogx(x, means, **style)
        for value in x[np.isinf(means)]:  # off the scale: marked on the top edge
            place = {"transform": left.get_xaxis_transform(), "color": style["color"]}
            left.plot(value, 1, marker=style["marker"], mfc="none", clip_on=False, **place)
            left.text(value, 1, "  ∞", va="center", fontsize=13, **place)
        right.semilogx(x, p, **style)
        right.vlines(x, low, high, color=style["color"], lw=1)
        span = " to ".join(_ratio(mean) for mean in (means[[0, -1]] if len(x) > 1 else means))
        facts.append(span + f" ({label})" * (len(results) > 1))
    top = left.get_ylim()[1] if left.get_ylim()[1] > 1 else 2
    cut = _disconnected(*(result.ratios for result in results.values()))
    top += 0.1 * (top - 1) * bool(cut)
    left.set(xlim=right.get_xlim(), ylim=(1 - 0.04 * (top - 1), top))
    trend = "From left to right, the mean ratio goes from" if len(x) > 1 else "The mean ratio is"
    right.set_ylim(-0.04, 1.04)
    return finish(
        left,
        f"Observed in {result.ratios.shape[1]:,} runs per point; bars are 95% intervals. "
        f"{trend} {', '.join(facts)}.{cut}",
    )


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


def triangles_cooling(light_law: Law, heavy_law: Law) -> Picture:
    """Through a cooling run: the chance that a light and a heavy triangle hold their best pair."""
    (ax,) = chart(("step t", "P(triangle is optimal)"))
    settled = []
    for law, label, dashes in ((heavy_law, "heavy", "--"), (light_law, "light", "-")):
        p = law.history.p_optimal
        ax.plot(law.times, p, ls=dashes, label=f"a {label} triangle (exact)", **EXACT)
        when = (
            f"near step {number(round(law.times[np.argmax(p > 0.99)], -2))}"
            if p.max() > 0.99
            else "never"
        )
        settled.append(f"a {label} triangle {when}")
    ax.set_ylim(-0.04, 1.04)
    return finish(ax, f"The chance of being optimal passes 99% for {' and for '.join(settled)}.")


def race(results: Mapping[str, Sweep], where: str = "this graph") -> Picture:
    """The share of runs that have hit an MST by each step, for the first setting of each sweep."""
    (ax,) = chart(("step t", "share that has hit an MST"))
    facts = []
    hits = np.concatenate([result.first_optimal[0] for result in results.values()])
    for label, result, style in _series(results):
        steps, own = result.settings[0].steps, np.sort(result.first_optimal[0])
        t = np.geomspace(max(min(hits.min(), steps / 10) / 2, 1), max(steps, 2), 400)
        share = np.searchsorted(own, t, side="right") / len(own)
        ax.semilogx(t, share, lw=2, markevery=40, **style)
        facts.append(f"{label} {np.isfinite(own).mean():.0%}")
    ax.set_ylim(-0.04, 1.04)
    return finish(
        ax,
        f"On {where}, in {len(own):,} runs each: within {steps:,} steps an MST was hit, "
        f"though not always kept, by: {', '.join(facts)}.",
    )


def source(function: Callable[..., Any]) -> Markdown:
    """A function's real source, highlighted."""
    return Markdown(f"```python\n{inspect.getsource(function)}```")
