"""A graph while it is drawn. It may be in pieces or empty, and each edit gives a new one."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable
from dataclasses import dataclass, replace
from itertools import count
from statistics import median
from string import ascii_lowercase
from typing import NamedTuple

from ....instance import Instance
from ....support.errors import InputError
from ...scenes.layout import positions

NAME = "your drawing"
LONGEST_NAME = 40


class Vertex(NamedTuple):
    label: Hashable
    x: float
    y: float


class Edge(NamedTuple):
    u: int
    v: int
    weight: float


def exactly(value: float) -> str:
    """The shortest text that is read back as this very number."""
    return repr(value).removesuffix(".0")


@dataclass(frozen=True)
class Drawing:
    """Vertices and edges by their keys. A key stays when others go, and no two parts share one."""

    vertices: dict[int, Vertex]
    edges: dict[int, Edge]

    @classmethod
    def of(cls, g: Instance) -> Drawing:
        xy = positions(g)
        points = (xy if xy is g.positions else xy.round(4)).tolist()
        vertices = [Vertex(v, *point) for v, point in zip(g.vertices, points, strict=True)]
        edges = [
            Edge(u, v, w) for (u, v), w in zip(g.ends.tolist(), g.weights.tolist(), strict=True)
        ]
        return cls(dict(enumerate(vertices)), dict(enumerate(edges, g.n)))

    def __contains__(self, key: int) -> bool:
        return key in self.vertices or key in self.edges

    def name(self, key: int) -> str:
        if key in self.vertices:
            return str(self.vertices[key].label)
        return "–".join(self.name(end) for end in self.edges[key][:2])

    def between(self, u: int, v: int) -> int | None:
        return next((key for key, edge in self.edges.items() if {*edge[:2]} == {u, v}), None)

    def placed(self, key: int, x: float, y: float) -> Drawing:
        """With this vertex at (x, y). A new one gets the first free letter, or number."""
        if key in self.vertices:
            label = self.vertices[key].label
        else:
            taken = set(map(self.name, self.vertices))
            numbered = taken and all(map(str.isdigit, taken))
            letters = (f"{c}{k or ''}" for k in count() for c in ascii_lowercase)
            labels = count(int("0" not in taken)) if numbered else letters
            label = next(label for label in labels if str(label) not in taken)
        return replace(self, vertices=self.vertices | {key: Vertex(label, x, y)})

    def joined(self, key: int, u: int, v: int) -> Drawing:
        """With a new edge, which weighs about as much for its length as the others do."""

        def length(u: int, v: int) -> float:
            return math.dist(self.vertices[u][1:], self.vertices[v][1:])

        rates = [w / length(a, b) for a, b, w in self.edges.values() if length(a, b)]
        guess = float(f"{median(rates) * length(u, v):.2g}") if rates else 10.0
        if guess > 0.5 and all(edge.weight % 1 == 0 for edge in self.edges.values()):
            guess = round(guess, 0)
        weight = guess if 0 < guess < math.inf else 1.0
        return replace(self, edges=self.edges | {key: Edge(u, v, weight)})

    def without(self, key: int) -> Drawing:
        """Without this edge, or this vertex and its edges."""
        return Drawing(
            {k: vertex for k, vertex in self.vertices.items() if k != key},
            {k: edge for k, edge in self.edges.items() if key not in (k, edge.u, edge.v)},
        )

    def weighted(self, key: int, text: str) -> Drawing:
        edge = self.edges[key]
        try:
            weight = float(text)
        except ValueError:
            weight = math.nan
        if not 0 < weight < math.inf:
            raise InputError(
                f"“{text[:LONGEST_NAME]}” is not a valid weight. "
                "Type a number above 0, such as 7 or 2.5. "
                f"Until then, {self.name(key)} keeps its weight of {exactly(edge.weight)}."
            )
        return replace(self, edges=self.edges | {key: edge._replace(weight=weight)})

    def renamed(self, key: int, text: str) -> Drawing:
        label = " ".join(text.split())
        if not 0 < len(label) <= LONGEST_NAME or '"' in label:
            raise InputError(f'Type a name of 1 to {LONGEST_NAME} characters, with no " in it.')
        if any(self.name(other) == label for other in self.vertices if other != key):
            raise InputError(f"Another vertex is called {label}. Type a different name.")
        vertex = self.vertices[key]._replace(label=label)
        return replace(self, vertices=self.vertices | {key: vertex})

    def strays(self) -> list[int]:
        """The vertices outside the largest component."""
        import networkx as nx

        graph = nx.empty_graph(self.vertices)
        graph.add_edges_from(edge[:2] for edge in self.edges.values())
        largest = max(nx.connected_components(graph), key=len, default=())
        return [key for key in self.vertices if key not in largest]

    def graph(self) -> Instance:
        """The drawing as an Instance, or an InputError that says what it still lacks."""
        if len(self.vertices) < 2:
            raise InputError("A graph needs at least two vertices. Add some, and join them.")
        if strays := [self.name(key) for key in self.strays()]:
            listed = ", ".join(strays[:5]) + (f" and {len(strays) - 5} more" * (len(strays) > 5))
            raise InputError(
                f"The drawing is not connected, so it has no spanning tree yet. "
                f"Join {listed} to the rest."
            )
        labels = {key: vertex.label for key, vertex in self.vertices.items()}
        return Instance.from_edges(
            ((labels[u], labels[v], w) for u, v, w in self.edges.values()),
            vertices=labels.values(),
            positions={label: (x, y) for label, x, y in self.vertices.values()},
            name=NAME,
        )

    def text(self) -> str:
        """In Pajek's format, which keeps the positions and the order of the edges."""
        number = {key: k for k, key in enumerate(self.vertices, 1)}
        lines = [f"*Vertices {len(number)}"]
        for key, (label, x, y) in self.vertices.items():
            quotable = re.sub(r"\s", " ", str(label)).replace('"', "”")  # Pajek has no escapes
            lines.append(f'{number[key]} "{quotable}" {exactly(x)} {exactly(y)}')
        lines.append("*Edges")
        lines += [f"{number[u]} {number[v]} {exactly(w)}" for u, v, w in self.edges.values()]
        return "\n".join(lines) + "\n"
