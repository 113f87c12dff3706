"""The Python side of the player. It sends scenes, and answers requests for steps and files."""

from __future__ import annotations

import json
from base64 import b64encode
from itertools import count
from typing import TYPE_CHECKING

import anywidget
import traitlets

from ....support.errors import InputError
from ....support.progress import Report
from ...panels.panel import Panel, Values
from ...scenes.scene import Scene
from ...web import bundles

if TYPE_CHECKING:
    from ...stills.picture import Picture

_scene_ids = count()


class Player(anywidget.AnyWidget):
    """The widget that plays a scene in the browser."""

    _esm = bundles.bundle("player.mjs")
    _css = bundles.CSS
    scene = traitlets.Unicode().tag(sync=True)  # JSON
    start = traitlets.Float(1).tag(sync=True)  # the fraction of the run at which it opens

    @classmethod
    def within(cls, panel: Panel, start: float) -> Player:
        """Create a player whose requests are answered on a worker thread of the panel."""
        player = cls(start=min(max(start, 0), 1))
        player.on_msg(lambda _, request, buffers: player._answer(request, panel))
        return player

    def still(self) -> Picture:
        """Return a picture of the moment at which the player opens."""
        from . import exports  # imported late, because loading matplotlib is slow

        scene, times = self._on_show[0], self._on_show[0].run.times
        t = int(times[round(self.start * (len(times) - 1))])
        return exports.still(scene, t, secret=self.start < 1)

    def show(self, scene: Scene) -> None:
        """Send a scene to the browser, with an id by which later requests refer to it."""
        data = {**scene.json(), "id": next(_scene_ids)}
        self._on_show = scene, data["id"]
        self.scene = json.dumps(data, separators=(",", ":"), allow_nan=False)

    def _answer(self, request: Values, panel: Panel) -> None:
        (scene, scene_id), viewer = self._on_show, {"viewer": request["viewer"]}

        def send_reel(report: Report) -> None:
            kind = "steps" if "steps" in request else "changes"
            answer = {**viewer, "scene": scene_id, "kind": kind}
            if request["scene"] == scene_id:
                around = scene.steps_around if kind == "steps" else scene.moves_around
                try:
                    self.send({**answer, "reel": around(request[kind])})
                except InputError as error:
                    self.send({**answer, "refusal": str(error)})

        def send_file(report: Report) -> None:
            from . import exports

            kind, t = request["save"], min(request["t"], scene.run.steps)
            data = exports.encode(scene, kind, t, request["view"], report)
            self.send({**viewer, "name": f"annealing.{kind}", "file": b64encode(data).decode()})

        panel.in_background(send_file if "save" in request else send_reel, "Drawing")

    def close(self) -> None:
        """Close the widget, and free its scene in both the kernel and the page."""
        self.unobserve_all("scene")  # emptying the scene below must not count as a new run
        # The page keeps a closed widget's last two states, so make both of them small.
        self.scene = "null"
        self.scene = ""
        if hasattr(self, "_on_show"):  # IPython's history may keep this widget alive
            self._on_show[0].shed()
        super().close()
