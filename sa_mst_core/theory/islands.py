"""The exchange argument on one graph: its cheap components, and the classes of heavy edges."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..instance import Bits, Instance, Ints
from ..support.errors import InputError, between
from .trees import pieces, way_round


class Role(IntEnum):
    """The class of a heavy edge in the current solution, in the exchange argument.

    Attributes
    ----------
    NONE
        The edge is not heavy, or it is not in the solution.
    ON_CYCLE
        The edge lies on a cycle, so one flip can remove it.
    REPLACEABLE
        Adding one cheap edge would put it on a cycle.
    ESSENTIAL
        The edge is neither on a cycle nor replaceable.
    """

    NONE = 0
    ON_CYCLE = 1
    REPLACEABLE = 2
    ESSENTIAL = 3


def _on_cycles(links: list[list[tuple[int, int]]], x: list[bool], cheap: list[bool]) -> list[int]:
    """Return the edges on a cycle of x, and those on a cycle that one more cheap edge would close.

    `links[u]` lists (edge, other end) for vertex u. A set of edges is stored as the bits of an int.
    """
    paths, queue = {0: 0}, [0]  # each vertex's path from vertex 0, in a spanning tree of x
    for u in queue:
        for i, v in links[u]:
            if x[i] and v not in paths:
                paths[v] = paths[u] | 1 << i
                queue.append(v)
    covered = [0, 0]
    for u in queue:
        for i, v in links[u]:
            if u < v and (x[i] or cheap[i]):  # an edge of the tree itself closes the empty cycle
                covered[not x[i]] |= paths[u] ^ paths[v] ^ 1 << i
    return covered


@dataclass(frozen=True, eq=False)
class Islands:
    """The cheap components of a graph, which are the components that its cheap edges form.

    Parameters
    ----------
    g : Instance
        The graph.
    w : float
        Edges of weight at least w are heavy.
    limit : float
        Edges of weight at most this are cheap. It is below w; the lemma uses w/(1+κ).

    Examples
    --------
    >>> from sa_mst_core import gallery
    >>> islands = Islands(gallery.clusters(), w=60, limit=3)
    >>> islands.n_w, int(islands.potential(12))
    (3, 10)
    """

    g: Instance
    w: float
    limit: float

    def __post_init__(self) -> None:
        """Check the two thresholds."""
        between("The weight w", self.w, 0)
        if self.limit != 0:  # w/(1+κ) is 0 when 1+κ is infinite
            between("The largest cheap weight", self.limit, 0, self.w)

    @cached_property
    def cheap(self) -> Bits:
        """For each edge, whether it is cheap."""
        return self.g.weights <= self.limit

    @cached_property
    def heavy(self) -> Bits:
        """For each edge, whether it is heavy."""
        return self.g.weights >= self.w

    @cached_property
    def components(self) -> list[list[int]]:
        """The numbers of the vertices in each cheap component."""
        return pieces(self.g, self.cheap)

    @property
    def n_w(self) -> int:
        """The number of cheap components."""
        return len(self.components)

    def potential(self, heavy_count: int | Ints) -> Any:
        """Compute the potential Φ, which counts the surplus heavy edges of a solution.

        Parameters
        ----------
        heavy_count : int or ndarray of int
            The number of heavy edges in the solution.

        Returns
        -------
        int or ndarray of int
            Φ = max(0, heavy_count − (n_w−1)).
        """
        return np.maximum(heavy_count - (self.n_w - 1), 0)

    def roles(self, x: ArrayLike) -> Ints:
        """Classify the heavy edges of a solution.

        Parameters
        ----------
        x : array_like
            A connected edge set, as m zeros and ones.

        Returns
        -------
        ndarray of int
            The `Role` of each edge.
        """
        if not self.g.is_connected(x):
            raise InputError(
                "x is not connected. Give a state of the run, such as run.state_at(t)."
            )
        return np.asarray(self.roles_in(self.g.bits(x)[None])[0])

    def replacements(self, x: Bits, i: int) -> Bits:
        """Find the cheap edges that could replace an edge of a solution.

        Parameters
        ----------
        x : ndarray of bool
            A connected edge set.
        i : int
            The number of an edge in x.

        Returns
        -------
        ndarray of bool
            For each edge, whether it is cheap and outside x, and adding it leaves edge i on a
            cycle.
        """
        others = np.flatnonzero(self.cheap & ~x)
        found = [j for j in others if way_round(self.g, x | (np.arange(self.g.m) == j), i).any()]
        return np.isin(np.arange(self.g.m), found)

    def roles_in(self, states: Bits) -> Ints:
        """Classify the heavy edges of several solutions at once.

        Parameters
        ----------
        states : ndarray of bool, shape (k, m)
            One connected edge set in each row.

        Returns
        -------
        ndarray of int, shape (k, m)
            The `Role` of each edge in each solution.
        """
        g, cheap = self.g, self.cheap.tolist()
        links: list[list[tuple[int, int]]] = [[] for _ in range(g.n)]
        for i, (u, v) in enumerate(g.ends.tolist()):
            links[u].append((i, v))
            links[v].append((i, u))
        size = g.m // 8 + 1
        sets = (edges for x in states.tolist() for edges in _on_cycles(links, x, cheap))
        packed = np.frombuffer(b"".join(edges.to_bytes(size, "little") for edges in sets), np.uint8)
        covered = np.unpackbits(packed.reshape(-1, 2, size), 2, g.m, "little") > 0
        cases = [~(states & self.heavy), covered[:, 0], covered[:, 1]]
        return np.select(cases, [Role.NONE, Role.ON_CYCLE, Role.REPLACEABLE], Role.ESSENTIAL)
