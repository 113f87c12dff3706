"""Simulated annealing on the minimum spanning tree problem, after Doerr, Rajabi and Witt.

>>> import sa_mst_core as sa
>>> sa.anneal(sa.gallery.towns(), ell=1e4).is_tree
True
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import gallery
from .annealing import Outcome, Run, anneal, simulated_annealing
from .instance import Instance
from .schedule import Schedule
from .searches import rivals
from .searches.sweeps import Sweep, rate, sweep
from .support._version import __version__ as __version__
from .support.errors import InputError
from .support.moved import finder
from .teaching.exercises import check
from .theory._ring import ring_success
from .theory.bounds import (
    Bounds,
    heavy_edge_failure,
    separated_steps,
    separation,
    smallest_ell,
    theorem4_ell,
    wegener_steps,
)
from .theory.drift import drift_mean, drift_time
from .theory.exact import Law, equilibrium, exact_law, triangle_laws
from .theory.islands import Islands, Role
from .theory.lemmas import check_cheap_components, check_heavy_edges, check_ranks, coldest_entry
from .theory.trees import heaviest_tree, spanning_trees

if TYPE_CHECKING:
    from .readers import parse_graph, read_graph, readings
    from .views import figures, labs
    from .views.widgets.editor.editor import GraphEditor
    from .views.widgets.loader.loader import GraphLoader
    from .views.widgets.player.chapter_explorers import (
        CheapComponentsExplorer,
        FirstExplorer,
        HeavyEdgeExplorer,
        SideBySide,
        StepExplorer,
        WindowExplorer,
    )
    from .views.widgets.player.explorer import Explorer
    from .views.widgets.player.exports import export
    from .views.widgets.player.watching import watch
    from .views.widgets.practice.practice import practice
    from .views.widgets.puzzles.island_puzzle import IslandPuzzle
    from .views.widgets.puzzles.puzzle import TreePuzzle

# These names are imported on first use, because the libraries behind them are slow to load.
_LAZY = {
    "CheapComponentsExplorer": "views.widgets.player.chapter_explorers",
    "Explorer": "views.widgets.player.explorer",
    "FirstExplorer": "views.widgets.player.chapter_explorers",
    "GraphEditor": "views.widgets.editor.editor",
    "GraphLoader": "views.widgets.loader.loader",
    "HeavyEdgeExplorer": "views.widgets.player.chapter_explorers",
    "IslandPuzzle": "views.widgets.puzzles.island_puzzle",
    "SideBySide": "views.widgets.player.chapter_explorers",
    "StepExplorer": "views.widgets.player.chapter_explorers",
    "TreePuzzle": "views.widgets.puzzles.puzzle",
    "WindowExplorer": "views.widgets.player.chapter_explorers",
    "export": "views.widgets.player.exports",
    "figures": "views.figures",
    "labs": "views.labs",
    "parse_graph": "readers",
    "practice": "views.widgets.practice.practice",
    "read_graph": "readers",
    "readers": "readers",
    "readings": "readers",
    "watch": "views.widgets.player.watching",
}

__all__ = [
    "Bounds",
    "CheapComponentsExplorer",
    "Explorer",
    "FirstExplorer",
    "GraphEditor",
    "GraphLoader",
    "HeavyEdgeExplorer",
    "InputError",
    "Instance",
    "IslandPuzzle",
    "Islands",
    "Law",
    "Outcome",
    "Role",
    "Run",
    "Schedule",
    "SideBySide",
    "StepExplorer",
    "Sweep",
    "TreePuzzle",
    "WindowExplorer",
    "anneal",
    "check",
    "check_cheap_components",
    "check_heavy_edges",
    "check_ranks",
    "coldest_entry",
    "drift_mean",
    "drift_time",
    "equilibrium",
    "exact_law",
    "export",
    "figures",
    "gallery",
    "heaviest_tree",
    "heavy_edge_failure",
    "labs",
    "parse_graph", "practice",
    "rate",
    "read_graph",
    "readings",
    "ring_success",
    "rivals",
    "separated_steps",
    "separation",
    "simulated_annealing",
    "smallest_ell",
    "spanning_trees",
    "sweep",
    "theorem4_ell",
    "triangle_laws",
    "watch",
    "wegener_steps",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        return finder(__name__)(name)
    module = import_module(f".{_LAZY[name]}", __name__)
    globals()[name] = getattr(module, name, module)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
