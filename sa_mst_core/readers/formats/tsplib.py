"""TSPLIB files, with the distances that the format defines, rounding included."""

import re

import numpy as np

from ...instance import Floats
from ...support.errors import InputError
from ..common.draft import Draft
from ..common.limits import check_complete
from ..common.messages import check_count, quoted
from ..common.numerals import plain_number, point, whole
from ..decoding.text import numbered_lines
from ..shapes.arcs import question_the_largest
from ..shapes.points import add_complete

Section = list[tuple[int, list[str]]]  # its numbered lines, as fields
METRICS = ("EXPLICIT", "EUC_2D", "CEIL_2D", "ATT", "GEO")


def read(text: str, draft: Draft) -> None:
    spec, sections = _parts(text)
    if key := next((k for k in ("DIMENSION", "EDGE_WEIGHT_TYPE") if k not in spec), None):
        raise InputError(f"The TSPLIB file gives no {key}. Add a line '{key}: …' above the data.")
    check_complete(n := whole(spec["DIMENSION"], "DIMENSION"))
    metric = "EDGE_DATA_SECTION" if "EDGE_DATA" in sections else spec["EDGE_WEIGHT_TYPE"]
    if metric not in METRICS:
        raise InputError(f"{quoted(metric)} is not supported. Use one of {', '.join(METRICS)}.")
    draft.format, given = f"TSPLIB {metric}", sections.get("NODE_COORD", [])
    if metric == "EXPLICIT":
        _explicit(sections.get("EDGE_WEIGHT", []), spec.get("EDGE_WEIGHT_FORMAT", ""), n, draft)
        drawn = sections.get("DISPLAY_DATA") or given
        draft.positions = _points(drawn, n) if drawn else {}
        return
    points, (first, second) = _points(given, n), np.triu_indices(n, 1)
    xy = np.array(list(points.values())).reshape(n, 2)
    with np.errstate(all="ignore"):  # the draft refuses what overflows
        if metric == "GEO":  # latitude and longitude as degrees.minutes
            xy = (np.trunc(xy) + (xy - np.trunc(xy)) * 5 / 3)[:, ::-1]
        weights = _distances(xy[first], xy[second], metric)
    draft.notes.append("The weights are the distances, rounded as TSPLIB prescribes.")
    add_complete(list(points), xy, weights, [at for at, _ in given], draft)


def _parts(text: str) -> tuple[dict[str, str], dict[str, Section]]:
    spec, sections, section = dict[str, str](), dict[str, Section](), None
    for at, line in numbered_lines(text, ("#",)):
        key, *fields = line.upper().replace(":", " ").split() or [""]
        if key == "EOF":
            break
        if key.endswith("_SECTION"):
            section = sections.setdefault(key.removesuffix("_SECTION"), [])
            if fields:
                section.append((at, fields))
        elif section is None or (key[:1].isalpha() and ":" in line):
            spec[key] = "".join(fields[:1])
        else:
            section.append((at, line.split()))
    return spec, sections


def _points(section: Section, n: int) -> dict[str, tuple[float, float]]:
    check_count(n, len(section), "points (DIMENSION)")
    points = {}
    for at, fields in section:
        if len(fields) != 3 or (vertex := str(whole(fields[0], at))) in points:
            raise InputError(f"Line {at} is not a new point. Write: number x y.")
        points[vertex] = point(fields[1], fields[2], at)
    return points


def _explicit(section: Section, order: str, n: int, draft: Draft) -> None:
    draft.format += f" {order}"
    if not (layout := re.fullmatch(r"(UPPER|LOWER)(_DIAG)?_(ROW|COL)|FULL_MATRIX", order)):
        raise InputError(f"EDGE_WEIGHT_FORMAT {quoted(order)} is unknown. Use, say, FULL_MATRIX.")
    side, diagonal, by = layout.groups()
    listed = np.tri(n, k=0 if diagonal else -1, dtype=bool) if side else np.ones((n, n), bool)
    # A triangle listed by columns is the opposite triangle listed by rows.
    upper = (side == "UPPER") == (by == "ROW")
    rows, columns = np.nonzero(listed.T if upper else listed)
    check_count(len(rows), sum(len(fields) for _, fields in section), "distances (DIMENSION)")
    draft.number_vertices(n)
    cells = ((at, plain_number(cell, at)) for at, fields in section for cell in fields)
    for i, j, (at, weight) in zip(rows.tolist(), columns.tolist(), cells, strict=True):
        if i != j or weight:
            draft.add_edge(str(i + 1), str(j + 1), weight, at, arc=not side)
    question_the_largest(draft, matrix=True)


def _distances(p: Floats, q: Floats, metric: str) -> Floats:
    if metric == "GEO":  # π and the radius of the Earth as the format fixes them
        (lon1, lat1), (lon2, lat2) = (3.141592 * xy.T / 180 for xy in (p, q))
        across = np.cos(lon1 - lon2)
        cosine = ((1 + across) * np.cos(lat1 - lat2) - (1 - across) * np.cos(lat1 + lat2)) / 2
        return np.asarray(np.floor(6378.388 * np.arccos(cosine.clip(-1, 1)) + 1))
    lengths = np.sqrt(((p - q) ** 2).sum(axis=1) / (10 if metric == "ATT" else 1))
    return np.asarray(np.floor(lengths + 0.5) if metric == "EUC_2D" else np.ceil(lengths))
