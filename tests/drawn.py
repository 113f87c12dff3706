"""Reads a figure as a reader would: each labelled series as numbers, and each number in its words.

The functions below `series` make expectations. Each returns a check of all artists with one label.
"""

import re
from collections import defaultdict

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.container import BarContainer, ErrorbarContainer, StemContainer
from matplotlib.lines import Line2D
from pytest import approx

from sa_mst_core.views.stills.picture import SCREEN_DPI
from sa_mst_core.views.stills.scene_painter import GRAPH
from sa_mst_core.views.stills.screen import ScreenRenderer

PLAIN = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-", ",")
NUMBER = r"(?:(\d+(?:\.\d+)?)·)?10([⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+)|(\d+(?:,\d{3})*(?:\.\d+)?)(%?)"
FORMULAS = r"1\+[κε]|[ℓnkw]−1|1−e|δ/\(?2|2\(|2m|1/\(?2?[γδT]|1 \+ s"


def numbers(text):
    """Each number in the text, to be compared as precisely as it is written."""
    found = []
    for factor, power, digits, percent in re.findall(NUMBER, re.sub(FORMULAS, "", text)):
        written = (digits or factor or "1.00").translate(PLAIN)
        unit = 10.0 ** int(power.translate(PLAIN)) if power else 0.01 if percent else 1
        found.append(
            approx(float(written) * unit, abs=0.501 * unit / 10 ** len(written.partition(".")[2]))
        )
    return found


def words(picture):
    """The caption, and then the notes in the plots."""
    notes = [
        t.get_text() for ax in picture.figure.axes if ax.get_label() != GRAPH for t in ax.texts
    ]
    return " | ".join([picture.text, *notes])


def captions(picture):
    """For each plot, what its axes are called; for each graph, its title."""
    titles = (
        [t.get_text() for t in ax.texts if t.get_transform() is ax.transAxes]
        for ax in picture.figure.axes
    )
    found = (
        "".join(title)
        if ax.get_label() == GRAPH
        else f"{ax.get_ylabel()} against {ax.get_xlabel()}"
        for ax, title in zip(picture.figure.axes, titles, strict=True)
    )
    return [" ".join(text.split()) for text in found if text not in ("", " against ")]


def edges_like(ax, key):
    """The edges of a graph that look as this key of the legend does."""
    under, outs, ins = (c for c in ax.collections if isinstance(c, LineCollection))
    colour, ends = to_rgba(key.get_color()), [tuple(s[[0, -1]].ravel()) for s in ins.get_segments()]
    if under.get_segments() and tuple(under.get_colors()[0]) == colour:
        return {ends.index(tuple(s[[0, -1]].ravel())) for s in under.get_segments()}
    found = set()
    for i in range(len(ends)):
        top = ins if ins.get_colors()[i][3] else outs
        same = tuple(top.get_colors()[i]) == colour and top.get_linewidths()[i] == approx(
            key.get_lw()
        )
        dashes = top.get_linestyles()[i][1] or []
        if same and np.array(dashes) == approx(np.array(key._dash_pattern[1] or [])):
            found.add(i)
    return found


def note_boxes(picture):
    """Each label inside the plots, with the box that it covers on the screen."""
    figure = picture.figure
    figure.set_dpi(SCREEN_DPI)
    renderer = ScreenRenderer(1, 1, SCREEN_DPI, lambda: None)
    notes = [t for ax in figure.axes if ax.get_label() != GRAPH for t in ax.texts if t.get_text()]
    return [(t.get_text(), t.get_window_extent(renderer).padded(-2)) for t in notes]


def series(picture):
    """Label: its artists. For a graph's legend: the set of such edges in each graph."""
    figure, found = picture.figure, defaultdict(list)
    graphs = [ax for ax in figure.axes if ax.get_label() == GRAPH]
    for ax in (ax for ax in figure.axes if ax not in graphs):
        inside = {part for container in ax.containers for part in container.get_children()}
        for container in ax.containers:
            first = container.get_children()[0].get_label()  # where hist puts its label
            found[re.sub(r"^_container\d+$", first, container.get_label())].append(container)
        for artist in [*ax.lines, *ax.collections, *ax.patches]:
            if artist not in inside:
                found[artist.get_label()].append(artist)
    for legend in figure.legends if graphs else ():
        for key, text in zip(legend.legend_handles, legend.texts, strict=True):
            if isinstance(key, Line2D) and text.get_text() not in found:
                found[text.get_text()] = [edges_like(ax, key) for ax in graphs]
    return found


def close(seen, wanted, rel=1e-6, tiny=1e-12):
    np.testing.assert_allclose(np.asarray(seen, float), np.asarray(wanted, float), rel, tiny)


