"""Lists of neighbours, such as `a: b 5, c 7`."""

import re

from ..common.draft import Draft
from ..common.numerals import is_number
from ..decoding.cells import Table
from .arcs import Arcs, add_arcs
from .names import unified

WORD = r"[^\s,;:=()\[\]{}→]++"
PHRASE = rf"(?=[^\W\d]){WORD}(?: (?=[^\W\d]){WORD})*|{WORD}"  # also a name such as New York


def read(table: Table, draft: Draft) -> None:
    draft.format = "an adjacency list"
    add_arcs(unified(find(table), draft), "", draft)


def find(table: Table) -> Arcs:
    """Return the arcs if each line has a vertex and then pairs of neighbour and weight, or []."""
    return _arcs(table, WORD) or _arcs(table, PHRASE)


def _arcs(table: Table, name: str) -> Arcs:
    rows: dict[str, Arcs] = {}
    for k, line in enumerate(table.lines, 1):
        if k == 1000 and all(len(row) < 2 for row in rows.values()):
            return []
        if cells := re.findall(name, line.replace("->", ":")):
            u, vs, ws = cells[0], cells[1::2], cells[2::2]
            if u in rows or u in vs or len(vs) > len(ws) or not all(map(is_number, ws)):
                return []
            rows[u] = [(k, u, v, w) for v, w in zip(vs, ws, strict=True)]
    arcs, degrees = [arc for row in rows.values() for arc in row], {*map(len, rows.values())}
    paired = len(degrees) > 1 or any(re.search("[,:(]", cell) for cell in table.rows[0].cells)
    known = 3 * sum(arc[2] in rows for arc in arcs) >= len(arcs)
    return arcs if paired and known and max(degrees, default=0) > 1 else []
