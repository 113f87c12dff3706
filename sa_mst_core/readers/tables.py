"""The kinds of table that some rows could be, and the smallest kind: lists of neighbours."""

import re

from . import edge_list, matrix, points
from .cells import Table
from .columns import named_axes
from .draft import Draft
from .listing import Listing
from .numerals import Arcs, add_arcs, is_number


def read(table: Table, draft: Draft) -> None:
    kinds = [draft.options.format] if draft.options.format else _propose(table, draft)
    kind = draft.choose("format", kinds, "The table is ambiguous.", usual=kinds[0] == "edges")
    if kind == "adjacency":
        draft.format = "an adjacency list"
        return add_arcs(_neighbours(table), "", draft)
    {"edges": edge_list, "matrix": matrix, "points": points}[kind].read(table, draft)


def _propose(table: Table, draft: Draft) -> list[str]:
    """The kinds whose shape the rows have. A diagonal or a telling header rules out the others."""
    scratch, arcs = Draft(draft.options, draft.memo), _neighbours(table)
    if draft.options.ends or draft.options.coordinates:
        return ["edges" if draft.options.ends else "points"]
    if arcs and {arc[1:] for arc in arcs} == {(v, u, w) for _, u, v, w in arcs}:
        return ["adjacency"]
    if (shape := matrix.find(table.rows, scratch)) and shape.certain:
        return ["matrix"]
    listing = Listing(points.rejoined(table), scratch)
    if arcs and (table.delimiter == "->" or {len(row.cells) for row in listing.body} != {3}):
        return ["adjacency", "matrix"][: 1 + bool(shape)]
    axes, placed = named_axes(listing.given), points.fits(listing)
    joined = axes == [((0, 1), False)] and len(listing.given) > 2  # x and y may be the ends
    edges = joined or not (placed and axes)
    placed = placed and not (edges and draft.options.weight)
    kinds = {"edges": edges, "matrix": shape, "adjacency": arcs, "points": placed}
    return [kind for kind, fits in kinds.items() if fits]


def _neighbours(table: Table) -> Arcs:
    """The arcs, if each line is a vertex and then pairs of a neighbour and a weight."""
    rows: dict[str, Arcs] = {}
    for k, line in enumerate(table.lines, 1):
        if k == 1000 and all(len(row) < 2 for row in rows.values()):
            return []
        if cells := re.findall(r"[^\s,;:=()\[\]{}→]++", line.replace("->", " ")):
            u, vs, ws = cells[0], cells[1::2], cells[2::2]
            if u in rows or u in vs or len(vs) > len(ws) or not all(map(is_number, ws)):
                return []
            rows[u] = [(k, u, v, w) for v, w in zip(vs, ws, strict=True)]
    arcs, degrees = [arc for row in rows.values() for arc in row], {*map(len, rows.values())}
    paired = len(degrees) > 1 or any(re.search("[,:(]", cell) for cell in table.rows[0].cells)
    known = 3 * sum(arc[2] in rows for arc in arcs) >= len(arcs)
    return arcs if paired and known and max(degrees, default=0) > 1 else []
