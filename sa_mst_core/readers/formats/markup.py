"""What networkx writes: GraphML, GEXF and GML, which it also reads, and its lists of edges."""

import io
import re

import networkx as nx

from ...support.errors import InputError
from ..common.draft import Draft
from ..common.limits import check_size
from ..common.messages import parsing
from ..decoding.text import numbered_lines
from .attributes import add_graph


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
