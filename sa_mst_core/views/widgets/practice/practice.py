"""`practice`: a chapter's tasks. The page marks them, from the answers and reasons it is sent."""

import json
import textwrap

import anywidget
import traitlets

from ....support.progress import Report
from ....teaching.tasks import Task, make_task, titles
from ...panels.controls import Menu, SeedButton
from ...panels.framed import Framed
from ...panels.panel import Values
from ...scenes.marks import Json
from ...scenes.task_scene import task_scene
from ...stills.picture import Picture, blank, words
from ...stills.scene_painter import board_picture
from ...web import bundles


class Asking(anywidget.AnyWidget):
    _esm = bundles.bundle("practice.mjs")
    _css = bundles.CSS
    task = traitlets.Unicode().tag(sync=True)  # JSON


class Practice(Framed):
    """`.task` is the task on show, and `.set(kind=…, seed=…)` picks another."""

    def __init__(self, chapter: int, seed: int = 0) -> None:
        self.view, button = Asking(), SeedButton(seed)
        button.tooltip = "Another task of this kind"
        self.view.on_msg(lambda *_: button.click())
        kinds = Menu(options=titles(chapter), description="task")
        super().__init__({"kind": kinds, "seed": button}, [self.view])

    @property
    def task(self) -> Task:
        return make_task(self.values["kind"], self.values["seed"])

    def frame(self, values: Values, progress: Report | bool) -> Json:
        return task_scene(make_task(values["kind"], values["seed"]))

    def present(self, frame: Json) -> None:
        self._scene, self.view.task = frame, json.dumps(frame)

    def still(self) -> Picture:
        scene = self._scene
        if "board" in scene:
            return board_picture(scene["board"], scene["looks"], scene["question"])
        figure, lines = blank(9.6, 4.3), [f"•  {line['text']}" for line in scene["lines"]]
        words(figure, 0.02, 0.96, textwrap.fill(scene["question"], 100), va="top", weight="bold")
        words(figure, 0.02, 0.8, "\n".join(lines), va="top", linespacing=2)
        return Picture(figure, "\n".join([scene["question"], *lines]))


def practice(chapter: int, seed: int = 0) -> Practice:
    """Tasks on fresh graphs for this chapter: it asks, marks, explains, and offers another."""
    return Practice(chapter, seed)
