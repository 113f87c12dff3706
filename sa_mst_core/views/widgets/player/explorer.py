"""The explorer: controls in Python, and a player in the browser."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from .... import gallery
from ....annealing import Run, anneal, plan
from ....instance import Instance
from ....support.errors import InputError
from ....support.progress import Report
from ...panels import _cues, controls
from ...panels.framed import Framed
from ...panels.panel import Values, require_controls
from ...panels.seed_strip import Setting
from ...scenes.layout import layout
from ...scenes.lemma_scenes import scene_of
from ...scenes.scene import Scene
from .player import Player

if TYPE_CHECKING:
    from ...stills.picture import Picture


def _arguments(run: Run) -> tuple[Any, ...]:
    return run.graph, run.schedule.ell, run.schedule.t0, run.delta, run.steps, run.seed


class Explorer(Framed):
    """Move ℓ and the starting temperature T₀, and watch the edges enter, leave and freeze.

    `.run` is the run on show, `.set(ell=…)` moves controls, and `.save(path)` exports.
    `show` names the controls to offer, and `start` is the share of the run at which it opens.
    If it opens before the end, it keeps its verdict back until the reader plays to it or asks.
    """

    crowded = True  # a strip shows the final ratios of other seeds
    compares = True  # the plots show the previous run too
    default_controls: Sequence[str] = ("graph", "ell", "t0", "delta", "seed")
    _view_keys = _cues.PLAYER_KEYS

    def __init__(
        self,
        g: Instance | None = None,
        ell: float = 1e4,
        t0: float | None = None,
        seed: int = 0,
        delta: float = 0.1,
        *,
        show: Sequence[str] | None = None,
        start: float = 1.0,
    ) -> None:
        g = gallery.towns() if g is None else g
        plan(g, ell, t0, delta, 0)  # refuses bad input before any widget exists
        layout(g)
        self._graphs = {g.name: g}
        self._scene: Scene | None = None
        self._previous: Run | None = None
        self._cued = False  # a cue's picture does not depend on the run before it
        everything = {
            "graph": controls.Menu(
                options=list({**gallery.GRAPHS, g.name: g}), value=g.name, description="graph"
            ),
            "ell": controls.ell_slider(ell),
            "t0": controls.t0_slider(g, t0),
            **self.more_controls(g, ell, delta),
            "delta": controls.delta_menu(delta),
            "seed": controls.SeedButton(seed),
        }
        require_controls(show or (), everything)
        self.player = Player.within(self, start)
        visible = list(self.default_controls if show is None else show)
        crowd = self._setting if self.crowded and "seed" in visible else None
        super().__init__(everything, [self.player], visible, crowd)
        self.add_class("sa-explorer")

    def more_controls(self, g: Instance, ell: float, delta: float) -> dict[str, Any]:
        return {}

    def make_scene(self, run: Run, previous: Run | None, values: Values) -> Scene:
        return scene_of(run, previous)

    def length(self, g: Instance, values: Values) -> int | None:
        """The number of steps; None is t_end."""
        return None

    @property
    def scene(self) -> Scene:
        assert self._scene
        return self._scene

    @property
    def run(self) -> Run:
        return self.scene.run

    def graph_named(self, name: str) -> Instance:
        if name not in self._graphs:
            if name not in gallery.GRAPHS:
                raise InputError(
                    f"There is no graph {name!r}. Choose from {', '.join(gallery.GRAPHS)}."
                )
            self._graphs[name] = gallery.GRAPHS[name]()
        return self._graphs[name]

    def key(self, values: Values) -> tuple[Any, ...]:
        return super().key(values | {"graph": self.graph_named(values["graph"])})

    def _setting(self, values: Values) -> Setting:
        g = self.graph_named(values["graph"])
        schedule, steps = plan(
            g, values["ell"], values["t0"], values["delta"], self.length(g, values)
        )
        return Setting(g, schedule.ell, schedule.t0, values["delta"], steps)

    def frame(self, values: Values, progress: Report | bool) -> Scene:
        arguments = (*self._setting(values), values["seed"])
        run = self._scene and self.run  # a control such as a or w leaves the run as it is
        if not run or arguments != _arguments(run):
            run = anneal(*arguments, progress=progress)
        if callable(progress):
            progress(1)
        scene = self.make_scene(run, None, values)
        scene.facts  # noqa: B018  (reading it computes it, here on the worker)
        return scene

    def _run_before(self, frame: Scene) -> Run | None:
        if self._cued:
            return None
        if self._scene and self.compares and _arguments(self.run) != _arguments(frame.run):
            return self.run
        return self._previous

    def prepare(self, frame: Scene) -> None:
        frame.after(self._run_before(frame)).json()

    def present(self, frame: Scene) -> None:
        self._previous = self._run_before(frame)
        self._scene = frame.after(self._previous)
        self.player.show(self._scene)
        self.controls["graph"].tooltip = frame.g.about

    def ranges(self, g: Instance) -> dict[str, tuple[list[float], float]]:
        """For each slider that depends on the weights: its stops, and its value on a new graph."""
        return {"t0": (controls.t0_stops(g), g.w_max)}

    def implied(self, name: str, value: Any) -> Values:
        ranges = self.ranges(self.graph_named(value)) if name == "graph" else {}
        return {name: value} | {slider: start for slider, (_, start) in ranges.items()}

    def set(self, **values: Any) -> None:
        """Move controls from Python. `graph` is a name from the gallery, or any Instance."""
        choice = (self.values | values)["graph"]
        g = choice if isinstance(choice, Instance) else self.graph_named(choice)
        layout(g)
        known, ranges, self._cued = self._graphs, {}, False
        if "graph" in values:
            ranges = self.ranges(g)
            values = {name: value for name, (_, value) in ranges.items()} | values
        if values.get("t0", 0) is None:
            values["t0"] = g.w_max
        self._graphs = known | {g.name: g}
        try:
            super().set(**values | {"graph": g.name})
        except BaseException:
            self._graphs = known
            raise
        with self.muted():
            for name, (stops, _) in ranges.items():
                self.controls[name].offer(stops, values[name])

    def _offer_ranges(self, graph: str) -> None:
        with self.muted():
            for name, (stops, value) in self.ranges(self.graph_named(graph)).items():
                self.controls[name].offer(stops, value)

    def _moved(self, change: Any) -> None:
        if not self._muted:
            self._cued = False
            if change["owner"] is self.controls["graph"]:
                self._offer_ranges(change["new"])
        super()._moved(change)

    def _read_values(self, words: dict[str, str]) -> Values:
        """The stops of some sliders, and their opening values, depend on the cue's graph."""
        own = self._opening["graph"]
        graph = _cues.read_value("graph", words.get("graph", str(own)), self.controls["graph"])
        values = self._opening | ({} if graph == own else self.implied("graph", graph))
        ranges = self.ranges(self.graph_named(graph))
        for name, word in words.items():
            stops = [*ranges[name][0], values[name]] if name in ranges else None
            values[name] = _cues.read_value(name, word, self.controls[name], stops)
        return values

    def _read_view(self, words: dict[str, str], values: Values) -> Values:
        return _cues.player_view(words, self.graph_named(values["graph"]), self._visible())

    def _take_cue(self, cue: _cues.Cue, token: object) -> None:
        self._cued = True
        if cue.values["graph"] != self.values["graph"]:
            self._offer_ranges(cue.values["graph"])
        super()._take_cue(cue, token)

    def still(self) -> Picture:
        return self.player.still()

    def on_paper(self) -> Picture:
        from . import exports

        return exports._cued_still(self.scene, self._view)

    def save(self, path: str | os.PathLike[str], t: int | None = None) -> None:
        """Save what is on show as .html, .gif, .png, .svg or .pdf."""
        from . import exports

        exports.export(self.scene, path, t)
