"""The explorer: controls in Python, and a player in the browser."""

import json
import os
from base64 import b64encode
from collections.abc import Sequence
from itertools import count
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets

from .. import gallery
from ..annealing import Run, anneal, plan
from ..errors import InputError
from ..instance import Instance
from ..progress import Report
from . import assets, controls, exports
from .layout import layout
from .lemma_scenes import scene_of
from .panel import Panel, Values, require_controls
from .picture import Picture
from .scene import Scene

_scene_ids = count()


class Player(anywidget.AnyWidget):
    _esm = assets.PLAYER_JS + "\nexport default { render };"
    _css = assets.CSS
    scene = traitlets.Unicode().tag(sync=True)  # JSON
    start = traitlets.Float(1).tag(sync=True)  # the share of the run at which it opens

    def close(self) -> None:
        self.unobserve_all("scene")  # what follows is no new run
        # The page keeps a closed widget's last two states, so make both of them small.
        self.scene = "null"
        self.scene = ""
        super().close()


class Explorer(Panel):
    """Move ℓ and the starting temperature T₀, and watch the edges enter, leave and freeze.

    `.run` is the run on show, `.set(ell=…)` moves controls, and `.save(path)` exports.
    `show` names the controls to offer, and `start` is the share of the run at which it opens.
    """

    default_controls: Sequence[str] = ("graph", "ell", "t0", "delta", "seed")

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
        self._setting: tuple[Any, ...] = ()  # the arguments of the run on show
        self._scene: Scene | None = None
        self._previous: Run | None = None
        everything = {
            "graph": widgets.Dropdown(
                options=list({**gallery.GRAPHS, g.name: g}), value=g.name, description="graph"
            ),
            "ell": controls.ell_slider(ell),
            "t0": controls.t0_slider(g, t0),
            **self.more_controls(g, ell, delta),
            "delta": controls.delta_menu(delta),
            "seed": controls.SeedButton(seed),
        }
        require_controls(show or (), everything)
        self.player = Player(start=min(max(start, 0), 1))
        self.player.on_msg(self._asked)
        super().__init__(
            everything, [self.player], list(self.default_controls if show is None else show)
        )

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

    def update(self, values: Values, progress: Report | bool) -> None:
        g = self.graph_named(values["graph"])
        steps = self.length(g, values)
        setting = (g, values["ell"], values["t0"], values["delta"], steps, values["seed"])
        if setting == self._setting:
            run, previous = self.run, self._previous
        else:
            run, previous = anneal(*setting, progress=progress), self.run if self._scene else None
        scene, scene_id = self.make_scene(run, previous, values), next(_scene_ids)
        text = json.dumps({**scene.json(), "id": scene_id}, separators=(",", ":"), allow_nan=False)
        self._scene, self._scene_id, self._setting, self._previous = (
            scene,
            scene_id,
            setting,
            previous,
        )
        self.player.scene = text
        self.controls["graph"].tooltip = g.about

    def ranges(self, g: Instance) -> dict[str, tuple[list[float], float]]:
        """For each slider that depends on the weights: its stops, and its value on a new graph."""
        return {"t0": (controls.t0_stops(g), g.w_max)}

    def set(self, **values: Any) -> None:
        """Move controls from Python. `graph` is a name from the gallery, or any Instance."""
        choice = (self.values | values)["graph"]
        g = choice if isinstance(choice, Instance) else self.graph_named(choice)
        layout(g)
        self._graphs[g.name], ranges = g, {}
        if "graph" in values:
            ranges = self.ranges(g)
            values = {name: value for name, (_, value) in ranges.items()} | values
        if values.get("t0", 0) is None:
            values["t0"] = g.w_max
        super().set(**values | {"graph": g.name})
        with self.muted():
            for name, (stops, _) in ranges.items():
                self.controls[name].offer(stops, values[name])

    def _moved(self, change: Any) -> None:
        if change["owner"] is self.controls["graph"] and not self._muted:
            with self.muted():
                for name, (stops, value) in self.ranges(self.graph_named(change["new"])).items():
                    self.controls[name].offer(stops, value)
        super()._moved(change)

    def _asked(self, _: Any, request: Values, buffers: Any) -> None:
        scene, answer = self.scene, {"viewer": request["viewer"]}

        def send_steps(report: Report) -> None:
            if request["scene"] == self._scene_id:
                reel = self.scene.steps_around(request["steps"])
                self.player.send({**answer, "scene": request["scene"], "reel": reel})

        def send_file(report: Report) -> None:
            kind = request["save"]
            data = exports.encode(
                scene, kind, min(request["t"], scene.run.steps), request["view"], report
            )
            self.player.send(
                {**answer, "name": f"annealing.{kind}", "file": b64encode(data).decode()}
            )

        self.in_background(send_file if "save" in request else send_steps, "Drawing")

    def still(self) -> Picture:
        times = self.run.times
        return exports.still(self.scene, int(times[round(self.player.start * (len(times) - 1))]))

    def save(self, path: str | os.PathLike[str], t: int | None = None) -> None:
        """Save what is on show as .html, .gif, .png, .svg or .pdf."""
        exports.export(self.scene, path, t)
