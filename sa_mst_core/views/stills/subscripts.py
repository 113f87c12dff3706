"""Real subscripts in matplotlib's text, without mathtext, whose parser is not thread-safe."""

import math
import re
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import FixedFormatter

from ...support.moved import finder
from ..style import SUBSCRIPTED

VERBATIM = "_verbatim"  # marks a text that holds a user's words, which get no subscripts


class _Lowering:
    """A wrapper for a renderer that draws each subscript in a line smaller and lower."""

    def __init__(self, renderer: Any) -> None:
        self._renderer = renderer

    def __getattr__(self, name: str) -> Any:
        return getattr(self._renderer, name)

    def draw_text(
        self, gc: Any, x: float, y: float, line: str, font: Any, angle: float, **_: Any
    ) -> None:
        renderer, small = self._renderer, font.copy()
        small.set_size(0.75 * font.get_size_in_points())
        cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
        up, along = -1 if renderer.flipy() else 1, 0.0

        def width(text: str, font: Any) -> float:  # the bars keep the spaces at its ends
            measure = renderer.get_text_width_height_descent
            return float(measure(f"|{text}|", font, False)[0] - measure("||", font, False)[0])

        for k, piece in enumerate(re.sub(SUBSCRIPTED, "\\1\0\\2\0", line).split("\0")):
            face = small if k % 2 else font
            drop = k % 2 * renderer.points_to_pixels(0.2 * font.get_size_in_points())
            start = along + width(piece[: len(piece) - len(piece.lstrip())], face)
            if piece.strip():
                place = x + start * cos + drop * sin, y + up * (start * sin - drop * cos)
                renderer.draw_text(gc, *place, piece.strip(), face, angle)
            along += width(piece, face)


class SubscriptFigure(Figure):
    """A figure whose texts draw t_w, n_w and the like with a subscript."""

    def draw(self, renderer: Any) -> None:
        """Draw the figure with the subscripted texts hidden, and then draw those in pieces."""
        texts = [*self.texts, *(text for legend in self.legends for text in legend.texts)]
        for ax in self.axes:
            texts += [*ax.texts, ax.xaxis.label, ax.yaxis.label]
            texts += getattr(ax.get_legend(), "texts", ())
            if isinstance(ax.xaxis.get_major_formatter(), FixedFormatter):
                texts += ax.get_xticklabels()
        ours = (text for text in texts if text.get_label() != VERBATIM)
        lowered = [text for text in ours if re.search(SUBSCRIPTED, text.get_text())]
        try:
            for text in lowered:
                text.set_alpha(0)
            super().draw(renderer)
        finally:
            for text in lowered:
                text.set_alpha(None)
        for text in lowered:
            text.draw(_Lowering(renderer))  # type: ignore[arg-type]


__getattr__ = finder(__name__)  # for what has moved since a release
