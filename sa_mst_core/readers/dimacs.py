"""DIMACS and SteinLib files: counts, then one lettered line per edge."""

from ..errors import InputError
from .draft import Draft, check_count
from .limits import check_size
from .numerals import plain_number, whole
from .text import listed, numbered_lines, quoted

Lines = list[tuple[str, list[str]]]  # where each line is, and its fields


def read_dimacs(text: str, draft: Draft) -> None:
    draft.format = "DIMACS"
    n = m = None
    edges: Lines = []
    for number, line in numbered_lines(text, ("c", "C", "#", "%")):
        where, fields = f"Line {number}", line.split()
        match fields[0].lower(), fields[1:]:
            case "p", [_, vertices, size] if n is None:
                n, m = whole(vertices, where), whole(size, where)
                check_size(n, m)
            case "a" | "e", _:
                edges.append((where, fields))
                check_size(m=len(edges))
            case "v", [_, _, _]:
                _add_point(where, fields, draft)
            case "n", _:  # a source, a sink or the weight of a vertex
                pass
            case _:
                raise _not_an_edge(where, fields)
    _add_edges(edges, n, m, draft)


def read_steinlib(text: str, draft: Draft) -> None:
    draft.format = "SteinLib"
    n = m = None
    edges: Lines = []
    section, others = "", []
    for number, line in numbered_lines(text, ("#",)):
        where, fields = f"Line {number}", line.split()
        match section, fields[0].lower(), fields[1:]:
            case _, "section", title:
                section = " ".join(title).lower()
                if section not in ("graph", "coordinates"):
                    others.append(" ".join(title))
            case _, "end" | "eof", _:
                section = ""
            case "graph", "nodes", [count]:
                check_size(n := whole(count, where))
            case "graph", "edges" | "arcs", [count]:
                check_size(m=(m := (m or 0) + whole(count, where)))
            case ("graph", "e" | "a", _) | ("", "e" | "a", [_, _, _]):
                edges.append((where, fields))
                check_size(m=len(edges))
            case "graph", _, _:
                raise _not_an_edge(where, fields)
            case "coordinates", "dd", [_, _, _]:
                _add_point(where, fields, draft)
    if others:
        draft.notes.append(f"Ignored the sections {listed(others)}.")
    _add_edges(edges, n, m, draft)


def numbered_vertex(field: str, n: int | None, where: str) -> str:
    """A vertex of a file that numbers them from 1 to n."""
    vertex = whole(field, where)
    if n is not None and not 1 <= vertex <= n:
        raise InputError(
            f"{where}: vertex {vertex} is not among the declared 1 to {n}. "
            "Correct the line or the count."
        )
    return str(vertex)


def _add_edges(edges: Lines, n: int | None, m: int | None, draft: Draft) -> None:
    draft.number_vertices(n or 0)
    if m is not None:
        check_count(m, len(edges), "edges")
    for where, fields in edges:
        if len(fields) != 4:
            raise _not_an_edge(where, fields)
        u, v = (numbered_vertex(field, n, where) for field in fields[1:3])
        draft.add_edge(u, v, plain_number(fields[3], where), where, arc=fields[0] in "aA")


def _add_point(where: str, fields: list[str], draft: Draft) -> None:
    x, y = (plain_number(field, where, "coordinate") for field in fields[2:])
    draft.positions[str(whole(fields[1], where))] = x, y


def _not_an_edge(where: str, fields: list[str]) -> InputError:
    return InputError(
        f"{where}: {quoted(' '.join(fields))} is not an edge with one weight. "
        "Write two vertices and a weight after the letter, such as: e 1 2 7"
    )
