"""Pajek networks.

networkx.parse_pajek is not used: it takes a second *Edges or *Arcs heading for an edge, joins
vertices that share a label, and needs a line for every vertex.
"""

import re

from ..errors import InputError
from .dimacs import numbered_vertex
from .draft import Draft, check_count
from .limits import check_complete, check_size
from .numerals import is_number, plain_number, whole
from .text import numbered_lines, quoted

Section = list[tuple[str, list[str]]]  # where each line is, and its fields


def read(text: str, draft: Draft) -> None:
    draft.format = "Pajek"
    if declared := re.search(r"(?im)^[ \t]*+\*vertices[ \t]++(\d+)", text):
        check_size(whole(declared[1], "*Vertices"))
    n = None
    for (where, title), lines in _sections(text):
        match title[0].lower():
            case "*network" if n is None:
                pass
            case "*vertices" if n is None:
                n = whole("".join(title[1:2]), where)
                _vertices(lines, n, draft)
            case "*edges" | "*arcs" as kind if n is not None:
                for where, fields in lines:
                    u, v, weight = [*fields, "", ""][:3]
                    u, v = numbered_vertex(u, n, where), numbered_vertex(v, n, where)
                    draft.add_edge(u, v, plain_number(weight, where), where, arc=kind == "*arcs")
            case "*matrix" if n is not None:
                _matrix(lines, n, draft)
            case "*partition" | "*vector" | "*permutation" | "*cluster":
                draft.notes.append(f"Ignored everything from {title[0]} on.")
                break
            case "*edgeslist" | "*arcslist" if not lines:
                pass
            case _:
                raise InputError(
                    f"{where}: the section {quoted(title[0])} is misplaced or has no weights. "
                    "Give one *Vertices section, then *Edges or *Arcs with weights, or *Matrix."
                )


def _sections(text: str) -> list[tuple[tuple[str, list[str]], Section]]:
    sections: list[tuple[tuple[str, list[str]], Section]] = []
    for number, line in numbered_lines(text, ("%", "#")):
        entry = f"Line {number}", [a or b for a, b in re.findall(r'"([^"]*)"|(\S+)', line)]
        if line.startswith("*"):
            sections.append((entry, []))
        elif sections:
            sections[-1][1].append(entry)
            check_size(m=len(sections[-1][1]))
        else:
            raise InputError(f"Line {number} comes before *Vertices. Start a comment with %.")
    return sections


def _vertices(lines: Section, n: int, draft: Draft) -> None:
    draft.number_vertices(n)
    labels = {v: v for v in draft.vertices}
    for where, fields in lines:
        vertex = numbered_vertex(fields[0], n, where)
        labels[vertex] = fields[1] if len(fields) > 1 else vertex
        if len(fields) > 3 and all(map(is_number, fields[2:4])):
            x, y = (plain_number(field, where, "coordinate") for field in fields[2:4])
            draft.positions[vertex] = x, y
    draft.name_vertices(list(labels.values()))


def _matrix(lines: Section, n: int, draft: Draft) -> None:
    check_complete(n)
    check_count(n * n, sum(len(fields) for _, fields in lines), "matrix entries")
    names = list(draft.vertices)
    for k, (where, cell) in enumerate((where, c) for where, fields in lines for c in fields):
        if weight := plain_number(cell, where):  # the format defines 0 as no edge
            draft.add_edge(names[k // n], names[k % n], weight, where, arc=True)
