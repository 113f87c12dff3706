"""The explorer as single chapters need it, each with only its own controls and overlays."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets

from .... import gallery
from ....annealing import Run, anneal, plan
from ....instance import Instance
from ....schedule import freeze_factor
from ....support.errors import between
from ....support.progress import Report
from ....theory.lemmas import above_widest_gap
from ....theory.trees import heaviest_tree
from ...panels import controls
from ...panels._cues import shown_moment
from ...panels.panel import Panel, Shown, Values
from ...scenes.lemma_scenes import CheapComponentsScene, FirstScene, HeavyEdgeScene, WindowScene
from ...scenes.marks import Plot
from ...scenes.scene import Scene
from .explorer import Explorer

if TYPE_CHECKING:
    from ...stills.picture import Picture


class FirstExplorer(Explorer):
    """The explorer in plain words, with no symbol but ℓ, T₀ and T.

    Parameters
    ----------
    *args, **more
        As for `Explorer`. Its controls are ``graph``, ``ell``, ``t0`` and ``seed``.
    simple : bool
        Open with only the map, the temperature and the play button. A cue or a button then
        brings in the other parts.
    """

    default_controls = ("graph", "ell", "t0", "seed")

    def __init__(self, *args: Any, simple: bool = False, **more: Any) -> None:
        super().__init__(*args, **more)
        self._opening_view: Values = {"show": []} if simple else {}
        self._view = self._opening_view
        if simple:
            self.add_class("sa-focus")

    def _read_view(self, words: dict[str, str], values: Values) -> Values:
        return self._opening_view | super()._read_view(words, values)

    def still(self) -> Picture:
        from . import exports

        if not self._opening_view:
            return super().still()
        return exports._cued_still(self.scene, {"at": self.player.start, "show": []})

    def make_scene(self, run: Run, previous: Run | None, values: Values) -> Scene:
        return FirstScene(run, previous)


class StepExplorer(Explorer):
    """The explorer without thresholds, for meeting the algorithm."""

    default_controls = ("ell", "t0", "seed")

    def make_scene(self, run: Run, previous: Run | None, values: Values) -> Scene:
        return Scene(run, previous)


class HeavyEdgeExplorer(Explorer):
    """The heavy-edge lemma, with a slider for a. It starts at the paper's a, unless given one."""

    default_controls = ("ell", "t0", "a", "seed")
    crowded = False

    def __init__(self, *args: Any, a: float | None = None, **more: Any) -> None:
        self._a = a
        super().__init__(*args, **more)

    def more_controls(self, g: Instance, ell: float, delta: float) -> dict[str, Any]:
        a = max(freeze_factor(ell, delta), 1.5) if self._a is None else between("a", self._a, 0)
        tip = "An edge of weight w counts as frozen out once T ≤ w/a"
        return {"a": controls.Slider("a", [1.5, *range(2, 21)], a, tip)}

    def length(self, g: Instance, values: Values) -> int | None:
        """Long enough for every edge's t_w, also if a is above the paper's."""
        schedule, t_end = plan(g, values["ell"], values["t0"], values["delta"], None)
        return max(t_end, schedule.t_w(g.w_min, between("a", values["a"], 0)))

    def make_scene(self, run: Run, previous: Run | None, values: Values) -> Scene:
        return HeavyEdgeScene(run, previous, values["a"])


