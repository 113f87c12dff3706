"""Draw one plot of a scene with matplotlib, as `chart.js` and `lanes.js` do in the browser."""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Rectangle
from matplotlib.transforms import Bbox, TransformedBbox

from ..scenes.marks import Json, points_of, unpack
from ..style import light
from .legends import MARKERS, POINT, dashes, legend
from .picture import tidy
from .subscripts import VERBATIM

# A lane's opacity if its edge is in for up to 1, 2, 3 or 4 quarters of the time.
SHADES = (0.3, 0.5, 0.75, 1)


class PlotPainter:
    """Draws one plot against time. With `secret`, it hides what would answer a prediction."""

    def __init__(self, ax: Axes, plot: Json, scene: Json, view: int, secret: bool) -> None:
        self.ax, self.plot, self.scene = ax, plot, scene
        self.record: list[Any] = []  # the artists for the run's own data, which `secret` clips
        self.pointers: list[Any] = []
        view %= len(plot["views"])
        labels, lanes = plot["views"][view], bool(plot["lanes"])
        tidy(ax).set(xlim=(0, 1), ylim=(0, 1), facecolor="none")
        ax.set_xticks([x for x, _ in scene["ticks"]], [text for _, text in scene["ticks"]])
        ax.set_yticks([y for y, _ in labels["ticks"]], [text for _, text in labels["ticks"]])
        colour = light("temperature" if lanes else "muted")
        ax.tick_params(
            "y",
            left=False,
            labelleft=False,
            labelright=True,
            labelcolor=colour,
            labelsize=9.5,
            pad=0,
        )
        marks = [mark for mark in plot["marks"] if not (secret and mark.get("when") == "verdict")]
        keys = [mark for mark in marks if mark.get("label")]
        title: Json = {"textcoords": "offset points", "weight": "bold", "color": light("ink")}
        if lanes:
            self._lanes()
            ax.annotate(labels["title"], (0, 1), (-50, 6), fontsize=10.5, **title)
            legend(ax, keys, loc="lower right", bbox_to_anchor=(1.08, 1.005))
        else:
            ax.grid(color=light("grid"))
            wrapped = textwrap.fill(labels["title"], 9)
            ax.annotate(wrapped, (0, 0.5), (-5, 0), fontsize=8.5, ha="right", va="center", **title)
            legend(ax, keys, loc="upper right")
        for mark in marks:
            drawn = self._mark(mark, view)
            if mark.get("when") == "past":
                self.record += drawn
        self.veil = ax.axvspan(
            1, 2, color=light("paper"), alpha=0 if secret else 0.35, lw=0, zorder=2.5
        )
        self.cursor = ax.axvline(1, color=light("ink"), lw=1, zorder=5)
        self.secret = secret

    def _mark(self, mark: Json, view: int) -> list[Any]:
        ax, points, kind = self.ax, points_of(mark), mark["kind"]
        style: Json = {"color": light(mark["colour"]), "alpha": mark.get("opacity", 1), "zorder": 3}
        if kind == "area":
            return list(
                ax.fill(*points.T, lw=0, color=style["color"], alpha=style["alpha"], zorder=0)
            )
        if kind in MARKERS:
            size, rim = 3.6 if kind == "diamond" else 5.5, 1.6 if kind == "cross" else 0.5
            return ax.plot(*points.T, MARKERS[kind], ms=size, mew=rim, clip_on=False, **style)
        if kind == "text":
            shift = 4, 6.5 * mark["side"]
            text: Json = {"textcoords": "offset points", "va": "center", "fontsize": 8}
            return [ax.annotate(mark["text"][view], tuple(points), shift, **text, **style)]
        lines = LineCollection(list(points), lw=mark["width"] * POINT, ls=dashes(mark), **style)
        return [ax.add_collection(lines)]

    def _lanes(self) -> None:
        ax, rows, reel = self.ax, self.plot["rows"], self.scene["reel"]
        edges = [row["edge"] for row in rows]
        self.ys = np.take(self.plot["lanes"], edges)
        points = 72 / ax.figure.dpi
        pitch = -np.diff(self.ys).max(initial=-0.2) * ax.bbox.height * points
        ax.hlines(self.ys, 0, 1, light("out"), lw=0.5, alpha=0.6, zorder=1)
        x = np.divide(reel["t"], max(reel["t"][-1], 1))
        shades = np.ceil(unpack(reel["share"]).reshape(len(x), -1)[1:, edges].T / 255 * 4)
        for shade, alpha in enumerate(SHADES, 1):
            ends = np.diff(np.pad(shades == shade, ((0, 0), (1, 1))).astype(int))
            (lane, start), (_, stop) = np.nonzero(ends > 0), np.nonzero(ends < 0)
            bars = np.stack([np.c_[x[start], self.ys[lane]], np.c_[x[stop], self.ys[lane]]], 1)
            style: Json = {"color": light("solution"), "lw": np.clip(0.66 * pitch, 1.2, 10)}
            self.record.append(ax.add_collection(LineCollection(list(bars), alpha=alpha, **style)))

        # If the names would collide, only every second or third lane gets one.
        labels = [f"{row['name']} {row['weight']}".strip() for row in rows]
        stride, longest = math.ceil(7 / max(pitch, 1)), max(map(len, labels))
        size = min(np.clip(1.05 * pitch * stride, 7, 9.5), 125 / (longest + 1))
        self.gutter = max(0.61 * size * (longest + 2), 50) / (ax.bbox.width * points)
        self.names = [
            ax.annotate(
                "" if k % stride else label, (0, y), (-5, 0), textcoords="offset points",
                ha="right", va="center", fontsize=size, family="monospace", parse_math=False,
                label=VERBATIM,
            )
            for k, (label, y) in enumerate(zip(labels, self.ys, strict=True))
        ]  # fmt: skip
        ax.hlines(
            self.ys[::stride] if longest else [], -0.012, 0, light("muted"), lw=0.8, clip_on=False
        )

    def show(self, share: float, looks: Any, cold: int, event: Json | None) -> None:
        """Move the cursor to the fraction `share` of the run, with the top `cold` lanes frozen."""
        ax = self.ax
        self.veil.set_x(share or 1)
        self.cursor.set_xdata([share, share])
        for artist in self.record if self.secret else []:
            artist.set(
                clip_on=True,
                clip_box=TransformedBbox(Bbox.from_extents(0, -1, share, 2), ax.transAxes),
            )
            artist.set_visible(share > 0)
        if not self.plot["lanes"]:
            return
        while self.pointers:
            self.pointers.pop().remove()
        moved = {i: kind for kind in ("entered", "left") for i, _ in (event[kind] if event else ())}
        for row, name in zip(self.plot["rows"], self.names, strict=False):
            inside = (
                looks is not None and self.scene["board"]["strokes"][looks[row["edge"]]]["inside"]
            )
            kind = moved.get(row["edge"])
            colour = f"{kind}-text" if kind else "solution" if inside else "muted"
            name.set(color=light(colour), weight="normal" if colour == "muted" else "bold")
        free: Json = {"clip_on": False, "scalex": False, "scaley": False}
        if cold:
            y, left = np.r_[self.ys, 0][cold - 1 : cold + 1].mean(), -self.gutter
            frost = Rectangle(
                (left, y), -left, 1 - y, color=light("frost"), lw=0, clip_on=False, zorder=0
            )
            self.pointers.append(ax.add_patch(frost))
            if cold < len(self.ys):  # the line divides the frozen lanes from the others
                line: Json = {"color": light("temperature"), "lw": 0.8}
                self.pointers += ax.plot([left, share], [y, y], "--", **line, **free)
            if self.ys[0] < 0.93:
                label: Json = {"ha": "center", "va": "top", "fontsize": 8, "weight": "bold"}
                self.pointers.append(
                    ax.text(
                        left / 2,
                        0.99,
                        self.scene["board"]["frost"],
                        color=light("solution"),
                        **label,
                    )
                )
        for i, kind in list(moved.items())[:6]:
            tint = light(f"{kind}-text")
            face: Json = {
                "mfc": tint if kind == "entered" else "w",
                "mec": tint,
                "mew": 2,
                "zorder": 6,
            }
            self.pointers += ax.plot(share, self.plot["lanes"][i], "o", ms=7, **face, **free)
