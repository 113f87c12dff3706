"""The exchange argument on one graph: its islands of cheap edges, and its classes of heavy ones."""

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
    """What the exchange argument makes of a heavy edge in the current solution."""

    NONE = 0  # not heavy, or not in the solution
    ON_CYCLE = 1  # one flip removes it
    REPLACEABLE = 2  # one cheap edge would put it on a cycle
    ESSENTIAL = 3  # neither


def _on_cycles(links: list[list[tuple[int, int]]], x: list[bool], cheap: list[bool]) -> list[int]:
    """The edges on a cycle of x, and those on a cycle that one more cheap edge would close.

    `links[u]` lists (edge, other end). Sets of edges are the bits of an int.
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
    """Edges of weight at least `w` are heavy, and those of at most `limit` are cheap.

    >>> from sa_mst_core import gallery
    >>> islands = Islands(gallery.clusters(), w=60, limit=3)
    >>> islands.n_w, int(islands.potential(12))
    (3, 10)
    """

    g: Instance
    w: float
    limit: float

    def __post_init__(self) -> None:
        between("The weight w", self.w, 0)
        if self.limit != 0:  # w/(1+κ) is 0 when 1+κ is infinite
            between("The largest cheap weight", self.limit, 0, self.w)

    @cached_property
    def cheap(self) -> Bits:
        return self.g.weights <= self.limit

    @cached_property
    def heavy(self) -> Bits:
        return self.g.weights >= self.w

    @cached_property
    def components(self) -> list[list[int]]:
        return pieces(self.g, self.cheap)

    @property
    def n_w(self) -> int:
        return len(self.components)

    def potential(self, heavy_count: int | Ints) -> Any:
        """Φ = max(0, heavy edges − (n_w−1))."""
        return np.maximum(heavy_count - (self.n_w - 1), 0)

    def roles(self, x: ArrayLike) -> Ints:
        """Each edge's `Role` in the connected edge set x."""
        if not self.g.is_connected(x):
            raise InputError(
                "x is not connected. Give a state of the run, such as run.state_at(t)."
            )
        return np.asarray(self.roles_in(self.g.bits(x)[None])[0])

    def replacements(self, x: Bits, i: int) -> Bits:
        """The cheap edges outside x, any one of which would put its edge i on a cycle."""
        others = np.flatnonzero(self.cheap & ~x)
        found = [j for j in others if way_round(self.g, x | (np.arange(self.g.m) == j), i).any()]
        return np.isin(np.arange(self.g.m), found)

    def roles_in(self, states: Bits) -> Ints:
        """The same for each row of `states`, which must be connected."""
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
