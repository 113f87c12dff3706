"""A lab: controls above a matplotlib figure that is drawn anew for each setting."""

import html
from base64 import b64encode
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import ipywidgets as widgets

from ...support.progress import Report
from ..stills._captions import as_html
from ..stills.picture import Picture, heeding
from .framed import Framed
from .panel import Values
from .seed_strip import Setting


class Drawn(NamedTuple):
    """A lab's frame. Its figure takes megabytes, so it stays only if a cell has asked for it."""

    png: bytes
    text: str
    values: Values
    picture: Picture | None


class Lab(Framed):
    """Controls above a figure. `draw` takes the controls' values by name and returns a Picture."""

    def __init__(
        self,
        draw: Callable[..., Picture],
        crowd: Callable[[Values], Setting] | None = None,
        **controls: Any,
    ) -> None:
        self.draw, self.image = draw, widgets.HTML()
        super().__init__(controls, [self.image], crowd=crowd)

    def frame(self, values: Values, progress: Report | bool) -> Drawn:
        with heeding(progress):
            picture = self.draw(**values)
            return Drawn(picture.png, picture.text, values, picture if progress is True else None)

    def present(self, frame: Drawn) -> None:
        self._picture = cache(lambda: frame.picture or self.draw(**frame.values))
        source = "data:image/png;base64," + b64encode(frame.png).decode()
        image = f'<img class="sa-figure" src="{source}" alt="{html.escape(frame.text)}">'
        self.image.value = image + as_html(frame.text)

    @property
    def picture(self) -> Picture:
        """The figure on show."""
        return self._picture()

    def still(self) -> Picture:
        return self.picture
