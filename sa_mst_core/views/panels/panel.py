"""The base classes of all widgets. They handle controls, cues, background work and stills."""

from __future__ import annotations

import html
import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from time import monotonic
from typing import TYPE_CHECKING, Any

import anywidget
import ipywidgets as widgets
from IPython.core.getipython import get_ipython
from IPython.display import display
from tqdm import tqdm

from ...support.errors import InputError
from ...support.progress import Report
from ..web import bundles
from . import _cues
from .controls import Slider
from .work_ahead import AHEAD

if TYPE_CHECKING:
    from ..stills.picture import Picture

Values = dict[str, Any]
STILL_HINT = "A still: run the cell to bring it to life"
# For each cell's id: the id of its latest execution, and the widgets that it created.
_by_cell: dict[str, tuple[str, list[Shown]]] = {}


def say(text: str, error: bool = False, share: float | None = None) -> str:
    """Return a message as HTML, with a progress bar if `share`, the fraction done, is given."""
    bar = "" if share is None else f'<progress value="{share:.3f}"></progress>'
    kind = '"sa-say sa-error" role="alert"' if error else '"sa-say"'
    return f"<div class={kind}>{html.escape(text)}{bar}</div>"


def explain(error: Exception) -> str:
    """Return an error's message for the reader. An unexpected error is named by its type too."""
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


def require_controls(names: Iterable[str], controls: Values) -> None:
    """Raise an InputError if one of the names is not that of a control."""
    if unknown := set(names) - controls.keys():
        raise InputError(
            f"There is no control {min(unknown)!r}. Choose from {', '.join(controls)}."
        )


def dispose(widget: widgets.Widget) -> None:
    """Close a widget with its children, layout and style, which ipywidgets would keep alive."""
    parts = [
        *getattr(widget, "children", ()),
        getattr(widget, "layout", None),
        getattr(widget, "style", None),
    ]
    (widgets.Widget.close if isinstance(widget, Shown) else type(widget).close)(widget)
    for part in parts:
        if isinstance(part, Shown):
            part.close()
        elif isinstance(part, widgets.Widget):
            dispose(part)


def _running_cell() -> tuple[str, str] | None:
    """Return the ids of the running cell and of this execution, or None in a batch run."""
    request = getattr(get_ipython(), "parent_header", None) or {}
    cell = request.get("metadata", {}).get("cellId")
    return (cell, request["header"]["msg_id"]) if cell else None


class Styles(anywidget.AnyWidget):
    """A helper widget in each panel that loads the CSS, relays cues and reports a busy kernel."""

    _esm = bundles.bundle("presence.mjs")
    _css = bundles.CSS


class Shown(widgets.VBox):
    """A widget that saves a still in its output, and that closes when its cell runs again.

    Parameters
    ----------
    children : list of ipywidgets.Widget
        The parts of the widget, from top to bottom.
    """

    def __init__(self, children: list[widgets.Widget]) -> None:
        super().__init__(children)
        if running := _running_cell():
            cell, execution = running
            if _by_cell.get(cell, ("",))[0] != execution:
                for old in _by_cell.pop(cell, ("", []))[1]:
                    old.close()
            _by_cell.setdefault(cell, (execution, []))[1].append(self)

    def still(self) -> Picture:
        """Return the picture that stands for the widget where no kernel runs.

        Returns
        -------
        Picture
            The figure with its caption.
        """
        raise NotImplementedError

    def on_paper(self) -> Picture:
        """Return the picture for a printed page.

        Returns
        -------
        Picture
            The still, unless a subclass chooses another picture.
        """
        return self.still()

    def _cue_targets(self) -> list[Panel]:
        """Return the panels that a cue for this widget sets."""
        return []

    def cue(self, text: str) -> None:
        """Apply a cue from Python, as a click on its link would, and wait for the picture.

        Parameters
        ----------
        text : str
            The link's target, such as ``"#set:ell=1e6,a=7"``. Controls that it does not name
            return to their opening values.
        """
        if not self._cue_targets():
            raise InputError("This widget takes no cues. Put the cue beside a lab or an explorer.")
        for panel, cue in [(panel, panel._read_cue(text)) for panel in self._cue_targets()]:
            panel._take_cue(cue, True)
            panel.wait()
            if panel.error:
                raise InputError(panel.error)

    def close(self) -> None:
        """Close the widget and all its parts."""
        if getattr(self, "comm", None) is not None:
            dispose(self)
            for _, siblings in list(_by_cell.values()):
                siblings[:] = [widget for widget in siblings if widget is not self]

    def _repr_mimebundle_(self, **kwargs: Any) -> Any:
        view = super()._repr_mimebundle_(**kwargs)
        if "VOILA_REQUEST_URL" in os.environ:  # a lecture is never saved, so it needs no still
            return view, {}
        data, metadata = self.still().as_output(STILL_HINT)
        metadata["image/png"]["panel"] = bool(self._cue_targets())  # cues look for this mark
        return view | data, metadata

    def _ipython_display_(self) -> None:
        """Show the first widget of a kernel at once, and add its still to the output afterwards.

        Loading matplotlib and drawing the still first would nearly double the reader's wait.
        """
        for panel in self._cue_targets():  # the cell may have moved a control before showing it
            panel._opening = panel.values
        if "matplotlib" in sys.modules or not _running_cell():
            raise NotImplementedError  # this tells IPython to use `_repr_mimebundle_`
        output = display(super()._repr_mimebundle_(), raw=True, display_id=True)
        data, metadata = self._repr_mimebundle_()
        output.update(data, metadata=metadata, raw=True)


