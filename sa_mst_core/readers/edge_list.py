"""Tables with one edge per row."""

import re
from collections import Counter

from ..errors import InputError
from .cells import DELIMITERS, HEAD, Row, note_titles
from .columns import (
    MEASURES,
    choose_weight,
    could_be_weight,
    is_measure,
    is_serial,
    mostly_numbers,
    named_ends,
    requested,
    words,
)
from .draft import Draft, check_count
from .limits import check_size
from .numerals import decimal_mark, is_number, number
from .text import listed, quoted

EXPECTED = "Each edge needs two vertices and a weight, such as: a, b, 2.5"
COORDINATES = {"lat", "latitude", "lon", "lng", "long", "longitude"}


def read(rows: list[Row], delimiter: str, draft: Draft) -> None:
    draft.format = f"an edge list separated by {DELIMITERS[delimiter]}"
    above, header, body = _parts(rows, delimiter)
    counts = [int(cell) for row in above if row.is_counts() for cell in row.cells]
    check_size(m=len(body))
    width = _width(header, body)
    u, v, w = _columns(header, body, width, delimiter, draft)
    decimal = draft.decimal or decimal_mark(
        [(row.line, row.cell(w)) for row in body], delimiter, draft.notes
    )
    for row in body:
        where, ends = f"Line {row.line}", (row.cell(u), row.cell(v))
        if not all(ends):
            raise InputError(f"{where}: {quoted(row)} lacks a vertex or a weight. {EXPECTED}")
        weight = number(row.cell(w), where, decimal=decimal)
        if len(row.cells) > width or (delimiter == " " and len(row.cells) < width):
            raise InputError(
                f"{where} has {len(row.cells)} cells, not {width}: {quoted(row)}. Correct it, "
                f"and put quotes round names or numbers that contain {DELIMITERS[delimiter]}."
            )
        draft.add_edge(*ends, weight, where, arc=True)
    if marked := next((row for row in body if row.cell(0).startswith(("#", "%"))), None):
        draft.notes.append(f"Line {marked.line} is an edge: a comment needs a space after # or %.")
    titles = [row for row in above if not row.is_counts()]
    for row in titles:
        _check_not_an_edge(row, width, draft, needed=2 if header else 1)
    if header and not MEASURES.issuperset(words(header.cell(w)) or ["?"]):
        _check_not_an_edge(header, width, draft, needed=2 if _header_score(header) else 1)
    note_titles(titles, draft.notes)
    if counts:
        _check_counts(counts, len(body), next(r.line for r in above if r.is_counts()), draft)


def _header_score(row: Row) -> int:
    """2 for naming the ends plus 1 for naming a weight, in a row without numbers."""
    if any(re.match(r"\W*+\d", cell) for cell in row.cells):
        return 0
    ends = named_ends(row.cells)
    measured = any(map(is_measure, row.cells))
    return 2 * bool(ends and (measured or len(row.cells[ends[0]]) > 1)) + measured


def _parts(rows: list[Row], delimiter: str) -> tuple[list[Row], Row | None, list[Row]]:
    """The titles and counts, the header if there is one, and the edges."""
    usual = Counter(len(row.cells) for row in rows[:1000] if len(row.cells) > 2).most_common(1)
    if not usual:
        row = next((row for row in rows if len(row.cells) == 2), rows[0])
        raise InputError(f"Line {row.line}: {quoted(row)} has no weight. {EXPECTED}")

    def fits(row: Row) -> bool:
        return len(row.cells) == usual[0][0] if delimiter == " " else len(row.cells) > 2

    head = rows[:HEAD]
    edges = [k for k, row in enumerate(head) if fits(row) and any(map(is_number, row.cells))]
    run = next((k for k in edges if k + 1 in edges), len(head))
    scores = [_header_score(row) if fits(row) else 0 for row in head[:run]]
    if any(scores):
        at = max(range(run), key=lambda k: (scores[k], k))
    else:
        start = edges[0] if edges else 0
        wide = [k for k in range(start) if fits(rows[k])]
        if not wide:
            return rows[:start], None, rows[start:]
        at = wide[-1] if delimiter == " " else max(wide, key=lambda k: len(rows[k].cells))
    if at + 1 == len(rows):
        raise InputError(f"There are no edges below the header on line {rows[at].line}. {EXPECTED}")
    return rows[:at], rows[at], rows[at + 1 :]


