"""A run as a scene: everything that the player or matplotlib needs, with no mathematics left."""

from typing import Any

import numpy as np

from ..annealing import Run, Step
from ..instance import Bits, Floats, Instance, Ints
from ..theory.lemmas import notice
from .layout import layout
from .marks import Json, Plot, pack
from .style import MST, STROKES, Look, Stroke, number, whole_ticks

LANES = 48  # a plot has room for this many edges
NEWS = 5  # an edge counts as "just" entered or left for this many frames


def board(g: Instance, legend: list[Look], underlay: Bits | None, under: Stroke = MST) -> Json:
    """The graph panel, apart from each edge's current look."""
    keys = [STROKES[look] for look in legend] + [under] * (underlay is not None)
    return {
        **layout(g),
        "underlay": [] if underlay is None else np.flatnonzero(underlay).tolist(),
        "under": under._asdict(),
        "strokes": [STROKES[look]._asdict() for look in Look],
        "legend": [stroke._asdict() for stroke in keys],
    }


class Scene:
    """The graph, the temperature against the raw weights, and the ratio.

    The scenes in `lemma_scenes.py` add the paper's thresholds to it.
    """

    legend: tuple[Look, ...] = (Look.IN, Look.OUT, Look.ENTERED, Look.LEFT, Look.REFUSED_ENTRY)

    def __init__(self, run: Run, previous: Run | None = None) -> None:
        self.run, self.g = run, run.graph
        self.previous = previous if previous and previous.graph is run.graph else None
        self.t_w = np.full(self.g.m, np.inf)  # when each edge is frozen out
        self.broken: tuple[str, ...] = ()

    def json(self) -> Json:
        run, plots = self.run, self.plots()
        ticks = whole_ticks(run.steps)
        ell, t0 = number(run.schedule.ell), number(run.schedule.t0)
        return {
            "title": f"{self.g.name}: ℓ = {ell}, T₀ = {t0}, δ = {run.delta:g}, seed {run.seed}",
            "status": self.status(),
            "notice": notice(self.broken),
            "board": self.board(),
            "tips": [self.tip(i) for i in range(self.g.m)],
            "byWeight": np.argsort(self.g.weights, kind="stable").tolist(),
            "plots": [plot.json() for plot in plots],
            "ticks": [(t / max(run.steps, 1), number(t)) for t in ticks],
            "reel": self._frames(),
        }

    def status(self) -> str:
        run = self.run
        if run.steps == 0:
            return "0 steps: T₀ is so low that every edge is frozen out from the start"
        shape = "an MST" if run.is_optimal else "a tree" if run.is_tree else "not a tree"
        return f"{run.steps:,} steps, ending at ratio {_ratio(run.ratio)} ({shape})"

    def board(self) -> Json:
        return board(self.g, list(self.legend), self.g.mst)

    def tip(self, i: int) -> str:
        entry = self.run.last_entry[i]
        history = f"last entered in step {entry:,}" if entry >= 0 else "never re-entered"
        return f"{self.g.edge_name(i)}: w = {number(self.g.weights[i], 6)}, {history}"

    def readout(self, t: int, x: Bits, ratio: float) -> list[str]:
        return [
            f"t = {t:,}",
            f"T = {number(self.run.schedule.temperature(t))}",
            f"ratio {_ratio(ratio)}",
        ]

    def looks(self, times: Ints, states: Bits, entered: Bits, left: Bits) -> Ints:
        cases = [entered, states, left, times[:, None] >= self.t_w]
        return np.select(cases, [Look.ENTERED, Look.IN, Look.LEFT, Look.FROZEN], Look.OUT)

    def plots(self) -> list[Plot]:
        plot = self.cooling(self.g.weights)
        plot.view("T(t) and each weight w")
        return [plot, self.quality()]

    def cooling(self, levels: Floats, reach: tuple[float, ...] = ()) -> Plot:
        """The falling temperature, and one lane per edge that is solid while the edge is in."""
        run, g = self.run, self.g
        ends = [run.schedule.t0, run.schedule.temperature(run.steps)]
        span = [float(levels.min()), float(levels.max()), *ends, *reach]
        plot = Plot(run.steps, max(min(span) / 1.2, 1e-300), min(max(span) * 1.2, 1e300))
        plot.lanes = plot.y(levels).round(4).tolist()
        shown = self.shown_lanes()
        until = np.minimum(self.t_w[shown], run.steps)
        plot.lines(np.c_[0 * until, until], levels[shown, None], "out", 0.6, opacity=0.7)

        grades = np.ceil(run.shares[:, shown].T * 4).astype(int)  # 0 only if never in
        for grade in range(1, 5):
            edges = np.diff(np.pad(grades == grade, ((0, 0), (1, 1))).astype(int))
            (lane, start), (_, stop) = np.nonzero(edges > 0), np.nonzero(edges < 0)
            label = "in" if grade == 4 else None
            plot.lines(
                np.c_[run.times[start], run.times[stop]],
                levels[shown][lane, None],
                "solution",
                2.4 if g.m <= 32 else 1.5,
                opacity=(0.2, 0.42, 0.68, 1)[grade - 1],
                label=label,
            )
        if self.previous:
            old = self.previous
            t = np.linspace(0, min(old.steps, run.steps), 200)
            heat = np.array([old.schedule.temperature(step) for step in t.tolist()])
            inside = (heat >= plot.low) & (heat <= plot.high)
            plot.lines(t[inside], heat[inside], "muted", 1.2, opacity=0.55)
        plot.lines([0, run.steps], ends, "temperature", 2.5)
        return plot

    def shown_lanes(self) -> Ints:
        """All edges, or on a large graph an even spread of them by weight."""
        order = np.argsort(self.g.weights, kind="stable")
        ranks = np.geomspace(1, self.g.m, LANES) if self.g.m > LANES else np.arange(self.g.m) + 1
        return np.take(order, np.unique(ranks.round().astype(int) - 1)).astype(np.int64)

    def quality(self) -> Plot:
        run, old = self.run, self.previous
        top = max(float(run.ratios.max()), 1.1)
        plot = Plot(run.steps, top**-0.07, top**1.06)
        plot.lines([0, run.steps], 1, "mst", 5)
        if old:
            seen = old.times <= run.steps
            label = f"previous run (ended at {_ratio(old.ratio)})"
            plot.lines(old.times[seen], old.ratios[seen], "muted", 1.2, opacity=0.55, label=label)
        plot.lines(run.times, run.ratios, "solution", 1.6)
        plot.view("ratio f(x)/OPT")
        return plot

    def _frames(self) -> Json:
        """The run's snapshots. A flip is news only if the edge had kept still for a whole frame."""
        run = self.run
        shares = np.vstack([run.states[:1], run.shares])
        recent = np.lib.stride_tricks.sliding_window_view(
            np.pad(shares, ((NEWS - 1, 0), (0, 0)), "edge"), NEWS, axis=0
        )
        sparse = not layout(self.g)["dense"]  # on a dense graph, news would drown the picture
        entered = run.states & (recent.min(axis=2) == 0) & sparse
        left = ~run.states & (recent.max(axis=2) == 1) & sparse
        looks = self.looks(run.times, run.states, entered, left)
        return self._reel(run.times, run.states, looks, shares)

    def steps_around(self, t: int) -> Json:
        """A reel with every single state near step t, each with the reason that led to it."""
        run, reach = self.run, 40 if self.g.m < 500 else 8
        first = max(min(t, run.steps) - reach, 1)
        steps = list(run.replay(first - 1, min(t + 2 * reach, run.steps)))
        times = np.array([step.t + 1 for step in steps], np.int64)
        states = np.array([step.x for step in steps]).reshape(-1, self.g.m)
        quiet = np.zeros_like(states)
        looks = self.looks(times, states, quiet, quiet)
        for row, step in zip(looks, steps, strict=True):
            refused = Look.REFUSED_EXIT if step.x[step.edge] else Look.REFUSED_ENTRY
            done = Look.ENTERED if step.x[step.edge] else Look.LEFT
            row[step.edge] = done if step.accepted else refused
        return {**self._reel(times, states, looks, states), "why": [self.why(s) for s in steps]}

    def why(self, step: Step) -> str:
        w = number(self.g.weights[step.edge], 6)
        edge = f"{self.g.edge_name(step.edge)} (w = {w})"
        if step.x[step.edge] == step.accepted:
            temperature = number(self.run.schedule.temperature(step.t))
            chance = f"e^(−{w}/{temperature}) = {number(step.chance, 2)}"
            reason = f"add {edge}? f rises, so the chance is {chance}"
        elif step.accepted:
            reason = f"remove {edge}? It lies on a cycle, so f falls"
        else:
            reason = f"remove {edge}? That would disconnect the graph, so f = ∞"
        return (
            f"{step.t:,} → {step.t + 1:,}: {reason}. {'Accepted' if step.accepted else 'Rejected'}."
        )

    def _reel(self, times: Ints, states: Bits, looks: Ints, shares: Any) -> Json:
        ratios = (states * self.g.weights).sum(axis=1) / self.g.mst_weight
        rows = zip(times.tolist(), states, ratios.tolist(), strict=True)
        return {
            "t": times.tolist(),
            "look": pack(looks),
            "share": pack(np.round(255.0 * shares)),
            "readout": [self.readout(*row) for row in rows],
        }


def _ratio(ratio: float) -> str:
    return f"{ratio:.3f}" if ratio < 10 else number(ratio)
