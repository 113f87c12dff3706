"""The layout of a graph: the positions of its vertices, edges and labels."""

from collections import defaultdict
from functools import lru_cache
from typing import Any

import numpy as np

from ...instance import Floats, Instance, Ints
from ...support.errors import InputError
from ..style import number

MAX_DRAWN_EDGES = 5000
LABELLED_EDGES = 45  # beyond this, weights appear only on hover
DENSE_EDGES = 150  # beyond this, lines are thin and frozen edges vanish
LETTER = np.array([0.024, 0.044])  # the width and height of a digit, in a drawing of side 1
WIDE = np.array([0.55, 1])  # two labels side by side need more room than one above the other
SAMPLES = np.linspace(0, 1, 41)  # the points of an edge that labels keep clear of
# Where along its edge a weight may stand, from the middle outwards.
PLACES = 0.5 + np.array([0, -8, 8, -16, 16, -23, 23, -30, 30, -4, 4, -12, 12, -35, 35]) / 100


def positions(g: Instance) -> Floats:
    """Return the graph's own positions, or compute a layout if it has none."""
    if g.positions is not None and np.ptp(g.positions, axis=0).max() > 0:
        return g.positions
    table_of_distances = g.n > 12 and g.m > g.n**2 / 4
    if g.n <= 120 and not table_of_distances:
        import networkx as nx

        graph = nx.empty_graph(g.n)
        graph.add_edges_from(g.ends.tolist())
        xy = np.array(list(nx.kamada_kawai_layout(graph).values()))
        xy = xy @ np.linalg.svd(xy - xy.mean(axis=0))[2].T  # turn it so that it is wider than high
        width, height = np.ptp(xy, axis=0)
        return np.asarray(xy * [1, np.clip(0.75 * width / max(height, 1e-9), 1, 2.5)])
    from scipy.sparse import csgraph, csr_array

    # Classical scaling of the distances to at most 60 pivots (Brandes and Pich).
    lengths = g.weights / g.w_max if table_of_distances else np.ones(g.m)
    matrix = csr_array((lengths, g.ends.T.astype(np.int32)), shape=(g.n, g.n))
    pivots = np.linspace(0, g.n - 1, min(g.n, 60)).astype(np.int32)
    squares = csgraph.dijkstra(matrix, directed=False, indices=pivots).T ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    vectors, values, _ = np.linalg.svd(squares, full_matrices=False)
    return np.asarray(vectors[:, :2] * np.sqrt(values[:2]))