class Panel(Shown):
    """A row of controls above a body. A subclass implements `update` to redraw the body.

    When the reader moves a control, the body is updated on a worker thread. A newer setting cancels
    the work for an older one, and an error appears as a message in the panel.

    Parameters
    ----------
    controls : dict
        The widgets that have a `value`, under the names that `set` and cues use.
    body : list of ipywidgets.Widget
        What to show below the controls.
    visible : list of str, optional
        The names of the controls to show. The default is all of them.

    Attributes
    ----------
    error : str
        The message of the last update if it failed, and otherwise empty.
    """

    _view_keys: tuple[str, ...] = ()  # what a cue may name, besides the controls

    def __init__(
        self, controls: dict[str, Any], body: list[Any], visible: list[str] | None = None
    ) -> None:
        self.controls, self.error = controls, ""
        self._ticket = 0  # counts the reader's requests; work for an older one is cancelled
        self._closed = False  # closing the panel cancels all its work
        self._muted = False  # while this is true, moving a control starts no work
        self._busy = threading.Lock()  # one piece of work at a time may change the body
        self._workers: list[threading.Thread] = []
        # A cue resets the controls that it does not name to these values.
        self._opening = self.values
        self._view: Values = {}  # what the last cue said about the player or the puzzle
        self.message = widgets.HTML().add_class("sa-message")
        for name, control in controls.items():
            control.add_class(f"sa-control-{name}").observe(self._moved, "value")
            if visible is not None and name not in visible:
                control.layout.display = "none"
        row = widgets.HBox(list(controls.values())).add_class("sa-controls")
        self._presence = Styles().add_class("sa-presence")
        self._presence.on_msg(self._heard)
        super().__init__([row, self.message, *body, self._presence])
        self.add_class("sa-panel")
        try:
            self.update(self.values, True)
        except BaseException:
            self.close()
            raise

    def update(self, values: Values, progress: Report | bool) -> None:
        """Redraw the body for a setting.

        Parameters
        ----------
        values : dict
            The value of each control, by name.
        progress : bool or callable
            Whether to show a progress bar, or a function to call with the fraction done. That
            function may raise an exception to cancel the work.
        """
        raise NotImplementedError

    def seen(self) -> None:
        """React when the panel comes into view in a browser. By default, do nothing."""

    def _heard(self, _: Any, message: Values, buffers: Any) -> None:
        """Handle a message from presence.js. Answering a ping shows that Python is free."""
        if "seen" in message:
            self.seen()
        elif "cue" in message:
            self._answer_cue(message)
        elif "cues" in message:
            self._expect(message["cues"])
        else:
            self._presence.send({"pong": True})

    def _visible(self) -> Values:
        return {name: c for name, c in self.controls.items() if c.layout.display != "none"}

    def _cue_targets(self) -> list[Panel]:
        return [child for child in self.children if isinstance(child, Panel)] or [self]

    def _read_cue(self, text: str) -> _cues.Cue:
        """Check a cue against this panel, and complete it with the opening values."""
        words = _cues.parse(text)
        require_controls(words, dict.fromkeys([*self._visible(), *self._view_keys]))
        values = self._read_values({n: word for n, word in words.items() if n in self.controls})
        return _cues.Cue(values, self._read_view(words, values))

    def _read_values(self, words: dict[str, str]) -> Values:
        named = {n: _cues.read_value(n, word, self.controls[n]) for n, word in words.items()}
        return self._opening | named

    def _read_view(self, words: dict[str, str], values: Values) -> Values:
        """Return what a cue says about the body, such as a player's moment. See `_view_keys`."""
        return {}

    def _expect(self, cues: list[str]) -> None:
        """Take note of the cues that the reader may follow next. By default, ignore them."""

    def _take_cue(self, cue: _cues.Cue, token: object) -> None:
        """Start to show a cue. When the picture is ready, the page gets `token` and the view."""

        def work(report: Report) -> None:
            try:
                self.update(self.values, report)
            finally:
                self._presence.send({"token": token, "view": cue.view})

        self._view = cue.view
        self.move_quietly(cue.values)
        self._ticket += 1
        self.in_background(work, "Computing", self._ticket)

    def _answer_cue(self, request: Values) -> None:
        try:
            self._take_cue(self._read_cue(str(request["cue"])), request["token"])
        except InputError as error:
            self._presence.send({"token": request["token"], "refusal": str(error)})

    @property
    def values(self) -> Values:
        """The current value of each control, by name."""
        return {name: control.value for name, control in self.controls.items()}

    def set(self, **values: Any) -> None:
        """Move controls from Python, and return when the picture is ready.

        Parameters
        ----------
        **values
            The new values, under the names of their controls. A slider also takes a value that is
            not one of its stops.

        Raises
        ------
        InputError
            If there is no such control, or a value is refused. Nothing changes in that case.
        """
        require_controls(values, self.controls)
        self._ticket += 1
        with AHEAD.aside(), self._busy:
            self.update({**self.values, **values}, True)  # bad values stop here, and change nothing
            self.move_quietly(values)
            self.message.value = self.error = ""

    @contextmanager
    def muted(self) -> Iterator[None]:
        """Open a `with` block in which moving a control does not update the panel.

        Yields
        ------
        None
            The block gets no value.
        """
        before, self._muted = self._muted, True
        try:
            yield
        finally:
            self._muted = before

    def move_quietly(self, values: Values) -> None:
        """Move controls without updating the panel.

        Parameters
        ----------
        values : dict
            The new values, by name. A slider or a menu gains any value that it does not yet offer.
        """
        with self.muted():
            for name, value in values.items():
                control = self.controls[name]
                if isinstance(control, Slider):
                    control.offer(control.stops, value)
                elif isinstance(control, widgets.Dropdown) and value not in control.options:
                    control.options = [*control.options, value]
                control.value = value

    def wait(self) -> None:
        """Wait until the picture matches the controls."""
        for worker in self._workers:
            worker.join()

    def close(self) -> None:
        """Close the panel and cancel its work."""
        self._closed = True
        super().close()

    def _moved(self, change: Any) -> None:
        if not self._muted:
            self._ticket += 1
            self.in_background(
                lambda report: self.update(self.values, report), "Computing", self._ticket
            )

    def early_job(self) -> object:
        """Return the job of work ahead that would compute the current setting, if there is one.

        Returns
        -------
        callable or None
            None, unless a subclass works ahead.
        """
        return None

    def in_background(
        self, work: Callable[[Report], None], title: str, ticket: int | None = None
    ) -> None:
        """Run a function on a worker thread, and show its progress or its error in the panel.

        A panel runs only one such function at a time.

        Parameters
        ----------
        work : callable
            The function. It receives another function, to be called with the fraction done.
        title : str
            The word beside the progress bar, such as "Computing".
        ticket : int, optional
            The number of the reader's request that this work answers. A newer request cancels the
            work. Without a ticket, only closing the panel cancels it.
        """
        begun = shown_at = monotonic()

        def report(share: float) -> None:
            nonlocal shown_at
            if self._closed or ticket not in (None, self._ticket):
                raise CancelledError
            if monotonic() - shown_at > 0.2:
                shown_at = monotonic()
                text, spent = (
                    f"{title}… {share:.0%}" if share < 1 else f"{title}…",
                    shown_at - begun,
                )
                if spent > 1 > share > 0:
                    text += f", {tqdm.format_interval(spent * (1 - share) / share)} to go"
                self.message.value = say(text, share=share)

        def job() -> None:
            with AHEAD.aside(unless=self.early_job()), self._busy:
                try:
                    report(0)
                    work(report)
                    self.message.value = self.error = ""
                except CancelledError:
                    pass
                except Exception as error:  # on a thread, an uncaught error would only be logged
                    self.error = explain(error)
                    self.message.value = say(self.error, error=True)

        self._workers = [w for w in self._workers if w.is_alive()] + [
            threading.Thread(target=job, daemon=True)
        ]
        self._workers[-1].start()