def _width(header: Row | None, body: list[Row]) -> int:
    if header:
        return len(header.cells)
    widths = Counter(len(row.cells) for row in body if len(row.cells) > 2)
    return min(widths, key=lambda width: (-widths[width], width), default=3)


def _columns(
    header: Row | None, body: list[Row], width: int, delimiter: str, draft: Draft
) -> tuple[int, int, int]:
    """The columns of the two ends and of the weight."""
    if width > 1000:
        raise InputError(f"Line {body[0].line} is too wide for an edge. {EXPECTED}")
    given = header.cells if header else [""] * width
    names = [name or str(k + 1) for k, name in enumerate(given)]
    sample = [[row.cell(k) for row in body[:200]] for k in range(width)]
    numeric = [k for k in range(width) if mostly_numbers(sample[k])]
    asked = None if draft.weight is None else requested(draft.weight, names, "column")
    ends = named_ends(given)
    if not ends or asked in ends:
        ends = _unnamed_ends(given, numeric, asked, delimiter)
    rest = [k for k in range(width) if k not in ends and not (header and is_serial(given[k]))]
    options = [k for k in rest if could_be_weight(given[k], sample[k])]
    draft.notes.append(f"The ends are the columns {listed([names[k] for k in ends])}.")
    return *ends, choose_weight(draft, names, options or rest[:1], "column")


def _unnamed_ends(
    names: list[str], numeric: list[int], weight: int | None, delimiter: str
) -> tuple[int, int]:
    """The first two columns that hold neither weights nor row numbers."""
    said = [" ".join(words(name)) for name in names]
    if len(COORDINATES.intersection(said)) == 2 or said[1:] == ["x", "y"]:
        raise InputError(
            "The table lists points, not edges. Save it as TSPLIB, "
            "or list edges under the header source, target, weight."
        )
    spare = [k for k in range(len(names)) if k != weight]
    if weight is None:
        measures = [k for k in numeric if is_measure(names[k])]
        if delimiter == " " and (2 not in numeric or min(measures, default=2) < 2) and numeric:
            raise InputError(
                "The columns are ambiguous. Put the header 'source target weight' in their order "
                "above them or give weight=, and put quotes round names that contain spaces."
            )
        spare = [k for k in spare if k not in measures]
    if len(spare) > 2 and spare[0] in numeric:
        before_text = not {spare[1], spare[2]} & set(numeric)
        if before_text or (len(names) > 3 and any(names) and is_serial(names[spare[0]])):
            spare = spare[1:]
    if len(spare) < 2:
        raise InputError("The ends are ambiguous. Name their columns source and target.")
    return spare[0], spare[1]


def _check_not_an_edge(row: Row, width: int, draft: Draft, needed: int) -> None:
    """A row that starts with vertices of the graph is a damaged edge, not a title or header."""
    pieces = row.cells if len(row.cells) > 1 else re.split(r"[\s,;|]+", row.cells[0])
    known = sum(piece in draft.vertices for piece in pieces[:2])
    if known >= (needed if len(pieces) <= width else 2):
        raise InputError(
            f"Line {row.line}: {quoted(row)} looks like an edge whose weight is missing or is not "
            "a number. Correct it; if it is a title, start it with '# '."
        )


def _check_counts(counts: list[int], m: int, line: int, draft: Draft) -> None:
    """Compare the leading "n m", or a lone n or m, with the edges that followed."""
    seen = len(draft.vertices)
    if len(counts) > 2 or (counts[-1] != m and counts != [seen]):
        raise InputError(
            f"Line {line} declares the counts {listed(counts)}, but {seen:,} vertices and {m:,} "
            "edges follow. If the file is truncated, get the whole file; otherwise correct the "
            "counts. If that line is an edge, add its missing weight."
        )
    if len(counts) == 2:
        if seen < counts[0]:  # the others have no edges
            draft.number_vertices(counts[0], first=0 if "0" in draft.vertices else 1)
        if len(draft.vertices) != counts[0]:
            check_count(counts[0], seen, "vertices")
    draft.notes.append(f"The counts from line {line} agree with the content.")
