"""Panels that are functions from a setting to a frame: the explorers and the labs."""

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

RECENT = 4  # a panel keeps so many frames, and two more for each control, and one for each cue
PATIENCE = 3  # seconds; a frame that takes longer is made only when it is asked for


@dataclass(frozen=True)
class _Early:
    """The job of making a frame ahead. Two for the same frame are equal."""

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
    """A panel that is a function from a setting to a frame.

    While a browser shows it, the frames of its cues and of the neighbouring stops are made ahead.
    The site records the frames of many settings. With `crowd`, a strip shows how other seeds end.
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
        """What this setting shows. It changes nothing, and any thread may call it."""
        raise NotImplementedError

    def present(self, frame: Any) -> None:
        raise NotImplementedError

    def prepare(self, frame: Any) -> None:
        """Do ahead what `present` would have to do, if this frame came next."""

    def implied(self, name: str, value: Any) -> Values:
        """All that changes when one control moves."""
        return {name: value}

    def key(self, values: Values) -> tuple[Any, ...]:
        return tuple(values.items())

    def frame_for(self, values: Values, progress: Report | bool) -> Any:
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
        crowd = self._crowd(self._setting_of(values)) if self._setting_of else None
        return crowd if crowd and crowd.size else None

    def update(self, values: Values, progress: Report | bool) -> None:
        self.present(self.frame_for(values, progress))
        moved = [name for name in self._shown if self._shown[name] != values[name]]
        back, self._shown = self._shown, values
        if self.strip:
            self.strip.show(self.crowd(values), values["seed"])
        if self._in_view:
            self._plan(moved, back)

    def seen(self) -> None:
        self._in_view = True
        self._plan([], {})

    def _expect(self, cues: list[str]) -> None:
        settings = {}
        for text in cues:
            with suppress(InputError):  # the reader gets the message on following that cue
                values = self._read_cue(str(text)).values
                settings[self.key(values)] = values
        self._expected = list(settings.values())
        self.seen()

    def _heard_strip(self, _: Any, message: Values, buffers: Any) -> None:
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
        return self._early(self.values)

    def close(self) -> None:
        if getattr(self, "comm", None) is not None:
            self._closed = True
            AHEAD.plan(self, [])
            self._frames.clear()
            self._crowd.cache_clear()
        super().close()
