"""TSPLIB files, with the distances that the format defines, rounding included."""

import re
from itertools import product

import numpy as np

from ..errors import InputError
from ..instance import Floats
from .draft import Draft, check_count
from .limits import check_complete
from .numerals import plain_number, whole
from .points import add_complete
from .text import numbered_lines, quoted

Section = list[tuple[int, str]]  # its numbered lines
METRICS = ("EUC_2D", "CEIL_2D", "ATT", "GEO")
# The listed triangle of a symmetric matrix, row by row: is it the upper, and has it the diagonal?
TRIANGLES = {
    f"{half}{'_DIAG' * diagonal}_{way}": ((half == "UPPER") == (way == "ROW"), diagonal)
    for half, diagonal, way in product(("UPPER", "LOWER"), (False, True), ("ROW", "COL"))
}


def read(text: str, draft: Draft) -> None:
    spec, sections = _parts(text)
    n = whole(_entry(spec, "DIMENSION"), "DIMENSION")
    check_complete(n)
    metric = _entry(spec, "EDGE_WEIGHT_TYPE")
    draft.format = f"TSPLIB {metric}"
    if "EDGE_DATA_SECTION" in sections:
        raise InputError("EDGE_DATA_SECTION is not supported. Save the edges as CSV with weights.")
    if metric == "EXPLICIT":
        order = _entry(spec, "EDGE_WEIGHT_FORMAT")
        _explicit(sections.get("EDGE_WEIGHT_SECTION", []), order, n, draft)
        if drawn := sections.get("DISPLAY_DATA_SECTION") or sections.get("NODE_COORD_SECTION"):
            draft.positions = _points(drawn, n)
    elif metric in METRICS:
        _geometric(sections.get("NODE_COORD_SECTION", []), metric, n, draft)
    else:
        raise InputError(f"{quoted(metric)} is not supported. Use EXPLICIT, {', '.join(METRICS)}.")


def _parts(text: str) -> tuple[dict[str, str], dict[str, Section]]:
    spec: dict[str, str] = {}
    sections: dict[str, Section] = {}
    section: Section | None = None
    for number, line in numbered_lines(text, ("#",)):
        key, value = re.split(r"[\s:]+|$", line.upper(), maxsplit=1)
        if key == "EOF":
            break
        if key.endswith("_SECTION"):
            section = sections.setdefault(key, [])
            if value:
                section.append((number, value))
        elif section is None or (key[:1].isalpha() and ":" in line):
            spec[key] = value
        else:
            section.append((number, line))
    return spec, sections


def _entry(spec: dict[str, str], key: str) -> str:
    if not spec.get(key):
        raise InputError(f"The TSPLIB file gives no {key}. Add a line '{key}: …' above the data.")
    return spec[key].split()[0]


def _points(section: Section, n: int) -> dict[str, tuple[float, float]]:
    check_count(n, len(section), "points (DIMENSION)")
    points = {}
    for number, line in section:
        where, fields = f"Line {number}", line.split()
        if len(fields) != 3 or (vertex := str(whole(fields[0], where))) in points:
            raise InputError(f"{where}: {quoted(line)} is not a new point. Write: number x y.")
        x, y = (plain_number(field, where, "coordinate") for field in fields[1:])
        points[vertex] = x, y
    return points


def _explicit(section: Section, order: str, n: int, draft: Draft) -> None:
    draft.format += f" {order}"
    if order == "FULL_MATRIX":
        rows, columns = np.indices((n, n)).reshape(2, -1)
    elif order in TRIANGLES:
        upper, diagonal = TRIANGLES[order]
        half = np.tri(n, k=diagonal - 1, dtype=bool)
        rows, columns = np.nonzero(half.T if upper else half)
    else:
        raise InputError(f"{quoted(order)} is unknown. Use FULL_MATRIX, {', '.join(TRIANGLES)}.")
    check_count(len(rows), sum(len(line.split()) for _, line in section), "distances (DIMENSION)")
    draft.number_vertices(n)
    cells = ((number, cell) for number, line in section for cell in line.split())
    for i, j, (where, cell) in zip(rows.tolist(), columns.tolist(), cells, strict=True):
        weight = plain_number(cell, where)
        if i != j:
            draft.add_edge(str(i + 1), str(j + 1), weight, where, arc=order == "FULL_MATRIX")


def _geometric(section: Section, metric: str, n: int, draft: Draft) -> None:
    points = _points(section, n)
    names, xy = list(points), np.array(list(points.values())).reshape(n, 2)
    first, second = np.triu_indices(n, 1)
    with np.errstate(all="ignore"):  # the draft refuses what overflows
        if metric == "GEO":  # latitude and longitude as degrees.minutes
            xy = (np.trunc(xy) + (xy - np.trunc(xy)) * 5 / 3)[:, ::-1]
        weights = _distances(xy[first], xy[second], metric)
    draft.notes.append("The weights are the distances, rounded as TSPLIB prescribes.")
    add_complete(names, xy, weights, [number for number, _ in section], draft)


def _distances(p: Floats, q: Floats, metric: str) -> Floats:
    squares = ((p - q) ** 2).sum(axis=1)
    if metric == "EUC_2D":
        result = np.floor(np.sqrt(squares) + 0.5)
    elif metric == "GEO":  # π and the radius of the Earth as the format fixes them
        (lon1, lat1), (lon2, lat2) = (3.141592 * point.T / 180 for point in (p, q))
        across = np.cos(lon1 - lon2)
        cosine = ((1 + across) * np.cos(lat1 - lat2) - (1 - across) * np.cos(lat1 + lat2)) / 2
        result = np.floor(6378.388 * np.arccos(cosine.clip(-1, 1)) + 1)
    else:
        result = np.ceil(np.sqrt(squares / 10 if metric == "ATT" else squares))
    return np.asarray(result)
