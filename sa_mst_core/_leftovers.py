"""Leftovers: functions that the course no longer needs, kept only because they were released.

Nothing in the package imports this module. `support/moved.py` serves each function under the path
that it had in its release. The functions import what they need when they are called, so that an
old path does not load matplotlib by itself.
"""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def collector_at_rest() -> Iterator[bool]:
    """Pause garbage collection, on all threads, for this block. Yield whether it was enabled."""
    if collecting := gc.isenabled():
        gc.disable()
    try:
        yield collecting
    finally:
        if collecting:
            gc.enable()


loading = collector_at_rest


def set_subscripts(figure: Any) -> None:
    """Make an ordinary matplotlib figure draw t_w, n_w and the like with subscripts."""
    from matplotlib.figure import Figure

    from .views.stills.subscripts import SubscriptFigure

    if type(figure) is Figure:
        figure.__class__ = SubscriptFigure


def collect(table: str) -> dict[str, Callable[..., Any]]:
    """Return the functions of `sa.labs` (for "LABS") or `sa.figures` (for "FIGURES"), by name."""
    from .views import figures, labs

    names = vars({"LABS": labs, "FIGURES": figures}[table])
    return {name: names[name] for name in names["__all__"] if callable(names[name])}
