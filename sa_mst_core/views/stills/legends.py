"""How matplotlib draws the player's strokes, and their legend."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..scenes.marks import Json
from ..style import light

POINT = 0.8  # printer's points per pixel of the player
MARKERS = {"diamond": "D", "circle": "o", "cross": "x"}


def dashes(style: Json) -> Any:
    """Return a stroke's dashes as a matplotlib line style, which measures them in line widths."""
    return (0, tuple(d / style["width"] for d in style["dash"])) if style.get("dash") else "solid"


def key_of(style: Json) -> Any:
    """Return the artist that represents a stroke or a mark in a legend."""
    colour, kind = to_rgba(light(style["colour"]), style.get("opacity", 1)), style.get("kind")
    if kind == "area":
        return Patch(facecolor=colour, edgecolor="none")
    if kind in MARKERS:
        return Line2D([], [], color=colour, marker=MARKERS[kind], ls="", ms=5, mew=1)
    width = min(style["width"], 10) * POINT
    return Line2D([], [], color=colour, lw=width, ls=dashes(style), solid_capstyle="butt")


def legend(parent: Axes | Figure, keys: list[Json], columns: int = 0, **place: Any) -> Any:
    if keys:
        return parent.legend(
            list(map(key_of, keys)), [key["label"] for key in keys], ncols=columns or len(keys),
            frameon=False, fontsize=9.5, labelcolor=light("muted"), handlelength=1.6,
            handletextpad=0.4, columnspacing=1, borderaxespad=0, borderpad=0.2,
            labelspacing=0.2, **place,
        )  # fmt: skip
    return None
