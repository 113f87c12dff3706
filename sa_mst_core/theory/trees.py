"""Spanning trees to compare a result with: the heaviest one, and all those of a small graph."""

from functools import lru_cache
from itertools import pairwise

import numpy as np

from ..instance import Bits, Floats, Instance
from ..support.errors import InputError

MAX_TREES = 300_000


def heaviest_tree(g: Instance) -> Bits:
    """Find a maximum spanning tree.

    It is the heaviest tree at every rank, so if it passes a check on weights, every tree does.

    Parameters
    ----------
    g : Instance
        The graph.

    Returns
    -------
    ndarray of bool
        For each edge, whether it is in the tree.
    """
    return g.forest(np.argsort(-g.weights, kind="stable"))


def by_rank(g: Instance, x: Bits) -> Floats:
    """Return the weights of the edges in x, heaviest first."""
    return np.sort(g.weights[x])[::-1]


def worst_ranks(g: Instance, states: Bits) -> Floats:
    """Return, for each connected row, the largest ratio of its weight to the MST's at any rank."""
    heaviest = np.sort(states * g.weights, axis=1)[:, : -g.n : -1]
    return np.asarray((heaviest / by_rank(g, g.mst)).max(axis=1))


def pieces(g: Instance, x: Bits) -> list[list[int]]:
    """Return the numbers of the vertices in each component that the edges in x form."""
    import networkx as nx

    graph = nx.empty_graph(g.n)
    graph.add_edges_from(g.ends[x].tolist())
    return sorted(sorted(part) for part in nx.connected_components(graph))


def _count(g: Instance) -> float:
    """Count the spanning trees, by Kirchhoff's theorem."""
    incidence = np.eye(g.n)[g.ends[:, 0]] - np.eye(g.n)[g.ends[:, 1]]
    return float(np.linalg.det((incidence.T @ incidence)[1:, 1:]))


@lru_cache(maxsize=4)
def spanning_trees(g: Instance) -> Bits:
    """List every spanning tree of a small graph.

    Parameters
    ----------
    g : Instance
        A graph with at most 60 edges and 300,000 spanning trees.

    Returns
    -------
    ndarray of bool, shape (number of trees, m)
        One tree in each row. The array is read-only.

    Examples
    --------
    >>> from sa_mst_core import gallery
    >>> len(spanning_trees(gallery.complete(5)))
    125
    """
    if g.m > 60 or _count(g) > MAX_TREES:
        raise InputError(
            f"Spanning trees are listed only up to 60 edges and {MAX_TREES:,} trees, and "
            f"{g.name} has more. Use a smaller graph, or check_ranks(run).bites."
        )
    # Decide edge after edge, for all forests at once. A forest is the bits of one number, and
    # its row of `parts` names each vertex's component.
    forests, parts = np.zeros(1, np.int64), np.arange(g.n, dtype=np.int8)[None]
    for i, (u, v) in enumerate(g.ends.tolist()):
        joins, later = parts[:, u] != parts[:, v], parts
        for later_u, later_v in g.ends[i + 1 :].tolist():
            later = _merged(later, later_u, later_v)
        spare = later[:, u] == later[:, v]  # the later edges can join its ends without it
        forests = np.r_[forests[spare], forests[joins] | 1 << i]
        parts = np.r_[parts[spare], _merged(parts[joins], u, v)]
    trees: Bits = forests[:, None] >> np.arange(g.m) & 1 > 0
    trees.flags.writeable = False
    return trees


def _merged(parts: np.ndarray, u: int, v: int) -> np.ndarray:
    """Return the rows of component labels after joining the vertices u and v."""
    return np.where(parts == parts[:, [u]], parts[:, [v]], parts)


def way_round(g: Instance, x: Bits, i: int) -> Bits:
    """Return a shortest path in x between the ends of edge i that avoids i. It may be empty."""
    import networkx as nx

    graph, path = nx.empty_graph(g.n), np.zeros(g.m, bool)
    graph.add_edges_from((*g.ends[j].tolist(), {"j": j}) for j in np.flatnonzero(x) if j != i)
    if nx.has_path(graph, *g.ends[i]):
        path[[graph.edges[pair]["j"] for pair in pairwise(nx.shortest_path(graph, *g.ends[i]))]] = (
            True
        )
    return path


def partners(g: Instance, tree: Bits) -> Floats:
    """Return the MST's weight at the rank of each edge of a tree, and ∞ for the other edges."""
    weights = np.full(g.m, np.inf)
    weights[np.argsort(-g.weights * tree, kind="stable")[: g.n - 1]] = by_rank(g, g.mst)
    return weights


def best_tree_with(g: Instance, i: int) -> Bits:
    """Return the tree that is lightest at every rank, among those that contain edge i."""
    return g.forest([i, *(j for j in np.argsort(g.weights, kind="stable") if j != i)])