def along(curves: Floats, t: Any) -> Floats:
    """Return the points at parameter t on quadratic curves given as (start, control, end)."""
    start, control, end = np.moveaxis(curves, -2, 0)
    return np.asarray((1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end)


def _curves(ends: Ints, xy: Floats) -> Floats:
    """Return each edge as a quadratic curve. Parallel edges fan out, and others are straight."""
    bundles = defaultdict(list)
    for i, pair in enumerate(np.sort(ends).tolist()):
        bundles[tuple(pair)].append(i)
    bend = np.zeros((len(ends), 1))
    for bundle in bundles.values():
        bend[bundle, 0] = (np.arange(len(bundle)) - (len(bundle) - 1) / 2) / len(bundle)
    start, end = xy[np.sort(ends).T]
    control = (start + end) / 2 + bend * (end - start) @ [[0, 1], [-1, 0]]
    return np.stack([start, control, end], axis=1)


def _gaps(points: Floats, others: Floats) -> Floats:
    """Return the distance from each point to the nearest of the others."""
    dx, dy = points[:, :1] - others[:, 0], points[:, 1:] - others[:, 1]
    return np.asarray(np.sqrt((dx * dx + dy * dy).min(axis=1)))


def _label_spots(curves: Floats, xy: Floats, labels: list[str]) -> list[Floats]:
    """Place each edge's label near its middle, as far as possible from everything else.

    Overlapping labels would read as a wrong number, so two further passes move them apart.
    """
    m, lines = len(curves), along(curves[:, None], SAMPLES[:, None])
    spots = np.r_[np.full((m, 2), np.inf), xy]  # the labels, not yet placed, and the vertices
    halves = np.array([(len(text), 1) for text in labels] + [(1, 0.5)] * len(xy)) * LETTER / 2

    def covered(i: int, options: Floats) -> Floats:
        depths = halves[i] + halves - abs(options[:, None] - spots)
        return np.asarray(np.delete(depths.clip(0).prod(axis=2), i, axis=1).sum(axis=1))

    for places in (PLACES[:9], PLACES, PLACES):
        for i, curve in enumerate(curves):
            if np.isfinite(spots[i, 0]) and not covered(i, spots[i : i + 1]):
                continue
            options, spots[i] = along(curve, places[:, None]), np.inf
            room = 2 * _gaps(options, np.concatenate([xy, *lines[:i], *lines[i + 1 :]]))
            apart = _gaps(WIDE * options, WIDE * spots[:m])
            clearance = np.min([room, apart, _gaps(options, xy)], axis=0).clip(max=0.075)
            spots[i] = options[np.lexsort((-clearance, covered(i, options)))[0]]
    return list(spots[:m])


def _name_boxes(names: list[str], xy: Floats, curves: Floats, spots: list[Floats]) -> Floats:
    """Place each name beside its vertex where it covers least. Return (centre, half size) pairs."""
    xs, ys = along(curves[:, None], SAMPLES[:, None]).reshape(-1, 2).T
    sides = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (0.7, 1), (-0.7, 1), (0.7, -1), (-0.7, -1)])
    taken = np.array([(spot, (0.065, 0.035)) for spot in (*spots, *xy)])
    for name, point in zip(names, xy, strict=True):
        half = np.array([0.019 * min(len(name), 24), 0.034])
        options = point + sides * (half + 0.022)
        crossed = (abs(options[:, :1] - xs) < half[0]) & (abs(options[:, 1:] - ys) < half[1])
        centres, sizes = taken[(taken[:, 0] != point).any(axis=1)].swapaxes(0, 1)
        covered = (abs(options[:, None] - centres) < half + sizes).all(axis=2)
        cost = crossed.sum(axis=1) + 50 * covered.sum(axis=1)
        taken = np.r_[taken, [(options[cost.argmin()], half)]]
    return taken[-len(names) :]


@lru_cache(maxsize=16)
def layout(g: Instance) -> dict[str, Any]:
    """Return the drawing of g, in a box whose longer side is about 1. The y-axis points up."""
    if g.m > MAX_DRAWN_EDGES:
        raise InputError(
            f"The graph has {g.m:,} edges, and a picture can show {MAX_DRAWN_EDGES:,}. "
            "anneal, sweep and the lemma checks still work on it."
        )
    xy = positions(g)
    xy = (xy - xy.min(axis=0)) / np.ptp(xy, axis=0).max()
    return arrange([str(v) for v in g.vertices], xy, g.ends, g.weights.tolist())


def arrange(names: list[str], xy: Floats, ends: Ints, weights: list[float]) -> dict[str, Any]:
    """Lay out the edges and labels for vertices that lie in a box of side about 1.

    The graph may be disconnected or empty, as it can be in the editor.
    """
    n, m, curves = len(names), len(weights), _curves(ends, xy)
    inside, roomy = all(len(name) <= 2 for name in names) and n <= 24, m <= LABELLED_EDGES
    names = names if inside or n <= 16 else []
    labels = [number(w, 4) for w in weights] if roomy else []
    spots = _label_spots(curves, xy, labels) if labels else []
    outline, name_spots = np.concatenate([xy, along(curves, 0.5)]), xy[: len(names)]
    if names and not inside:
        name_spots, halves = _name_boxes(names, xy, curves, spots).swapaxes(0, 1)
        outline = np.concatenate([outline, name_spots + 0.8 * halves, name_spots - 0.8 * halves])
    box = np.r_[outline.min(axis=0), outline.max(axis=0)] if n else np.array([0, 0, 1, 1])
    return {
        "box": box.round(4).tolist(),
        "xy": xy.round(4).tolist(),
        "curves": curves.round(4).tolist(),
        "names": names,
        "nameSpots": name_spots.round(4).tolist(),
        "namesInside": inside,
        "weights": labels,
        "spots": np.round(spots, 4).tolist(),
        "dense": m > DENSE_EDGES,
        "thickness": 1 if roomy else 0.6,
    }
