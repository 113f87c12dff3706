"""Module paths and names of earlier releases, and where they are now.

A path that is gone gets a stand-in in `sys.modules`, which loads nothing until it is used. A module
that is still there, but has lost names or submodules, ends with `__getattr__ = finder(__name__)`.
"""

import sys
from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import Any

PACKAGE = "sa_mst_core"
STILL_THERE = ("cli", "searches", "theory.lemmas")
MOVED = {  # a released path: the modules that now have its names
    "cli": "publish.chapters publish.editions publish.scroll",
    "compiled": "engine.compiled",
    "errors": "support.errors",
    "exercises": "teaching.exercises",
    "experiments": "searches.sweeps",
    "kernel": "engine.kernel",
    "loading": "support.loading",
    "marking": "teaching.marking",
    "progress": "support.progress",
    "rivals": "searches.rivals",
    "searches": "searches.own",
    "theory.lemmas": "theory.islands",
    "traces": "searches.traces",
    "views.ahead": "views.panels.work_ahead",
    "views.assets": "views.web.bundles",
    "views.chapter_explorers": "views.widgets.player.chapter_explorers",
    "views.controls": "views.panels.controls",
    "views.crowd": "views.panels.seed_strip",
    "views.drawing": "views.widgets.editor.model",
    "views.editor": "views.widgets.editor.editor",
    "views.explorer": "views.widgets.player.explorer",
    "views.exports": "views.widgets.player.exports",
    "views.frames": "views.panels.framed views.panels.lab",
    "views.labs.chapter_01_the_problem": "views.chapters.chapter_01_the_problem",
    "views.labs.chapter_02_simulated_annealing": "views.chapters.chapter_02_simulated_annealing",
    "views.labs.chapter_03_heavy_edges": "views.chapters.chapter_03_heavy_edges",
    "views.labs.chapter_04_cheap_components": "views.chapters.chapter_04_cheap_components",
    "views.labs.chapter_05_the_guarantee": "views.chapters.chapter_05_the_guarantee",
    "views.labs.chapter_06_approximation_scheme": "views.chapters.chapter_06_approximation_scheme",
    "views.labs.chapter_07_separated_weights": "views.chapters.chapter_07_separated_weights",
    "views.labs.chapter_08_why_cool": "views.chapters.chapter_08_why_cool",
    "views.labs.chapter_10_workshop": "views.chapters.chapter_10_workshop",
    "views.labs.series": "views.stills.series",
    "views.lanes": "views.scenes.lanes",
    "views.layout": "views.scenes.layout",
    "views.lemma_scenes": "views.scenes.lemma_scenes",
    "views.loader": "views.widgets.loader.loader",
    "views.marks": "views.scenes.marks",
    "views.paint": "views.stills.scene_painter",
    "views.paint_plot": "views.stills.plot_painter",
    "views.panel": "views.panels.panel views.panels.lab",
    "views.pens": "views.stills.legends",
    "views.picture": "views.stills.picture",
    "views.player": "views.widgets.player.player",
    "views.puzzle": "views.widgets.puzzles.puzzle",
    "views.reading_cards": "views.widgets.loader.reading_cards",
    "views.scene": "views.scenes.scene",
    "views.story": "views.scenes.story",
    "views.subscripts": "views.stills.subscripts",
    "views.trace_scene": "views.scenes.trace_scene",
    "views.watching": "views.widgets.player.watching",
}


def _homes(path: str) -> list[ModuleType]:
    now = MOVED.get(path.removeprefix(f"{PACKAGE}."), "")
    return [import_module(f"{PACKAGE}.{home}") for home in now.split()]


def _home(path: str, name: str) -> ModuleType:
    """Tools that look through all modules ask for special names, which must load nothing."""
    for home in [] if name.startswith("__") else _homes(path):
        if hasattr(home, name):
            return home
    raise AttributeError(f"module {path!r} has no attribute {name!r}")


def finder(path: str) -> Callable[[str], Any]:
    """The `__getattr__` that gives this module the submodules and the names that it once had."""

    def find(name: str) -> Any:
        inner = f"{path}.{name}"
        if any(f"{PACKAGE}.{old}.".startswith(f"{inner}.") for old in MOVED):
            return import_module(inner)
        return getattr(_home(path, name), name)

    return find


class _StandIn(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return [name for name in dir(self) if name[0] != "_"]
        return getattr(_home(self.__name__, name), name)

    def __setattr__(self, name: str, value: Any) -> None:
        try:
            setattr(_home(self.__name__, name), name, value)
        except AttributeError:
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return [name for home in _homes(self.__name__) for name in dir(home)]


for _path in (f"{PACKAGE}.{path}" for path in MOVED if path not in STILL_THERE):
    sys.modules[_path] = _StandIn(_path)
