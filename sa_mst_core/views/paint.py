"""matplotlib paints a scene, as the player does in the browser."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from .layout import along
from .marks import Json, points_of, unpack
from .picture import Picture, blank, tidy, words
from .style import Look, light

POINT = 0.8  # printer's points per pixel of the player
MARKERS = {"diamond": "D", "circle": "o", "cross": "x"}
HALO = {"boxstyle": "round,pad=0.12", "facecolor": light("paper"), "linewidth": 0, "alpha": 0.9}


def _dashes(style: Json) -> Any:
    """matplotlib counts dashes in line widths."""
    return (0, tuple(d / style["width"] for d in style["dash"])) if style.get("dash") else "solid"


def _key(style: Json) -> Any:
    colour, kind = to_rgba(light(style["colour"]), style.get("opacity", 1)), style.get("kind")
    if kind == "area":
        return Patch(facecolor=colour)
    if kind in MARKERS:
        return Line2D([], [], color=colour, marker=MARKERS[kind], ls="", ms=5)
    width = min(style["width"], 10) * POINT
    return Line2D([], [], color=colour, lw=width, ls=_dashes(style), solid_capstyle="butt")


def legend(parent: Axes | Figure, keys: list[Json], **place: Any) -> None:
    if keys:
        parent.legend(
            [_key(key) for key in keys], [key["label"] for key in keys], ncols=len(keys),
            frameon=False, fontsize=9.5, labelcolor=light("muted"), handlelength=1.6,
            handletextpad=0.4, columnspacing=1, borderaxespad=0, borderpad=0.2, **place,
        )  # fmt: skip


class BoardPainter:
    """The graph panel."""

    def __init__(self, ax: Axes, board: Json) -> None:
        self.board, self.scale = board, POINT * board["thickness"]
        xy, (left, bottom, right, top) = np.array(board["xy"]), board["box"]
        ax.set(xlim=(left - 0.06, right + 0.06), ylim=(bottom - 0.06, top + 0.07), aspect="equal")
        ax.set_axis_off()
        curves = np.array(board["curves"])
        lines = np.stack(
            [along(curves, t) for t in np.linspace(0, 1, 2 if board["dense"] else 9)], 1
        )
        under: Json = {"color": light(board["under"]["colour"]), "zorder": 0, "clip_on": False}
        width = board["under"]["width"] * self.scale
        ax.add_collection(
            LineCollection(list(lines[board["underlay"]]), lw=width, capstyle="round", **under)
        )
        if board.get("halos"):
            ax.scatter(xy[:, 0], xy[:, 1], s=width**2, lw=0, **under)
        self.outs, self.ins = (LineCollection(list(lines), zorder=z) for z in (1, 2))
        ax.add_collection(self.outs)
        ax.add_collection(self.ins)

        text: Json = {"ha": "center", "va": "center", "color": light("ink"), "parse_math": False}
        for (x, y), weight in zip(board["spots"], board["weights"], strict=True):
            ax.text(x, y, weight, fontsize=9.5, bbox=HALO, zorder=6, **text)
        inside = board["namesInside"]
        size, face = (290, "paper") if inside else (24 if len(xy) <= 200 else 4, "ink")
        ax.scatter(
            xy[:, 0],
            xy[:, 1],
            s=size,
            c=light(face),
            ec=light("ink"),
            lw=1.2 * inside,
            zorder=4,
            clip_on=False,
        )
        text.update(fontsize=9.5, weight="bold", zorder=5, bbox=None if inside else HALO)
        for (x, y), name in zip(board["nameSpots"], board["names"], strict=True):
            ax.text(x, y, name, family="monospace" if inside else None, **text)

    def paint(self, looks: Any, shares: Any = None) -> None:
        """With shares, an edge that keeps flipping is as faint as its time in the solution."""
        strokes, dense = self.board["strokes"], self.board["dense"]
        count = sum(strokes[look]["inside"] for look in looks)
        thin = np.clip(np.sqrt(len(self.board["xy"]) / max(count, 1)), 0.3, 1) if dense else 1
        outs, ins = [], []
        for i, look in enumerate(looks):
            style = strokes[look]
            blurred = shares is not None and 0 < shares[i] < 1 and not style["news"]
            under = strokes[Look.OUT] if style["inside"] else style
            outs.append((under, 0.3 * (not style["frozen"]) if dense else 1))
            over = style if style["inside"] and not blurred else strokes[Look.IN]
            ins.append((over, shares[i] if blurred else float(style["inside"])))
        for lines, styles, scale in ((self.outs, outs, 1), (self.ins, ins, thin)):
            lines.set_color([to_rgba(light(style["colour"]), alpha) for style, alpha in styles])
            lines.set_linewidth([style["width"] * self.scale * scale for style, _ in styles])
            lines.set_linestyle([_dashes(style) for style, _ in styles])


def _paint_plot(ax: Axes, plot: Json, view: int) -> None:
    view %= len(plot["views"])
    labels = plot["views"][view]
    tidy(ax).set(xlim=(0, 1), ylim=(0, 1))
    ax.set_yticks([y for y, _ in labels["ticks"]], [text for _, text in labels["ticks"]])
    ax.grid(axis="x" if plot["lanes"] else "both", color=light("grid"))
    ax.annotate(
        labels["title"],
        (0, 1),
        (-36, 6),
        "axes fraction",
        "offset points",
        fontsize=10.5,
        weight="bold",
        color=light("ink"),
    )
    for z, mark in enumerate(plot["marks"], 1):
        points, kind = points_of(mark), mark["kind"]
        style = {"color": light(mark["colour"]), "alpha": mark.get("opacity", 1), "zorder": z}
        if kind == "area":
            ax.fill(*points.T, lw=0, **style)
        elif kind in MARKERS:
            ax.plot(
                *points.T,
                MARKERS[kind],
                ms=3.6 if kind == "diamond" else 5.5,
                mew=1.6 if kind == "cross" else 0.5,
                clip_on=False,
                **style,
            )
        elif kind == "lines" and points.size:
            ax.add_collection(
                LineCollection(list(points), lw=mark["width"] * POINT, ls=_dashes(mark), **style)
            )
        elif kind == "text":
            ax.annotate(
                mark["text"][view],
                tuple(points),
                (4, 8 * mark["side"]),
                textcoords="offset points",
                va="center",
                fontsize=9.5,
                **style,
            )
    keys = [mark for mark in plot["marks"] if mark.get("label")]
    legend(ax, keys, loc="lower right", bbox_to_anchor=(1, 1.005))


class ScenePainter:
    """A whole scene, on a figure or on its left (0) or right (1) half. `show` picks the moment."""

    def __init__(
        self, scene: Json, view: int = 0, figure: Figure | None = None, half: int | None = None
    ) -> None:
        self.scene, self.figure = scene, figure or blank(11, 5.6)
        left = 0.5 * (half or 0)
        width = 135 if half is None else 64
        head = "\n".join(textwrap.fill(line, width) for line in describe(scene).splitlines())
        words(self.figure, left + 0.015, 0.98, head, va="top", fontsize=10.5)
        top = 0.925 - 0.033 * (head.count("\n") + 1)
        boxes = [(0.515, 0.17, 0.47, top - 0.17)]
        if half is not None:
            boxes = [(left + 0.07, 0.17, 0.41, 0.15)]
        elif len(scene["plots"]) == 2:
            boxes = [(0.515, 0.42, 0.47, top - 0.42), (0.515, 0.17, 0.47, 0.18)]
        place = (0.01, 0.11, 0.44, top - 0.07) if half is None else (left, 0.38, 0.5, top - 0.33)
        self.board = BoardPainter(self.figure.add_axes(place), scene["board"])
        self.cursors = []
        for box, plot in zip(boxes, scene["plots"], strict=True):
            ax = self.figure.add_axes(box)
            _paint_plot(ax, plot, view)
            ax.set_xticks([x for x, _ in scene["ticks"]], [text for _, text in scene["ticks"]])
            ax.tick_params(labelbottom=box is boxes[-1])
            veil = ax.axvspan(1, 2, color=light("paper"), alpha=0.45, lw=0, zorder=99)
            self.cursors.append((veil, ax.axvline(1, color=light("ink"), lw=1, zorder=100)))
        ax.set_xlabel("step t", fontsize=10.5, color=light("muted"), labelpad=1)
        if half is None:
            legend(
                self.figure,
                scene["board"]["legend"],
                loc="lower left",
                bbox_to_anchor=(0.012, 0.052),
            )
        self.readout = words(self.figure, left + 0.015, 0.017, "", fontsize=10.5)

    def show(self, reel: Json, k: int, since: int | None = None) -> None:
        """Paint row k of a reel: exactly, or blurred over the rows after `since`."""
        looks, shares = (
            unpack(reel[name]).reshape(len(reel["t"]), -1) for name in ("look", "share")
        )
        self.board.paint(
            looks[k], None if since is None else shares[since + 1 : k + 1].mean(axis=0) / 255
        )
        share = reel["t"][k] / max(self.scene["reel"]["t"][-1], 1)
        for veil, cursor in self.cursors:
            veil.set_x(share or 1)
            cursor.set_xdata([share, share])
        self.readout.set_text("      ".join(reel["readout"][k]))


def describe(scene: Json) -> str:
    return "\n".join(scene[k] for k in ("title", "status", "notice") if scene.get(k))


def board_picture(board: Json, looks: Any, text: str) -> Picture:
    """The graph panel alone, with words under it."""
    figure = blank(9.6, 4.5)
    BoardPainter(figure.add_axes((0.02, 0.19, 0.96, 0.8)), board).paint(looks)
    legend(figure, board["legend"], loc="center", bbox_to_anchor=(0.5, 0.155))
    words(figure, 0.5, 0.11, textwrap.fill(text, 112), va="top", ha="center", fontsize=10.5)
    return Picture(figure, text)
