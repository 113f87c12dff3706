"""The parts from which the proof's pictures are put together: graphs, plots, notes and brackets.

A series whose label starts with an underscore has no entry in the legend, since a note names it.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...instance import Bits, Instance
from ..scenes.scene import board
from ..style import ISLAND, STROKES, Look, Stroke, light
from .legends import key_of
from .picture import blank, labelled
from .scene_painter import BoardPainter

# Left, bottom, width and height, as fractions of the figure.
Box = tuple[float, float, float, float]
HEAVY_EDGE = Stroke("heavy", "ink", 5.5, inside=True)
CHEAP_EDGE = Stroke("cheap", "entered", 2.6, inside=True)
BETWEEN = Stroke("neither", "out", 2, (4, 3))
RULED_OUT: dict[str, Any] = {
    "facecolor": light("alarm") + "14",
    "edgecolor": light("alarm") + "50",
    "hatch": "//",
    "lw": 0,
}


def canvas() -> Figure:
    """Return an empty figure of the same size as a `chart`, to be completed by `finish`."""
    return blank(9.6, 4.3)


def plot(figure: Figure, box: Box, x: str, y: str) -> Axes:
    """Add axes with the labels x and y to a figure."""
    return labelled(figure.add_axes(box), x, y)


def stroke(look: Look, label: str) -> Stroke:
    return STROKES[look]._replace(label=label)


def graph(
    figure: Figure,
    box: Box,
    g: Instance,
    layers: Sequence[tuple[Stroke, Any]],
    islands: Bits | None = None,
    weights: Any = True,
    title: str = "",
) -> BoardPainter:
    """Draw a small graph without vertex names into a box of the figure.

    Each layer is a stroke and the edges to draw with it, and overrides the layers before it. The
    edges in `islands` are shaded as cheap components. `weights` says which edges show their weight:
    all, none, or those of a mask.
    """
    looks, panel = np.zeros(g.m, int), board(g, [], islands, ISLAND._replace(width=24))
    for k, (_, edges) in enumerate(layers):
        looks[edges] = len(Look) + k
    shown = np.broadcast_to(weights, g.m)
    panel |= {
        "strokes": panel["strokes"] + [style._asdict() for style, _ in layers],
        "weights": [text if on else "" for text, on in zip(panel["weights"], shown, strict=False)],
        "names": [],
        "nameSpots": [],
        "namesInside": False,
        "halos": islands is not None,
    }
    painter = BoardPainter(figure.add_axes(box), panel)
    painter.paint(looks)
    keys = [panel["strokes"][look] for look in np.unique(looks[looks > 0])]
    for key in keys if islands is None else [*keys, panel["under"]]:
        painter.ax.add_line(key_of(key)).set_label(key["label"])
    note(painter.ax, 0.5, 1.02, title, transform=painter.ax.transAxes, va="bottom", weight="bold")
    return painter


def note(ax: Axes, x: float, y: float, text: str, colour: str = "ink", **style: Any) -> None:
    """Write a label at a point of a plot."""
    style = {"ha": "center", "va": "center", "fontsize": 11.5, "zorder": 8, **style}
    ax.text(x, y, text, color=light(colour), parse_math=False, **style)


def bracket(ax: Axes, xs: Any, ys: Any, name: str, colour: str = "ink") -> None:
    """Draw a line with a bar at each end, to mark the distance between two points."""
    xs, ys = np.broadcast_to(xs, 2), np.broadcast_to(ys, 2)
    style: dict[str, Any] = {"marker": "_" if xs[0] == xs[1] else "|", "ms": 9, "mew": 1.6}
    ax.plot(xs, ys, color=light(colour), lw=1.6, label=f"_{name}", clip_on=False, zorder=7, **style)
