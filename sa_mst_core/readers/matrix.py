"""Distance matrices: square or triangular, with or without labels."""

import re
from typing import NamedTuple

from ..errors import InputError
from .cells import DELIMITERS, HEAD, Row, note_titles
from .columns import mostly_numbers, named_ends, words
from .draft import Draft, check_count
from .limits import check_complete
from .numerals import decimal_mark, is_number, number
from .text import counted, listed, quoted

NO_EDGE = {"", "-", "--", "–", "—", "∞", "inf", "infinity", "na", "n/a", "nan"}
ZERO = re.compile(r"-?0++(?:[.,]0*+)?(?:[eE][-+]?0++)?")
SAMPLE = 50  # rows and columns that are enough to recognise a matrix


class Shape(NamedTuple):
    start: int  # the first row of distances
    top: list[str] | None  # the labels in the row above it
    side: bool  # whether each row starts with its label


def tidy(rows: list[Row], notes: list[str]) -> list[Row]:
    """A labelled matrix with its labels first and no columns of remarks; other tables as given."""
    for k, header in enumerate(rows[: min(HEAD, max(len(rows) - 3, 0))]):
        body, top = rows[k + 1 :], set(header.cells)
        if len(body) >= len(header.cells):
            continue
        side = next((j for j, c in enumerate(body[0].cells) if c in top and not _is_entry(c)), None)
        labels = set() if side is None else {row.cell(side) for row in body}
        if side is None or len(labels) < len(body) or not labels <= top:
            continue
        kept, remarks = [side], []
        for j, name in enumerate(header.cells):
            if name in labels or mostly_numbers([row.cell(j) for row in body[:SAMPLE]]):
                kept += [j] * (j != side)
            elif j != side:
                remarks.append(name)
        if header.cell(side) in labels or not (side or remarks):
            break
        if remarks:
            notes.append(f"Ignored the columns {listed(remarks)}.")
        return rows[:k] + [Row(row.line, [row.cell(j) for j in kept]) for row in rows[k:]]
    return rows


def find(rows: list[Row], insist: bool) -> Shape | None:
    """Where the matrix is, or None if these rows are an edge list."""
    starts = range(min(len(rows) - 1, HEAD))
    for k in starts:
        if top := _top_labels(rows[k], rows[k + 1 :]):
            return Shape(k + 1, top, side=True)
    fallback = None
    for k in starts:
        body = rows[k : k + SAMPLE]
        if not insist and _is_edge_header(rows[k], rows[k + 1 : k + 1 + SAMPLE]):
            return None
        side = 2 * sum(not _is_entry(row.cells[0]) for row in body) > len(body)
        grid = [Row(row.line, row.cells[side:]) for row in body]
        if not grid[0].cells or not _mostly_entries(grid[0].cells):
            continue
        shape = Shape(k, _labels_above(rows, k, side), side)
        if _is_square(grid, len(rows) - k, insist):
            return shape
        if len(grid[0].cells) > 2:
            if fallback:  # only one row of numbers can be a header
                break
            fallback = shape
    if insist and not fallback:
        raise InputError("There is no matrix here. Give n rows of n distances, with - for no edge.")
    return fallback if insist else None


def read(rows: list[Row], shape: Shape, delimiter: str, draft: Draft) -> None:
    kind = "a labelled" if shape.top or shape.side else "an unlabelled"
    draft.format = f"{kind} distance matrix separated by {DELIMITERS[delimiter]}"
    body = rows[shape.start :]
    check_complete(len(body))
    down, across = _names(body, shape, draft)
    grid = [Row(row.line, row.cells[shape.side :]) for row in body]
    _check_lengths(grid, delimiter)
    above = rows[: shape.start - bool(shape.top)]
    for row in filter(Row.is_counts, above):
        check_count(int(row.cells[0]), len(body), "rows")
    note_titles([row for row in above if not row.is_counts()], draft.notes)
    decimal = draft.decimal or decimal_mark(
        [(row.line, cell) for row in grid for cell in row.cells], delimiter, draft.notes
    )
    # A triangle that holds nothing but zeros is padding.
    upper = any(not _is_blank(c) for i, row in enumerate(grid) for c in row.cells[i + 1 :])
    lower = any(not _is_blank(c) for i, row in enumerate(grid) for c in row.cells[:i])
    if upper != lower:
        draft.notes.append(f"Only the {'upper' if upper else 'lower'} triangle has distances.")
    marks = {c for row in grid for c in row.cells if c and c.casefold() in NO_EDGE}
    if marks:
        draft.notes.append(f"Read {listed(sorted(marks))} as no edge.")
    draft.add_vertices(down)
    for i, (row, u) in enumerate(zip(grid, down, strict=True)):
        where = f"Line {row.line}"
        for cell, v in zip(row.cells, across, strict=False):
            j = draft.vertices[v]
            padding = _is_blank(cell) if i == j else not (upper if j > i else lower)
            if not padding and cell.casefold() not in NO_EDGE:
                draft.add_edge(u, v, number(cell, where, decimal=decimal), where, arc=True)
    if upper and lower and draft.unpaired_arcs:
        draft.notes.append(f"Kept {counted(len(draft.unpaired_arcs), 'edge')} given one way only.")


def _is_entry(cell: str) -> bool:
    return cell.casefold() in NO_EDGE or is_number(cell)


def _is_blank(cell: str) -> bool:
    """Is this what a diagonal holds: no edge, a cross or zero?"""
    return cell.casefold() in NO_EDGE or cell in ("x", "X") or bool(ZERO.fullmatch(cell))


def _mostly_entries(cells: list[str]) -> bool:
    return 3 * sum(map(_is_entry, cells[:SAMPLE])) >= 2 * len(cells[:SAMPLE])


