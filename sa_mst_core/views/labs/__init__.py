"""Figures with sliders. Each function returns a widget.

Each chapter has one module here. Its `LABS` become `sa.labs.*`, and its `FIGURES` `sa.figures.*`.
"""

from collections.abc import Callable
from importlib import import_module
from pkgutil import iter_modules
from typing import TYPE_CHECKING, Any


def collect(table: str) -> dict[str, Callable[..., Any]]:
    """The functions that the chapters list under this name."""
    modules = (import_module(f".{module.name}", __name__) for module in iter_modules(__path__))
    return {name: f for module in modules for name, f in getattr(module, table, {}).items()}


globals().update(collect("LABS"))
if TYPE_CHECKING:

    def __getattr__(name: str) -> Callable[..., Any]: ...
