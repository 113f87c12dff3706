"""Simulated annealing on the minimum spanning tree problem, after Doerr, Rajabi and Witt.

>>> import sa_mst_core as sa
>>> sa.anneal(sa.gallery.towns(), ell=1e4).is_tree
True
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .loading import loading

with loading():
    from . import gallery, rivals
    from .annealing import Outcome, Run, anneal, simulated_annealing
    from .errors import InputError
    from .exercises import check
    from .experiments import Sweep, rate, sweep
    from .instance import Instance
    from .schedule import Schedule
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
    from .theory.lemmas import (
        check_cheap_components,
        check_heavy_edges,
        check_ranks,
        coldest_entry,
    )
    from .theory.trees import heaviest_tree, spanning_trees

if TYPE_CHECKING:
    from .readers import parse_graph, read_graph, readings
    from .views import figures, labs
    from .views.chapter_explorers import (
        CheapComponentsExplorer,
        FirstExplorer,
        HeavyEdgeExplorer,
        SideBySide,
        StepExplorer,
        WindowExplorer,
    )
    from .views.editor import GraphEditor
    from .views.explorer import Explorer
    from .views.exports import export
    from .views.island_puzzle import IslandPuzzle
    from .views.loader import GraphLoader
    from .views.practice import practice
    from .views.puzzle import TreePuzzle
    from .views.watching import watch

# These names load on first use, so that nobody waits for a library that they do not need.
_LAZY = {
    "CheapComponentsExplorer": "views.chapter_explorers",
    "Explorer": "views.explorer",
    "FirstExplorer": "views.chapter_explorers",
    "GraphEditor": "views.editor",
    "GraphLoader": "views.loader",
    "HeavyEdgeExplorer": "views.chapter_explorers",
    "IslandPuzzle": "views.island_puzzle",
    "SideBySide": "views.chapter_explorers",
    "StepExplorer": "views.chapter_explorers",
    "TreePuzzle": "views.puzzle",
    "WindowExplorer": "views.chapter_explorers",
    "export": "views.exports",
    "figures": "views.figures",
    "labs": "views.labs",
    "parse_graph": "readers",
    "practice": "views.practice",
    "read_graph": "readers",
    "readers": "readers",
    "readings": "readers",
    "watch": "views.watching",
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
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    with loading():
        module = import_module(f".{_LAZY[name]}", __name__)
    globals()[name] = getattr(module, name, module)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
