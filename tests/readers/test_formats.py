"""The formats that programs write: TSPLIB, DIMACS, SteinLib, Pajek, Matrix Market, GraphML, GML."""

import io

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import mmwrite
from scipy.sparse import coo_array

from sa_mst_core import InputError
from sa_mst_core.readers import parse_graph

D = np.array([[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]])
MARKET = "%%MatrixMarket matrix coordinate real general\n"
GRAPHML = (
    '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><key id="w" for="edge" '
    'attr.name="length" attr.type="string"><default>3</default></key>'
    '<graph edgedefault="directed"><node id="a"/><node id="b"/><node id="c"/>'
    '<edge source="a" target="b"><data key="w">2</data></edge><edge source="b" target="a"/>'
    '<edge source="b" target="c"/></graph></graphml>'
)
# Each is a path of two edges, with weights 2 and 3.
PATHS = {
    "DIMACS": "c roads\np sp 3 3\na 1 2 7\na 2 1 2\na 2 3 3\n",
    "SteinLib": "33D32945 STP File\nSection Graph\nNodes 3\nEdges 2\nE 1 2 2\nE 2 3 3\nEnd\n"
    "Section Terminals\nT 1\nEnd\nSection Coordinates\nDD 1 0 0\nDD 2 1 0\nDD 3 1 1\nEnd\nEOF",
    "Pajek": '% roads\n*Vertices 3\n1 "New York" 0 0\n2 "b" 1 0\n3 "c" 1 1 0.5\n'
    '*Arcs :1 "x"\n1 2 2 c Blue\n2 1 7\n*Edges\n2 3 3',
    "Matrix Market": MARKET + "% roads\n3 3 3\n1 2 2\n2 1 7\n3 2 3.0",
    "GraphML": GRAPHML,
    "GML": 'Creator "x"\ngraph [ node [ id 0 label "007" ] node [ id 1 label "NA" ]\n'
    'node [ id 2 label "é" ] edge [ source 0 target 1 value 20e-1 ]\n'
    "edge [ source 1 target 2 value 3 ] ]",
    "TSPLIB": "DIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 2 0\n3 5 0",
}


def tsplib(metric, *points):
    lines = "".join(f"{k} {x} {y}\n" for k, (x, y) in enumerate(points, 1))
    return f"DIMENSION: {len(points)}\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n{lines}EOF"


def distances(g):
    return nx.to_numpy_array(g.to_networkx()).tolist()


@pytest.mark.parametrize("format", PATHS)
def test_each_format(format):
    g = parse_graph(PATHS[format].replace("\n", "\r\n").encode("utf-16"))
    assert (g.n, g.mst_weight) == (3, 5)
    assert g.about.startswith(f"Read as {format}")
    assert (g.positions is not None) == (format in ("SteinLib", "Pajek", "TSPLIB"))


@pytest.mark.parametrize(
    "text",
    [
        "E 1 2 2\nE 2 3 3",
        "*Vertices 3\n*Edges\n1 2 2\n*Arcs\n2 3 3",
        "*vertices 3\n1 a\n2 a\n3 b\n*matrix\n0 2 0\n2 0 3\n0 3 0",
        "a,b,2\nb,graph [x],3",
    ],
)
def test_other_spellings(text):
    g = parse_graph(text)
    assert (g.n, g.m, g.mst_weight) == (3, 2, 5)


@pytest.mark.parametrize(
    ("metric", "point", "weight"),
    [("EUC_2D", (2.5, 0), 3), ("EUC_2D", (1, 1), 1), ("CEIL_2D", (1, 1), 2), ("ATT", (10, 0), 4)],
)
def test_tsplib_rounding(metric, point, weight):
    assert parse_graph(tsplib(metric, (0, 0), point)).mst_weight == weight


def test_geo_has_minutes_and_longitude_across():
    g = parse_graph(tsplib("GEO", (0, 0), (0, -1.30)))
    assert g.mst_weight == 167  # 1.5 degrees of the equator
    assert g.positions[1].tolist() == pytest.approx([-1.5, 0])


