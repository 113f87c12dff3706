"""The spanning-tree puzzle: the reader flips the bits."""

import json
from typing import Any

import anywidget
import ipywidgets as widgets
import numpy as np
import traitlets

from ..errors import whole
from ..instance import Instance
from ..progress import Report
from . import assets
from .paint import board_picture
from .panel import Panel, Values
from .picture import Picture
from .scene import board
from .style import Look, number


class Clickable(anywidget.AnyWidget):
    _esm = assets.PUZZLE_JS + "\nexport default { render };"
    _css = assets.CSS
    scene = traitlets.Unicode().tag(sync=True)  # JSON


class TreePuzzle(Panel):
    """Click edges on and off, and see x and f(x). `.x` is the current edge set."""

    def __init__(self, g: Instance, downhill: bool = True) -> None:
        self.g, self.view = g, Clickable()
        self.view.on_msg(lambda _, request, buffers: self.flip(request["flip"]))
        self._reset()
        controls = {
            "downhill": widgets.Checkbox(downhill, description="never raise f", indent=False),
            "reveal": widgets.Checkbox(False, description="show the MST", indent=False),
        }
        super().__init__(controls, [self.view])
        self.again = widgets.Button(description="↻ start again")
        self.again.on_click(lambda _: self.restart())
        self.children[0].children += (self.again,)

    def _reset(self) -> None:
        self.x = np.ones(self.g.m, bool)
        self._refused: dict[int, Look] = {}
        self._why = "Click an edge, or its bit, to flip it."

    def restart(self) -> None:
        self._reset()
        self.set()

    def flip(self, i: int) -> None:
        """Flip bit i, unless that would raise f and the rule forbids it."""
        g, i = self.g, whole("The edge number", i, 0, self.g.m - 1)
        y = self.x.copy()
        y[i] = not y[i]
        before, after = g.objective(self.x), g.objective(y)
        move = f"{'Adding' if y[i] else 'Removing'} {g.edge_name(i)}"
        self._refused = {}
        self._why = f"{move} took f from {number(before, 6)} to {number(after, 6)}."
        if self.values["downhill"] and after > before:
            self._refused = {i: Look.REFUSED_ENTRY if y[i] else Look.REFUSED_EXIT}
            self._why = (
                f"Refused. {move} would raise f from {number(before, 6)} to {number(after, 6)}."
            )
        else:
            self.x = y
        self.set()

    def _status(self) -> str:
        g, f = self.g, self.g.objective(self.x)
        state = f"{self.x.sum()} edges, with a cycle"
        if f == np.inf:
            state = "not connected"
        elif g.is_optimal(self.x):
            state = "a minimum spanning tree. Well done!"
        elif self.x.sum() == g.n - 1:
            state = "a spanning tree, but not the lightest. Every single flip raises f."
        return f"f(x) = {number(f, 6)} (best possible: {number(g.mst_weight, 6)}): {state}"

    def update(self, values: Values, progress: Report | bool) -> None:
        g = self.g
        self.scene: dict[str, Any] = {
            "board": board(g, [Look.IN, Look.OUT], g.mst if values["reveal"] else None),
            "looks": [
                self._refused.get(i, Look.IN if on else Look.OUT) for i, on in enumerate(self.x)
            ],
            "x": self.x.tolist(),
            "tips": [
                f"bit {i}: edge {g.edge_name(i)}, weight {number(w, 6)}"
                for i, w in enumerate(g.weights)
            ],
            "status": self._status(),
            "why": self._why,
        }
        self.view.scene = json.dumps(self.scene)

    def still(self) -> Picture:
        bits = "".join(str(int(bit)) for bit in self.x)
        return board_picture(
            self.scene["board"], self.scene["looks"], f"x = {bits}.  {self._status()}"
        )