def _is_edge_header(row: Row, below: list[Row]) -> bool:
    """Columns "city 1" and "city 2" are the ends of edges, unless they head a diagonal."""
    if len(row.cells) < 3 or not named_ends(row.cells[:SAMPLE]):
        return False
    third = any(words(name)[-1:] in (["3"], ["c"]) for name in row.cells[:SAMPLE])
    square = len(below) == min(len(row.cells), SAMPLE)
    return not (third or (square and all(_is_blank(r.cell(k)) for k, r in enumerate(below))))


def _top_labels(row: Row, below: list[Row]) -> list[str] | None:
    """The labels in this row, if they come again down the first column."""
    corner, below = row.cells[0], below[: len(row.cells)]
    side = {other.cells[0] for other in below}
    if not _mostly_entries([cell for other in below[:SAMPLE] for cell in other.cells[1:3]]):
        return None
    widest = max(len(other.cells) for other in below)
    if _is_entry(corner):
        cornerless = widest > len(row.cells) and row.cells == [other.cells[0] for other in below]
    else:
        cornerless = corner == below[0].cells[0]
    top = row.cells if cornerless and corner else row.cells[1:]
    shared = len(side.intersection(top) - {""})
    if shared < 2 or 2 * shared <= min(len(top), len(below)):
        return None
    diagonal = [other.cell(k + 1) for k, other in enumerate(below[: len(top)])]
    if len(top) == 2 and not all(map(_is_blank, diagonal)):
        return None
    if not all(map(_is_entry, top)) or not _is_entry(corner) or (cornerless and corner):
        return top
    # With numbers as labels, this could also be the first row of a symmetric matrix.
    if corner or not all(top) or len(set(top)) < len(top):
        return None
    if any(diagonal) or top[0] == "0":
        return top
    if top == [str(k + 1) for k in range(len(top))]:
        raise InputError(
            f"Line {row.line} is ambiguous: it may hold labels or distances. "
            "In its empty first cell, write a word if they are labels, or 0 if they are distances."
        )
    return None


def _labels_above(rows: list[Row], start: int, side: bool) -> list[str] | None:
    """The row above the matrix, if it has a label for each column."""
    if start == 0 or rows[start - 1].is_counts():
        return None
    cells, n = rows[start - 1].cells, len(rows) - start
    width = max(len(row.cells) for row in rows[start : start + SAMPLE]) - side
    for top in (cells[1:], cells) if side else (cells,):
        if len(top) in (n, width) and len(top) > 1 and all(top):
            return top
    return None


def _is_square(grid: list[Row], n: int, insist: bool) -> bool:
    """Are these the first of n rows of a matrix, perhaps a truncated one?"""
    width = max(len(row.cells) for row in grid)
    if not _mostly_entries([cell for row in grid for cell in row.cells[:3]]):
        return False
    size = min(len(grid), width)
    pairs = [(grid[i].cell(j), grid[j].cell(i)) for i in range(size) for j in range(i)]
    symmetric = all(a == b for a, b in pairs)
    if not all(_is_blank(row.cell(k)) for k, row in enumerate(grid[:width])):
        return n == width and (insist or n > 5 or (n > 3 and symmetric))
    if n == width == 3 and not (insist or symmetric or any(map(_is_blank, sum(pairs, ())))):
        raise InputError(
            f"The table is ambiguous: a 3 × 3 matrix, or three edges with a zero weight on line "
            f"{grid[2].line}. Give format='matrix', or make that weight positive."
        )
    empty_corner = n == width + 1 and not grid[0].cells[0]
    return n == width or width > 3 or empty_corner


def _names(body: list[Row], shape: Shape, draft: Draft) -> tuple[list[str], list[str]]:
    """The vertex of each row, and of each column."""
    if shape.top and len(shape.top) != len(body):
        raise InputError(
            f"The matrix has {len(shape.top):,} column labels but {counted(len(body), 'row')}, "
            f"ending on line {body[-1].line}. If it is truncated, get the whole file; "
            "otherwise give each vertex one row and one column."
        )
    numbers = [str(k + 1) for k in range(len(body))]
    names = [row.cells[0] for row in body] if shape.side else shape.top or numbers
    seen = {""}
    for row, name in zip(body, names, strict=True):
        if name in seen:
            raise InputError(
                f"Line {row.line}: the label {quoted(name)} is empty or repeated. "
                "Give each vertex its own label."
            )
        seen.add(name)
    if shape.top and set(shape.top) == set(names):
        return names, shape.top
    if shape.top:
        if any(a != b and a in seen for a, b in zip(shape.top, names, strict=True)):
            odd = sorted(set(names).symmetric_difference(shape.top))
            raise InputError(f"The row and column labels differ in {listed(odd)}. Make them agree.")
        draft.notes.append("The column labels differ from the row labels; their order was used.")
    return names, names


def _check_lengths(grid: list[Row], delimiter: str) -> None:
    """A row may stop early only where the cells left out are empty anyway."""
    n = len(grid)
    triangle = all(len(row.cells) in (i, i + 1) for i, row in enumerate(grid))
    mirrored = any(not _is_blank(c) for i, row in enumerate(grid) for c in row.cells[:i])
    for i, row in enumerate(grid):
        length = len(row.cells)
        short = length < n and not triangle and delimiter == " "
        cut = i == n - 1 and mirrored and any(not _is_blank(r.cell(i)) for r in grid[length:i])
        if length > n or short or cut:
            raise InputError(
                f"Line {row.line} has {counted(length, 'distance')}, but there are {n:,} rows. "
                "If it is truncated, get the whole file; otherwise make it square, "
                "with - for no edge."
            )
