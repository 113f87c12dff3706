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
    """A lab's frame: the image, its caption, and the setting that it shows.

    A figure takes megabytes, so `picture` is kept only if the frame was requested from a cell.
    """

    png: bytes
    text: str
    values: Values
    picture: Picture | None


class Lab(Framed):
    """A figure with controls, which is drawn again whenever one of them moves.

    The functions in `sa.labs` return labs. Use `set` or `cue` to move the controls from Python, and
    `picture` to get the figure.

    A cue may give a slider any number in its range, even between two stops. If all the stops are
    integers, the number must be a whole one.

    Parameters
    ----------
    draw : callable
        Takes the controls' values as keyword arguments, and returns a `Picture`.
    crowd : callable, optional
        Turns the controls' values into the arguments of `anneal`. If it is given, a strip shows the
        final ratios of other seeds.
    **controls : ipywidgets.Widget
        The controls, under the names that `draw`, `set` and cues use.
    """

    def __init__(
        self,
        draw: Callable[..., Picture],
        crowd: Callable[[Values], Setting] | None = None,
        **controls: Any,
    ) -> None:
        self.draw, self.image = draw, widgets.HTML()
        super().__init__(controls, [self.image], crowd=crowd)

    def frame(self, values: Values, progress: Report | bool) -> Drawn:
        """Draw the figure for a setting, without showing it.

        Parameters
        ----------
        values : dict
            The value of each control, by name.
        progress : bool or callable
            Whether to show a progress bar, or a function to call with the fraction done. That
            function may raise an exception to cancel the work.

        Returns
        -------
        Drawn
            The image and its caption.
        """
        with heeding(progress):
            picture = self.draw(**values)
            return Drawn(picture.png, picture.text, values, picture if progress is True else None)

    def present(self, frame: Drawn) -> None:
        """Show an image and its caption.

        Parameters
        ----------
        frame : Drawn
            A result of `frame`.
        """
        self._picture = cache(lambda: frame.picture or self.draw(**frame.values))
        source = "data:image/png;base64," + b64encode(frame.png).decode()
        image = f'<img class="sa-figure" src="{source}" alt="{html.escape(frame.text)}">'
        self.image.value = image + as_html(frame.text)

    @property
    def picture(self) -> Picture:
        """The figure that the lab is showing, as a `Picture`."""
        return self._picture()

    def still(self) -> Picture:
        """Return the picture that stands for the lab where no kernel runs.

        Returns
        -------
        Picture
            The figure for the current setting.
        """
        return self.picture
