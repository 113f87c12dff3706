"""GraphML, GEXF and GML, read by networkx; and any graph whose nodes and edges have attributes."""

import io
import re
from contextlib import suppress
from itertools import islice
from typing import Any

import networkx as nx

from ..errors import InputError
from .columns import choose_weight, could_be_weight, is_serial
from .draft import Draft
from .limits import check_size
from .numerals import plain_number
from .text import numbered_lines, parsing, quoted

AXES = (("x", "y"), ("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"))
Attributes = dict[str, Any]
Nodes = list[tuple[str, Attributes]]
Edges = list[tuple[str, str, Attributes]]


def read(text: str, draft: Draft) -> None:
    G = draft.once(_gml if draft.format == "GML" else _xml, text, draft.format)
    defaults = G.graph.get("edge_default")
    defaults = defaults if isinstance(defaults, dict) else {}
    if draft.format == "GEXF" and nx.get_edge_attributes(G, "weight"):
        defaults = {"weight": 1} | defaults  # Gephi leaves out this weight
    edges = [(str(u), str(v), defaults | data) for u, v, data in G.edges(data=True)]
    key = add_graph([(str(v), d) for v, d in G.nodes.items()], edges, G.is_directed(), draft)
    if key in defaults and len(nx.get_edge_attributes(G, key)) < len(edges):
        draft.notes.append(f"Edges without it have the file's default, {defaults[key]}.")


def read_edgelist(text: str, draft: Draft) -> None:
    """Lines such as `a b {'cost': 5}`. networkx's own reader fails on its np.float64(5.0)."""
    edges = []
    for at, line in numbered_lines(text, ("#",)):
        ends, _, data = line.partition(" {")
        if len(pair := re.findall(r"\([^()]*+\)|\S++", ends)) != 2 or not data:
            raise InputError(f"Line {at} is not two names and a dict. Take spaces out of names.")
        pairs = re.findall(r"'([^']*+)': (?:np\.\w++\()?'?([^,'(){}]*+)", data)
        edges.append((pair[0], pair[1], dict(pairs)))
    add_graph([], edges, True, draft)


def _xml(text: str, format: str) -> nx.Graph:
    if "<!ENTITY" in text:
        raise InputError("The file defines XML entities, which can be huge. Remove its DOCTYPE.")
    bare = re.sub(r"(?s)<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)", "", text)
    n, m = (len(re.findall(rf"<(?:\w++:)?{tag}\s", bare)) for tag in ("node", "edge"))
    check_size(n, m)
    with parsing(format):
        if format == "GEXF":  # its versions differ in nothing that matters here
            text = re.sub(r"//(?:www\.)?gexf\.net/1\.\w++", "//www.gexf.net/1.2draft", text)
            G = nx.read_gexf(io.StringIO(text.lstrip()))
        else:
            G = nx.parse_graphml(text.lstrip(), force_multigraph=True)
    if G.number_of_edges() != m or len(G) < n:
        raise InputError("The file has several or nested graphs, or repeated ids. Save one graph.")
    return G


def _gml(text: str, format: str) -> nx.Graph:
    check_size(*(len(re.findall(rf"\b{key}\s*+\[", text)) for key in ("node", "edge")))
    # networkx refuses parallel edges unless it is told of them, and reads 1e-5 as 1.
    text = re.sub(r"\bgraph\s*+\[", r"\g<0> multigraph 1 ", text, count=1)
    exponent = r'"[^"]*+"|(?<=\s)([-+]?\d++)(?=[eE][-+]?\d)'
    text = re.sub(exponent, lambda m: m[0] + "." * bool(m[1]), text)
    with parsing(format):
        return nx.parse_gml(text, label=None)


def add_graph(given: Nodes, edges: Edges, directed: bool, draft: Draft) -> str:
    """Add these nodes and edges, and return the attribute that is the weight."""
    check_size(len(given), len(edges))
    if len(nodes := dict(given)) < len(given):
        raise InputError("Two nodes have the same id. Give each its own.")
    nodes = nodes | {v: {"label": v} for edge in edges for v in edge[:2] if v not in nodes}
    draft.add_vertices(nodes)
    folded = [{str(key).casefold(): value for key, value in d.items()} for d in nodes.values()]
    draft.name_vertices([str(node.get("label", node.get("name", ""))) for node in folded])
    draft.positions = {v: xy for v, d in zip(nodes, folded, strict=True) if (xy := _position(d))}
    if not edges:
        return ""
    names = list(dict.fromkeys(name for _, _, data in edges for name in data))[:100]
    samples = {a: [*islice((str(d[a]).strip() for *_, d in edges if a in d), 200)] for a in names}
    fit = [k for k, a in enumerate(names) if could_be_weight(a, samples[a]) and not is_serial(a)]
    key = names[choose_weight(draft, names, fit, "attribute")]
    shown = dict(zip(nodes, draft.labels or nodes, strict=True))
    for u, v, data in edges:
        where = f"Edge {quoted(f'{shown[u]}–{shown[v]}')}"
        if (cell := str(data.get(key, "")).strip()) != draft.options.no_edge:
            draft.add_edge(u, v, plain_number(cell, where), where, arc=directed)
    return key


def _position(node: Attributes) -> tuple[float, float] | None:
    inner = [d for key in ("graphics", "viz") if isinstance(d := node.get(key), dict)]
    places = [p for d in (node, *inner) for p in (d, d.get("position")) if isinstance(p, dict)]
    pairs = [(p[x], p[y]) for p in places for x, y in AXES if x in p and y in p]
    pos = node.get("pos", "")
    for pair in [*pairs, pos.rstrip("!").split(",") if isinstance(pos, str) else pos]:
        with suppress(TypeError, ValueError, OverflowError):
            x, y = pair
            return float(x), float(y)
    return None
