"""A plot against time, as plain marks in the unit square that either painter can draw."""

import math
from base64 import b64decode, b64encode
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..style import log_ticks, number, whole_ticks

Json = dict[str, Any]
FULL = 65535  # lines are sent as 16-bit coordinates, in which this stands for 1


def pack(values: ArrayLike, kind: str = "u1") -> str:
    """Encode an array as base64, with the NumPy type `kind`."""
    return b64encode(np.asarray(values).astype(kind).tobytes()).decode()


def unpack(text: str, kind: str = "u1") -> Any:
    return np.frombuffer(b64decode(text), kind)


def points_of(mark: Json) -> Any:
    """Return a mark's points as an array, and unpack them if necessary."""
    if "packed" in mark:
        return unpack(mark["packed"], "<u2").reshape(-1, mark["length"], 2) / FULL
    return np.array(mark["points"])


@dataclass
class Plot:
    """A plot with the steps from 0 to `steps` across, and the values from `low` to `high` up.

    While the reader is asked for a prediction, a mark with `when="past"` shows only up to the
    cursor, and one with `when="verdict"` is hidden.
    """

    steps: int
    low: float
    high: float
    log: bool = True
    marks: list[Json] = field(default_factory=list)
    # Alternative titles and ticks for the same marks.
    views: list[Json] = field(default_factory=list)
    lanes: list[float] = field(default_factory=list)  # each edge's height, if it has one

    def y(self, values: ArrayLike) -> Any:
        """Convert values to heights, where `low` is 0 and `high` is 1."""
        v = np.asarray(values, float)
        if self.log:
            bottom = math.log(self.low)
            return (np.log(np.clip(v, self.low, self.high)) - bottom) / (
                math.log(self.high) - bottom
            )
        return (v - self.low) / (self.high - self.low)

    def _unit(self, t: ArrayLike, values: ArrayLike) -> Any:
        x = np.asarray(t, float) / max(self.steps, 1)
        return np.stack(np.broadcast_arrays(x, self.y(values)), axis=-1).clip(0, 1)

    def _points(self, t: ArrayLike, values: ArrayLike) -> Any:
        return self._unit(t, values).round(4).tolist()

    def view(self, title: str, button: str = "", factor: float = 1) -> None:
        """Add a view, whose axis shows `factor` times the values. `button` leads to the next."""
        ticks = self.ticks(factor)
        pairs = zip(
            self.y(np.divide(ticks, factor)).round(4).tolist(), map(number, ticks), strict=True
        )
        self.views.append({"title": title, "button": button, "ticks": list(pairs)})

    def ticks(self, factor: float) -> list[float]:
        if self.log:
            return log_ticks(self.low * factor, self.high * factor, 3)
        return list(whole_ticks(int(self.high), 3))

    def lines(
        self, t: ArrayLike, values: ArrayLike, colour: str, width: float, **more: Any
    ) -> None:
        """Add one line per row. `more` may hold `dash`, `opacity` and a `label` for the legend."""
        points = self._unit(np.atleast_2d(t), np.atleast_2d(values))
        # A scene has thousands of short lines: as bytes they travel much faster than as JSON.
        packed = {"packed": pack(np.round(points * FULL), "<u2"), "length": max(points.shape[1], 1)}
        self.marks.append({"kind": "lines", **packed, "colour": colour, "width": width, **more})

    def dots(
        self, t: ArrayLike, values: ArrayLike, colour: str, shape: str, label: str, **more: Any
    ) -> None:
        if points := self._points(t, values):
            mark = {"kind": shape, "points": points, "colour": colour, "label": label}
            self.marks.append({**mark, **more})

    def area(self, t: ArrayLike, values: ArrayLike, colour: str, **more: Any) -> None:
        """Add a filled polygon behind all other marks."""
        self.marks.insert(
            0, {"kind": "area", "points": self._points(t, values), "colour": colour, **more}
        )

    def text(self, t: float, value: float, per_view: tuple[str, ...], below: bool = False) -> None:
        """Add a text just above or below a point, with one wording for each view."""
        mark = {"kind": "text", "points": self._points(t, value), "colour": "ink"}
        self.marks.append({**mark, "text": per_view, "side": -1 if below else 1})

    def json(self) -> Json:
        return {"views": self.views, "marks": self.marks, "lanes": self.lanes}
