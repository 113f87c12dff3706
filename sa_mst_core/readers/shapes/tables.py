"""The kinds of table that some rows could be, and the reader for each."""

import re

from ...support.errors import InputError
from ..common.columns import VERTEX, named_axes
from ..common.draft import Draft
from ..common.messages import EXPECTED, listed, quoted
from ..common.numerals import is_number
from ..common.options import Verdict
from ..decoding.cells import ARROW, Table
from . import adjacency, edge_list, matrix, points, totals, vertex_list
from .listing import Listing

READERS = {"edges": edge_list, "matrix": matrix, "points": points, "adjacency": adjacency}
BARE_EDGE = re.compile(rf"\s*+\w++\s?(?:{ARROW}|\sto\s)\s?\w++[\s;,]*+")  # "1 -> 2", with no weight


def read(table: Table, draft: Draft) -> None:
    _check_no_bare_edges(table)
    table = totals.removed(table, draft)
    if vertices := vertex_list.find(table, draft):
        return vertex_list.read(vertices, table, draft)
    kinds = [draft.options.format] if draft.options.format else _propose(table, draft)
    kind = draft.choose("format", kinds, "The table is ambiguous.", usual=kinds[0] == "edges")
    try:
        READERS[kind].read(table, draft)
    except InputError:
        if kind != "matrix":
            _check_no_blocks(table)
        raise
    if kind == "matrix":
        totals.question_the_rest(draft)


def _check_no_bare_edges(table: Table) -> None:
    """As a table, "1 -> 2" would be an edge of weight 2 from the vertex 1 to the arrow."""
    lines = [table.lines[row.line - 1] for row in table.rows[-20:] if table.lines]
    bare = [line for line in lines if BARE_EDGE.fullmatch(line)]
    if 2 * len(bare) > len(lines):
        fault = f"The edge list has no weights: {quoted(bare[0].strip())} has only its two ends"
        raise Verdict(f"{fault}. Add a weight to each line, as in 'a -> b: 5'.")


def _check_no_blocks(table: Table) -> None:
    """Name a layout that is not read: a line with a vertex, then a row for each neighbour."""
    rows, openers = table.rows[:1000], VERTEX | {"from"}
    short = [
        len(row.cells) == 1 or (len(row.cells) == 2 and row.cells[0].casefold() in openers)
        for row in rows
    ]
    data = [
        any(map(is_number, row.cells[1:])) and not s for row, s in zip(rows, short, strict=True)
    ]
    heads = [rows[k] for k in range(len(rows) - 1) if short[k] and data[k + 1]]
    enough = len(heads) > 2 or (len(heads) == 2 and short[0])
    if enough and len(heads) + sum(data) > 0.8 * len(rows) - 2:
        fault = f"The lines {listed(heads)} (from line {heads[0].line}) each head a block of rows"
        remedy = "Put the vertex at the start of each of its rows, and delete those lines"
        raise InputError(f"{fault}. A block for each vertex is not read. {remedy}. {EXPECTED}")


def _propose(table: Table, draft: Draft) -> list[str]:
    """The kinds whose shape the rows have. A diagonal or a telling header rules out the others."""
    if draft.options.ends or draft.options.coordinates:
        return ["edges" if draft.options.ends else "points"]
    scratch, arcs = draft.scratch(), adjacency.find(table)
    if arcs and {arc[1:] for arc in arcs} == {(v, u, w) for _, u, v, w in arcs}:
        return ["adjacency"]
    if (shape := matrix.find(table.rows, scratch)) and shape.certain:
        return ["matrix"]
    listing = Listing(points.rejoined(table), scratch)
    if arcs and (table.delimiter == "->" or {len(row.cells) for row in listing.body} != {3}):
        return ["adjacency", "matrix"] if shape else ["adjacency"]
    axes, placed = named_axes(listing.given), points.fits(listing)
    joined = axes == [((0, 1), False)] and len(listing.given) > 2  # x and y may be the ends
    edges = joined or not (placed and axes)
    placed = placed and not (edges and draft.options.weight)
    kinds = {"edges": edges, "matrix": shape, "adjacency": arcs, "points": placed}
    return [kind for kind, fits in kinds.items() if fits]