@pytest.mark.parametrize(
    ("order", "numbers"),
    {
        "FULL_MATRIX": "9 1 2 3 1 9 4 5 2 4 9 6 3 5 6 9",
        "UPPER_ROW": "1 2 3 4 5 6",
        "LOWER_ROW": "1 2 4 3 5 6",
        "UPPER_COL": "1 2 4 3 5 6",
        "LOWER_COL": "1 2 3 4 5 6",
        "UPPER_DIAG_ROW": "0 1 2 3 0 4 5 0 6 0",
        "LOWER_DIAG_ROW": "0 1 0 2 4 0 3 5 6 0",
        "UPPER_DIAG_COL": "0 1 0 2 4 0 3 5 6 0",
        "LOWER_DIAG_COL": "0 1 2 3 0 4 5 0 6 0",
    }.items(),
)
def test_tsplib_explicit(order, numbers):
    head = f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {order}\n"
    assert distances(parse_graph(f"{head}EDGE_WEIGHT_SECTION\n{numbers}")) == D.tolist()
    with pytest.raises(InputError, match="truncated"):
        parse_graph(f"{head}EDGE_WEIGHT_SECTION\n{numbers[:-2]}")


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("storage", [np.array, coo_array])
def test_what_scipy_writes(storage, symmetry):
    mmwrite(file := io.BytesIO(), storage(D), symmetry=symmetry)
    assert distances(parse_graph(file.getvalue())) == D.tolist()


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml, nx.write_pajek])
def test_what_networkx_writes(write):
    G = nx.relabel_nodes(nx.from_numpy_array(D), dict(enumerate(["007", "NA", "<b>x</b>", "é f"])))
    for k, v in enumerate(G):
        G.nodes[v].update(x=float(k), y=1.0)
    write(G, file := io.BytesIO())
    g = parse_graph(file.getvalue())
    assert (g.vertices, distances(g)) == (tuple(G), D.tolist())
    assert g.positions.tolist() == [[k, 1] for k in range(4)]


def test_choosing_an_attribute():
    text = "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 cost 2 time 3 ] ]"
    with pytest.raises(InputError, match=r"ambiguous.*'cost', 'time'"):
        parse_graph(text)
    with pytest.raises(InputError, match="one of: 'cost', 'time'"):
        parse_graph(text, "km")
    assert parse_graph(text, "time").mst_weight == 3


def test_the_largest_component_keeps_its_layout():
    text = "*Vertices 3\n1 a 9 9\n2 b 0 1\n3 c 2 3\n*Edges\n2 3 1"
    g = parse_graph(text, largest_component=True)
    assert (g.vertices, g.positions.tolist()) == (("b", "c"), [[0, 1], [2, 3]])
    assert "largest of 2 components" in g.about


@pytest.mark.parametrize(
    ("text", "message"),
    [
        *((PATHS[f].strip().rpartition("\n")[0], "truncated") for f in ("DIMACS", "TSPLIB", "GML")),
        (PATHS["SteinLib"].partition("E 2")[0], "truncated"),
        (MARKET + "3 3 2\n1 2 2", "truncated"),
        (GRAPHML[:-20], "truncated"),
        (GRAPHML.replace("<default>3</default>", ""), "Edge 'b–a'.*missing"),
        (PATHS["GML"].replace("value 3", ""), "Edge 'NA–é'.*missing"),
        ("graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]", "weights are missing"),
        ("p edge 2 1\ne 1 2", "Line 2.*weight"),
        ("p sp 2 1\na 1 3 1", "Line 2: vertex 3"),
        ("*Vertices 2\n*Edges\n1 2", "Line 3.*missing"),
        (MARKET + "2 2 1\n1 2 2,5", "Line 3.*comma"),
        (MARKET + "2 3 1\n1 2 2", "square"),
        (MARKET.replace("real", "pattern") + "2 2 1\n1 2", "no weights"),
        (tsplib("EUC_2D", (0, 0), (0, 0)), "no edges between distinct"),
        (tsplib("EUC_2D", (0, 0), (1e300, 0)), "Line 5.*not finite"),
        (tsplib("XRAY1", (0, 0), (1, 0)), "not supported"),
        (PATHS["TSPLIB"].replace(": 3", ": 50000"), "too large"),
        (MARKET + "9999999999 9999999999 1\n1 2 1", "too large"),
        (MARKET + "3 3 9999999999\n1 2 1", "too large"),
        (MARKET.replace("coordinate", "array") + "50000 50000\n1", "too large"),
        ("*Vertices 9999999999\n*Edges\n1 2 1", "too large"),
        ("p sp 9999999999 1\na 1 2 1", "too large"),
        ("SECTION Graph\nNodes 9999999999", "too large"),
        ("9999999999 1\n1 2 1", "too large"),
        ('<!DOCTYPE g [<!ENTITY a "aaaa">]>' + GRAPHML, "entities"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        parse_graph(text)


TABLES = ["T\nu,v,w\na,b,1\nb,c,2", "3 2\n1 2 1\n2 3 1", ";a;b\na;0;1,5\nb;1,5;0", "- 1\n1 -"]
SCRAPS = st.text('0129 \n\t,;.-"[]<>*#%:ae', max_size=6)


@pytest.mark.filterwarnings("ignore::sa_mst_core.readers.ReadingWarning")
@settings(max_examples=600, deadline=None)
@given(st.sampled_from([*PATHS.values(), *TABLES]), st.floats(0, 1), st.integers(0, 9), SCRAPS)
def test_damage_gives_a_graph_or_an_input_error(text, place, cut, scrap):
    at = int(place * len(text))
    try:
        assert parse_graph(text[:at] + scrap + text[at + cut :]).w_min > 0
    except InputError as error:
        assert len(str(error)) < 600