class CheapComponentsExplorer(Explorer):
    """The cheap-components lemma, with sliders for w and γ."""

    default_controls = ("w", "ell", "t0", "gamma", "seed")
    crowded = compares = False
    BEST = 1.0  # stands for the best γ on the slider; a real γ is always above 1

    def __init__(
        self,
        g: Instance | None = None,
        ell: float = 1e5,
        *args: Any,
        w: float | None = None,
        **more: Any,
    ) -> None:
        self._w = w
        super().__init__(gallery.clusters() if g is None else g, ell, *args, **more)

    @staticmethod
    def _weights(g: Instance) -> tuple[list[float], float]:
        """The stops for w, and the one to start from."""
        levels = sorted(set(g.weights.tolist()))
        stops = controls.log_stops(g.w_min, g.w_max) + (levels if len(levels) <= 30 else [])
        return stops, above_widest_gap(g)

    def more_controls(self, g: Instance, ell: float, delta: float) -> dict[str, Any]:
        stops, w = self._weights(g)
        w = w if self._w is None else between("The weight w", self._w, 0)
        gammas = [1.1, *controls.log_stops(1.5, 300)]
        return {
            "w": controls.Slider("w", stops, w, "Edges of at least this weight are heavy"),
            "gamma": controls.Slider(
                "γ", gammas, self.BEST, "The window lasts γ·T_base steps", {self.BEST: "best"}
            ),
        }

    def ranges(self, g: Instance) -> dict[str, tuple[list[float], float]]:
        return {**super().ranges(g), "w": self._weights(g)}

    def make_scene(self, run: Run, previous: Run | None, values: Values) -> Scene:
        return CheapComponentsScene(
            run, values["w"], None if values["gamma"] == self.BEST else values["gamma"]
        )


class WindowExplorer(Explorer):
    """A run that starts at the deadline of weight w, in the heaviest spanning tree."""

    default_controls = ("seed",)
    crowded = compares = False
    EPOCHS = 5  # it shows so many, and more if the surplus has not gone by then
    LONGEST = 100_000  # steps; with a hotter T₀ than its own, the surplus would stay for millions

    def __init__(self, g: Instance, w: float, ell: float = 1e5, **more: Any) -> None:
        self._w = between("The weight w", w, 0)
        t0 = math.nextafter(self._w / freeze_factor(ell, more.get("delta", 0.1)), 0)  # so t_w = 0
        super().__init__(g, ell, t0, **more)

    def frame(self, values: Values, progress: Report | bool) -> Scene:
        g, ell, t0, delta, _ = self._setting(values)
        steps, start = self.EPOCHS * 2 * g.m, heaviest_tree(g)
        while True:
            run = anneal(g, ell, t0, delta, steps, values["seed"], start=start, progress=progress)
            scene = WindowScene(run, self._w)
            if not scene.check.phi[-1] or steps >= min(scene.check.window[1], self.LONGEST):
                return scene
            steps *= 2


class _RatioScene(Scene):
    def plots(self) -> list[Plot]:
        return [self.quality()]


class _Half(StepExplorer):
    compares = False

    def make_scene(self, run: Run, previous: Run | None, values: Values) -> Scene:
        return _RatioScene(run)


class SideBySide(Shown):
    """Two runs on one graph, each with its own ℓ and T₀. Either player drives both.

    `start` is the share of the runs at which they open. Before the end, the verdicts are kept back.
    """

    def __init__(self, g: Instance, left: Values, right: Values, start: float = 1.0) -> None:
        self.left, self.right = (_Half(g, **{"start": start, **side}) for side in (left, right))
        super().__init__([widgets.HBox([self.left, self.right]).add_class("sa-pair")])

    def _cue_targets(self) -> list[Panel]:
        return [self.left, self.right]

    def on_paper(self) -> Picture:
        return self.still(shown_moment(self.left._view))

    def still(self, share: float | None = None) -> Picture:
        from ...stills.picture import Picture, blank
        from ...stills.scene_painter import ScenePainter, describe

        figure, texts = blank(11, 6), []
        for half, side in enumerate((self.left, self.right)):
            scene, start = side.scene.json(), side.player.start if share is None else share
            painter = ScenePainter(scene, figure=figure, half=half, secret=start < 1)
            painter.show(scene["reel"], round(start * (len(side.run.times) - 1)))
            texts.append(describe(scene, start < 1))
        return Picture(figure, "\n".join(texts))
