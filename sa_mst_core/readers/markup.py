"""GraphML and GML, read by networkx."""

import re
import warnings
from collections.abc import Callable
from typing import Any

import networkx as nx

from ..errors import InputError
from .columns import choose_weight, could_be_weight, is_serial
from .draft import Draft
from .limits import check_size
from .numerals import plain_number
from .text import quoted

AXES = (("x", "y"), ("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"))


def read_graphml(text: str, draft: Draft) -> None:
    draft.format = "GraphML"
    if "<!ENTITY" in text:
        raise InputError("The file defines XML entities, which can be huge. Remove its DOCTYPE.")
    bare = re.sub(r"(?s)<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)", "", text)
    n, m = (len(re.findall(rf"<(?:\w++:)?{tag}\s", bare)) for tag in ("node", "edge"))
    check_size(n, m)
    G = _parsed(lambda: nx.parse_graphml(text.lstrip(), force_multigraph=True), draft)
    if G.number_of_edges() != m or len(G) < n:
        raise InputError(
            "The file has several graphs, nested graphs or repeated ids. Save one flat graph."
        )
    _add_graph(G, draft)


def read_gml(text: str, draft: Draft) -> None:
    draft.format = "GML"
    check_size(*(len(re.findall(rf"\b{key}\s*+\[", text)) for key in ("node", "edge")))
    # networkx refuses parallel edges unless it is told of them, and reads 1e-5 as 1.
    text = re.sub(r"\bgraph\s*+\[", r"\g<0> multigraph 1 ", text, count=1)
    text = re.sub(
        r'"[^"]*+"|(?<=\s)([-+]?\d++)(?=[eE][-+]?\d)', lambda m: m[0] + "." * bool(m[1]), text
    )
    _add_graph(_parsed(lambda: nx.parse_gml(text, label=None), draft), draft)


def _parsed(parse: Callable[[], nx.Graph], draft: Draft) -> nx.Graph:
    try:
        with warnings.catch_warnings(action="ignore"):
            return parse()
    except Exception as error:  # networkx raises many kinds for a damaged file
        raise InputError(
            f"The file is not valid {draft.format}: {str(error)[:200]}. "
            "If it is truncated, get the whole file; otherwise correct it or export it again."
        ) from None


def _add_graph(G: nx.Graph, draft: Draft) -> None:
    draft.add_vertices(G)
    if len(draft.vertices) < len(G):
        raise InputError("Two nodes have the same id. Give each its own.")
    nodes = [{key.casefold(): value for key, value in data.items()} for data in G.nodes.values()]
    draft.name_vertices([str(node.get("label", node.get("name", ""))) for node in nodes])
    for vertex, node in zip(draft.vertices, nodes, strict=True):
        if point := _position(node):
            draft.positions[vertex] = point
    defaults = G.graph.get("edge_default")
    defaults = defaults if isinstance(defaults, dict) else {}
    edges = [(str(u), str(v), defaults | data) for u, v, data in G.edges(data=True)]
    if not edges:
        return
    key = _weight_key([data for _, _, data in edges], draft)
    if key in defaults:
        draft.notes.append(f"Edges without it have the file's default, {defaults[key]}.")
    shown = dict(zip(draft.vertices, draft.labels or draft.vertices, strict=True))
    for u, v, data in edges:
        where = f"Edge {quoted(f'{shown[u]}–{shown[v]}')}"
        weight = plain_number(str(data.get(key, "")).strip(), where)
        draft.add_edge(u, v, weight, where, arc=G.is_directed())


def _weight_key(edges: list[dict[str, Any]], draft: Draft) -> str:
    samples: dict[str, list[str]] = {}
    for data in edges:
        for key, value in data.items():
            if len(sample := samples.setdefault(key, [])) < 200:
                sample.append(str(value).strip())
    names = list(samples)
    options = [
        k
        for k, name in enumerate(names)
        if could_be_weight(name, samples[name]) and not is_serial(name)
    ]
    return names[choose_weight(draft, names, options, "attribute")]


def _position(node: dict[str, Any]) -> tuple[float, float] | None:
    places = [node, node["graphics"]] if isinstance(node.get("graphics"), dict) else [node]
    pairs = [(p[x], p[y]) for p in places for x, y in AXES if x in p and y in p]
    pos = node.get("pos", "")
    for pair in [*pairs, pos.split(",") if isinstance(pos, str) else pos]:
        try:
            x, y = pair
            return float(x), float(y)
        except (TypeError, ValueError, OverflowError):
            continue
    return None