def _xy(artists):
    return np.concatenate([line.get_xydata() for line in artists])


def curve(*functions, rel=1e-6):
    """One line for each function. Parts that lie outside the plot do not count."""

    def check(lines):
        for line, f in zip(lines, functions, strict=True):
            (x, y), (low, high) = line.get_xydata().T, sorted(line.axes.get_ylim())
            assert ((low <= y) & (y <= high)).any()
            close(np.clip(y, low, high), np.clip([f(value) for value in x], low, high), rel)

    return check


def points(x, y=None, rel=1e-6, tiny=1e-12):
    """All the points of all the lines, in order. Without y, their heights are only for spacing."""

    def check(lines):
        seen = _xy(lines)
        wanted = np.broadcast_arrays(np.atleast_1d(x), seen[:, 1] if y is None else y)
        close(seen, np.transpose(wanted), rel, tiny)

    return check


def vline(x, rel=1e-6):
    return lambda lines: points(x, [0, 1] * len(lines), rel)(lines)


def hline(y, rel=1e-6):
    return points([0, 1], y, rel)


def box(left=None, right=None, bottom=None, top=None, rel=1e-6):
    """The sides of a shaded area. A side that is None must reach the edge of the plot."""

    def check(areas):
        for area in areas:
            ax = area.axes
            path = area.get_paths()[0] if hasattr(area, "get_paths") else area.get_path()
            x, y = (area.get_transform() - ax.transData).transform(path.vertices).T
            limits, sides = (
                [*sorted(ax.get_xlim()), *sorted(ax.get_ylim())],
                (left, right, bottom, top),
            )
            seen = (
                *np.clip([x.min(), x.max()], *limits[:2]),
                *np.clip([y.min(), y.max()], *limits[2:]),
            )
            close(
                seen,
                [e if side is None else side for side, e in zip(sides, limits, strict=True)],
                rel,
                1e-9,
            )

    return check


def border(f, above):
    """An area that lies above, or below, the curve of f."""

    def check(areas):
        x, y = areas[0].get_paths()[0].vertices.T
        excess = np.array([f(value) for value in x]) / y - 1
        assert (excess <= 1e-6).all() if above else (excess >= -1e-6).all()
        assert np.isclose(excess, 0, atol=1e-6).mean() > 0.4

    return check


def stairs(values, baseline=None):
    """One step for each rank, 1, 2, …"""

    def check(patches):
        ((seen, edges, base),), top = (p.get_data() for p in patches), patches[0].axes.get_ylim()[1]
        close(np.minimum(seen, top), np.minimum(values, top))
        close(edges, np.arange(len(values) + 1) + 0.5)
        assert base is None if baseline is None else np.allclose(base, baseline)

    return check


def histogram(values, total=1):
    def check(artists):
        if isinstance(artists[0], BarContainer):
            heights = artists[0].datavalues
            middles = np.array([bar.get_center()[0] for bar in artists[0]])
            half = (middles[1] - middles[0]) / 2
            edges = np.r_[middles - half - 1e-9, middles[-1] + half + 1e-9]
        else:
            heights, edges, _ = artists[0].get_data()
        close(heights, np.histogram(values, edges)[0] / total)
        assert sum(heights) * total > 0.98 * len(values)

    return check


def bars(rel=1e-6, **sides):
    """Rectangles, by any of x, y, width, height, and their centres mid_x and mid_y."""

    def check(containers):
        parts = [bar for container in containers for bar in container]
        for name, wanted in sides.items():
            seen = [
                bar.get_center()["xy".index(name[-1])]
                if "_" in name
                else getattr(bar, f"get_{name}")()
                for bar in parts
            ]
            close(seen, np.broadcast_to(wanted, len(parts)), rel, 1e-9 * np.max(np.abs(wanted)))

    return check


def segments(*wanted, rel=1e-6):
    return lambda groups: close([s.ravel() for c in groups for s in c.get_segments()], wanted, rel)


def means(x, y, spread):
    def check(containers):
        assert all(isinstance(c, ErrorbarContainer) for c in containers)
        points(x, y)([c.lines[0] for c in containers])
        lengths = [
            np.ptp(s, axis=0).max() for c in containers for s in c.lines[2][0].get_segments()
        ]
        close(lengths, 2 * np.asarray(spread))

    return check


def stems(x, y):
    def check(containers):
        assert isinstance(containers[0], StemContainer)
        points(x, y, 1e-5)([containers[0].markerline])

    return check


def edges(*wanted):
    """For each graph of the figure, the edges as numbers or as bits."""

    def check(seen):
        arrays = map(np.asarray, wanted)
        assert seen == [set(np.flatnonzero(a) if a.dtype == bool else a) for a in arrays]

    return check
