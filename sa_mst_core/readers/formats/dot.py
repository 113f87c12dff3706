"""Graphviz DOT, read by pydot."""

import re
from collections.abc import Iterator
from itertools import product
from typing import Any

from ..common.draft import Draft
from ..common.limits import at_most, check_depth, check_size
from ..common.messages import parsing
from .attributes import Attributes, Edges, Nodes, add_graph

MAX_PARSED = 100_000  # characters: pydot needs some seconds for so many
NAME = r'(?:"[^"\\\n]*+"|-?[\w.]++)'
PAIR = rf"(\w++)\s*+=\s*+({NAME})"
PLAIN = rf"(?m)^[ \t]*+({NAME})(?: *+-[->] *+({NAME}))?[ \t]*+(?:\[((?>\s*+{PAIR}[,;]?)*+)\];?|;)$"
NOT_PLAIN = r"(?i)/\*|[\w\"] *+-[->] *+\n|\bedge\s*+\[[^][]*?(?:weight|label|len)\s*+=|\{[^{]*+\{"
KINDS = ("nodes", "edges", "subgraphs")
LOOKS = {"penwidth", "fontsize", "arrowsize", "minlen", "color", "labeldistance"}


def read(text: str, draft: Draft) -> None:
    add_graph(*draft.once(_parse, text), draft)


def _parse(text: str) -> tuple[Nodes, Edges, bool]:
    nodes: dict[str, Attributes] = {}
    edges: Edges = []

    def add(u: str, v: str | None, attributes: Attributes) -> None:
        data = {k: _bare(str(value)) for k, value in attributes.items() if k not in LOOKS}
        if v is not None:
            edges.append((_bare(u), _bare(v), data))
        elif u.lower() not in ("graph", "node", "edge"):
            nodes.setdefault(_bare(u), {"label": _bare(u)}).update(data)

    def take(statement: re.Match[str]) -> str:
        """Add a simple statement to the graph, and delete it from the text that pydot parses."""
        add(statement[1], statement[2], dict(re.findall(PAIR, statement[3] or "")))
        return ""

    def walk(part: Any, defaults: Attributes) -> Iterator[str]:
        """Add the statements of a graph or subgraph in their order, and yield its vertices."""
        if isinstance(part, str):  # a vertex, perhaps with a port
            yield re.sub(r"(?>:\w++)++$", "", part)
            return
        items = [i for kind in KINDS for same in part[kind].values() for i in same]
        for item in sorted(items, key=lambda item: item["sequence"]):
            if item["type"] == "edge":
                us, vs = (list(walk(end, defaults)) for end in item["points"])
                check_size(m=len(edges) + len(us) * len(vs))
                for u, v in product(us, vs):
                    add(u, v, defaults | item["attributes"])
            elif item["type"] != "node":
                yield from walk(item, defaults)
            elif item["name"].lower() == "edge":
                defaults = defaults | item["attributes"]
            else:
                add(item["name"], None, item["attributes"])
                yield item["name"]

    check_size(m=text.count("--") + text.count("->"))
    check_depth(text, 4)  # pydot's time multiplies with each level
    if len(text) > 10_000 and not re.search(NOT_PLAIN, text):  # bypass pydot, which is slow
        text = re.sub(PLAIN, take, text)
    at_most(MAX_PARSED, len(text) - text.count("\n"), "characters of DOT beyond plain statements")
    with parsing("DOT with one graph", text):
        from pydot.dot_parser import GraphParser

        [graph] = GraphParser.parser.parse_string(text, parse_all=True)
    list(walk(graph.obj_dict, {}))
    # In DOT it is usual to name a node only in its edges.
    nodes |= {v: {"label": v} for edge in edges for v in edge[:2] if v not in nodes}
    directed = graph.get_type() == "digraph"
    return list(nodes.items()), _strict(edges, directed) if graph.get_strict() else edges, directed


def _strict(edges: Edges, directed: bool) -> Edges:
    """Merge repeated edges, since in a strict graph a repeat only sets attributes of the first."""
    first: dict[object, tuple[str, str, Attributes]] = {}
    for u, v, data in edges:
        ends = (u, v) if directed else frozenset((u, v))
        first.setdefault(ends, (u, v, {}))[2].update(data)
    return list(first.values())


def _bare(name: str) -> str:
    return name[1:-1].replace('\\"', '"') if name.startswith('"') else name
