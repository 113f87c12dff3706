"""Figures that look the same under the style sheets that come with matplotlib, except "classic".

matplotlib takes every default from its global `rcParams`. Changing those, even for a moment, would
disturb a cell that draws on another thread. So these classes pass the defaults explicitly, for the
settings that those style sheets change. Other settings, such as `font.weight` or `lines.linestyle`,
still affect the figures.
"""

from collections.abc import Callable
from typing import Any

from matplotlib import rcParamsDefault
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import Collection, LineCollection
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text

from ..style import light
from .subscripts import SubscriptFigure

DEFAULT: Any = rcParamsDefault
LINE = {
    name: DEFAULT[f"lines.{name}"]
    for name in ("linewidth", "markersize", "markeredgewidth", "solid_capstyle", "dash_capstyle")
}
TICKS: dict[str, Any] = {"direction": "out", "length": 3.5, "width": 0.8, "pad": 3.5}
GRID: dict[str, Any] = {
    "linestyle": "-",
    "linewidth": 0.8,
    "alpha": 1,
    "solid_capstyle": "projecting",
}
SIDES: dict[str, Any] = {"bottom": True, "left": True, "top": False, "right": False}
LEGEND = {
    name: DEFAULT[f"legend.{name}"]
    for name in (
        "numpoints", "markerscale", "borderpad", "labelspacing", "handlelength", "handleheight",
        "handletextpad", "borderaxespad", "columnspacing",
    )
} | {"labelcolor": light("ink"), "shadow": False}  # fmt: skip


def _with_defaults(name: str, kind: type[Artist], **defaults: Any) -> Callable[..., Any]:
    """Return a version of the method of Axes with this name that has other default arguments."""

    def method(self: Axes, *arguments: Any, **style: Any) -> Any:
        return getattr(Axes, name)(self, *arguments, **defaults | normalize_kwargs(style, kind))

    return method


class PlainAxes(Axes):
    """Axes whose lines, ticks and legend ignore the current matplotlib style."""

    plot = _with_defaults("plot", Line2D, **LINE)
    axhline = _with_defaults("axhline", Line2D, **LINE)
    axvline = _with_defaults("axvline", Line2D, **LINE)
    axline = _with_defaults("axline", Line2D, **LINE)
    errorbar = _with_defaults("errorbar", Line2D, **LINE, capsize=0)
    vlines = _with_defaults("vlines", LineCollection, linewidth=1.5)
    fill_between = _with_defaults("fill_between", Collection, linewidth=1)
    bar = _with_defaults("bar", Patch, edgecolor="none", linewidth=1)
    legend = _with_defaults("legend", Legend, **LEGEND)

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.set(facecolor=light("paper"), xmargin=0.05, ymargin=0.05)
        self.spines[:].set(visible=True, linewidth=0.8)
        self.grid(False, which="both")
        self.minorticks_off()
        self.tick_params(**TICKS, **SIDES, **{f"grid_{key}": value for key, value in GRID.items()})
        for axis in (self.xaxis, self.yaxis):
            axis.labelpad = 4
            axis.label.set_fontweight("normal")


class PlainFigure(SubscriptFigure):
    """A figure that uses `PlainAxes`, and whose fonts ignore the current matplotlib style."""

    def add_axes(self, *arguments: Any, **options: Any) -> Any:
        return super().add_axes(*arguments, axes_class=PlainAxes, **options)

    def add_subplot(self, *arguments: Any, **options: Any) -> Any:
        return super().add_subplot(*arguments, axes_class=PlainAxes, **options)

    def legend(self, *arguments: Any, **options: Any) -> Any:
        legend = super().legend(*arguments, **LEGEND | options)
        shown = arguments[0] if len(arguments) == 2 else options.get("handles", ())
        for artist, key in zip(shown, legend.legend_handles, strict=False):
            if isinstance(artist, Patch) and isinstance(key, Line2D):  # the key of a step curve
                key.set_solid_capstyle(LINE["solid_capstyle"])
        return legend

    def draw(self, renderer: Any) -> None:
        """Reset the fonts and the path effects, which only a style can have changed, and draw."""
        artists = self.findobj()
        boxes = [text.get_bbox_patch() for text in artists if isinstance(text, Text)]
        for artist in [*artists, *filter(None, boxes)]:
            artist.set_path_effects([])
            artist.set_sketch_params(None)
            if isinstance(artist, Text):
                fixed = artist.get_fontfamily() in (["monospace"], ["DejaVu Sans Mono"])
                artist.set_fontfamily("DejaVu Sans Mono" if fixed else "DejaVu Sans")
                artist.set_usetex(False)
        super().draw(renderer)
