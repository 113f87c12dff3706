"""The base class of explorers and labs, which compute one frame for each setting and cache it."""

import threading
from collections import OrderedDict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from time import monotonic
from typing import Any

from ...support.errors import InputError
from ...support.progress import Report
from .controls import Menu, SeedButton, Slider
from .panel import Panel, Values
from .seed_strip import Crowd, Setting, Strip
from .work_ahead import AHEAD, Job

RECENT = 4  # a panel caches this many frames, plus two for each control and one for each cue
PATIENCE = 3  # seconds; work ahead gives up on a frame that takes longer


@dataclass(frozen=True)
class _Early:
    """A job that computes a frame ahead of time. Jobs for the same frame compare equal."""

    panel: "Framed"
    setting: tuple[Any, ...]

    def __call__(self, report: Report) -> None:
        deadline = monotonic() + PATIENCE

        def within_reason(share: float) -> None:
            report(share)
            if monotonic() > deadline:
                raise TimeoutError

        self.panel.prepare(self.panel.frame_for(dict(self.setting), within_reason))


class Framed(Panel):
    """A panel whose content, called a frame, depends only on the values of its controls.

    While the panel is on the screen, the frames for its cues and for the neighbouring stops of its
    controls are computed in the background. The site records the frames of many settings. A
    subclass implements `frame` and `present`.

    Parameters
    ----------
    controls, body, visible
        As for `Panel`.
    crowd : callable, optional
        Turns the controls' values into the arguments of `anneal`. If it is given, a strip above the
        body shows the final ratios of other seeds.
    """

    def __init__(
        self,
        controls: dict[str, Any],
        body: list[Any],
        visible: list[str] | None = None,
        crowd: Callable[[Values], Setting] | None = None,
    ) -> None:
        self._frames: OrderedDict[tuple[Any, ...], Any] = OrderedDict()
        self._keeping, self._in_view = threading.Lock(), False
        self._shown: Values = {}
        self._expected: list[Values] = []  # the settings of the cues, the likeliest first
        self._setting_of, self._crowd = crowd, lru_cache(maxsize=2 * RECENT)(Crowd)
        self.strip = Strip().add_class("sa-seeds") if crowd else None
        if self.strip:
            self.strip.on_msg(self._heard_strip)
        super().__init__(controls, [self.strip, *body] if self.strip else body, visible)

    def frame(self, values: Values, progress: Report | bool) -> Any:
        """Compute the frame for a setting. This changes nothing, so any thread may call it.

        Parameters
        ----------
        values : dict
            The value of each control, by name.
        progress : bool or callable
            Whether to show a progress bar, or a function to call with the fraction done. That
            function may raise an exception to cancel the work.

        Returns
        -------
        object
            The frame, in the form that `present` takes.
        """
        raise NotImplementedError

    def present(self, frame: Any) -> None:
        """Show a frame.

        Parameters
        ----------
        frame : object
            A result of `frame`.
        """
        raise NotImplementedError

    def prepare(self, frame: Any) -> None:
        """Do the slow part of `present` in advance. By default, there is nothing to do.

        Parameters
        ----------
        frame : object
            A frame that may be shown next.
        """

    def implied(self, name: str, value: Any) -> Values:
        """Return all the values that change when one control is moved.

        Parameters
        ----------
        name : str
            The name of the control.
        value : object
            Its new value.

        Returns
        -------
        dict
            The new values, by name. By default, only that control changes.
        """
        return {name: value}

    def key(self, values: Values) -> tuple[Any, ...]:
        """Return the key under which the frame for a setting is cached.

        Parameters
        ----------
        values : dict
            The value of each control, by name.

        Returns
        -------
        tuple
            The pairs of name and value.
        """
        return tuple(values.items())

    def frame_for(self, values: Values, progress: Report | bool) -> Any:
        """Return the frame for a setting from the cache, and compute it first if necessary.

        Parameters
        ----------
        values : dict
            The value of each control, by name.
        progress : bool or callable
            Whether to show a progress bar, or a function to call with the fraction done. That
            function may raise an exception to cancel the work.

        Returns
        -------
        object
            The frame.
        """
        key = self.key(values)
        if (frame := self._frames.get(key)) is None:
            frame = self.frame(values, progress)
        with self._keeping:
            self._frames[key] = frame
            self._frames.move_to_end(key)
            cued = set(map(self.key, self._expected))
            spare = [other for other in self._frames if other not in cued]
            for old in spare[: -(RECENT + 2 * len(self.controls))]:
                del self._frames[old]
        return frame

    def crowd(self, values: Values) -> Crowd | None:
        """Return the runs with other seeds that the strip shows for a setting.

        Parameters
        ----------
        values : dict
            The value of each control, by name.

        Returns
        -------
        Crowd or None
            The final ratios that are known so far. It is None if the panel has no strip, or if the
            runs would take too long.
        """
        crowd = self._crowd(self._setting_of(values)) if self._setting_of else None
        return crowd if crowd and crowd.size else None

    def update(self, values: Values, progress: Report | bool) -> None:
        """Show the frame for a setting, and plan which frames to compute ahead.

        Parameters
        ----------
        values : dict
            The value of each control, by name.
        progress : bool or callable
            Whether to show a progress bar, or a function to call with the fraction done. That
            function may raise an exception to cancel the work.
        """
        self.present(self.frame_for(values, progress))
        moved = [name for name in self._shown if self._shown[name] != values[name]]
        back, self._shown = self._shown, values
        if self.strip:
            self.strip.show(self.crowd(values), values["seed"])
        if self._in_view:
            self._plan(moved, back)

    def seen(self) -> None:
        """Start to compute frames ahead. The page calls this when the panel comes into view."""
        self._in_view = True
        self._plan([], {})

    def _expect(self, cues: list[str]) -> None:
        settings = {}
        for text in cues:
            with suppress(InputError):  # the error is shown if the reader follows that cue
                values = self._read_cue(str(text)).values
                settings[self.key(values)] = values
        self._expected = list(settings.values())
        self.seen()

    def _heard_strip(self, _: Any, message: Values, buffers: Any) -> None:
        """Open the seed that was clicked, or compute ahead the one that is pointed at."""
        if "seed" in message:
            self.controls["seed"].value = message["seed"]
        else:
            self._plan([], {}, self._early(self._shown | {"seed": message["pointed"]}))

    def _early(self, values: Values) -> Job:
        return _Early(self, tuple(values.items()))

    def _plan(self, moved: list[str], back: Values, *first: Job) -> None:
        """Plan the work ahead, the likeliest next move first.

        After `first` come the next stop of each control that `moved`, in the direction away
        from its value in `back`; then the cues, with the strip of seeds after the first two;
        and then all other neighbours.
        """
        values, crowd = self._shown, self.crowd(self._shown)
        onward: list[Job] = [*first]
        others: list[Job] = []
        for name, control in self.controls.items():
            if isinstance(control, Slider | Menu | SeedButton) and control.layout.display != "none":
                for value in control.neighbours(values[name]):
                    job = self._early(values | self.implied(name, value))
                    (onward if name in moved and value != back[name] else others).append(job)

        def fill_strip(report: Report) -> None:
            if crowd and self.strip:
                crowd.grow(values["seed"], report)
                with self._busy:
                    if self._shown is values:
                        self.strip.show(crowd, values["seed"])

        cued = [self._early(v) for v in self._expected if self.key(v) not in self._frames]
        jobs = [*onward, *cued[:2], fill_strip, *cued[2:], *others]
        AHEAD.plan(self, [] if self._closed else jobs)

    def early_job(self) -> object:
        """Return the job of work ahead that would compute the frame for the current setting.

        Returns
        -------
        callable
            The job. If an equal one is already running, the panel waits for its result.
        """
        return self._early(self.values)

    def close(self) -> None:
        """Close the panel, cancel its work, and free its cached frames."""
        if getattr(self, "comm", None) is not None:
            self._closed = True
            AHEAD.plan(self, [])
            self._frames.clear()
            self._crowd.cache_clear()
        super().close()
