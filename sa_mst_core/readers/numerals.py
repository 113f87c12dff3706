"""Numbers as people write them: 1234.5, 1234,5, 1,234.5, 1.234,5 or 1 234,5."""

import re
from collections import Counter
from collections.abc import Sequence

from ..errors import InputError
from .draft import Draft
from .options import Refusal
from .text import Where, at, quoted

Arcs = list[tuple[int, str, str, str]]  # a line, two vertices and the cell with the weight
SPACERS = " \xa0\u202f\u2009'’"  # these only ever separate thousands
WHOLE = r"(?:[1-9]\d{0,2}(?:[%s]\d{3})++|\d++)"
EXPONENT = r"(?:[eE][-+]?\d++)?"
HUGE = r"9{2,}(\.9+)?|32767|65535|2147483647|4294967295|(9\.22337|1\.79769).*"
SPELLING = {
    ".": re.compile(rf"[-+−]?(?:{WHOLE % (',' + SPACERS)}(?:\.\d*+)?|\.\d++){EXPONENT}"),
    ",": re.compile(rf"[-+−]?(?:{WHOLE % ('.' + SPACERS)}(?:,\d++)?|,\d++){EXPONENT}"),
}
TO_PYTHON = {
    ".": str.maketrans("−", "-", "," + SPACERS),
    ",": str.maketrans("−,", "-.", "." + SPACERS),
}


def is_number(cell: str) -> bool:
    return cell.isdecimal() or bool(SPELLING["."].fullmatch(cell) or SPELLING[","].fullmatch(cell))


def is_whole(cell: str) -> bool:
    return cell.isdecimal() and len(cell) < 100


def whole(cell: str, where: Where) -> int:
    if not is_whole(cell):
        raise InputError(f"{at(where)}: {quoted(cell)} is not a whole number. Correct it.")
    return int(cell)


def number(cell: str, where: Where, what: str = "weight", decimal: str = ".") -> float:
    """The value of a cell whose decimal mark is known."""
    if decimal == "." and cell.replace(".", "", 1).isdecimal():  # the usual case, and quicker
        return float(cell)
    if SPELLING[decimal].fullmatch(cell):
        return float(cell.translate(TO_PYTHON[decimal]))
    if not cell:
        raise InputError(f"{at(where)}: the {what} is missing. Add it.")
    fault = f"{at(where)}: the {what} {quoted(cell)} is not a number"
    remedy = [{"no_edge": cell}] * (what == "weight" and not re.search(r"\d", cell))
    raise Refusal(f"{fault}. Write a finite number such as 2{decimal}5, with no unit.", *remedy)


def plain_number(cell: str, where: Where, what: str = "weight") -> float:
    """The value of a cell in a format that prescribes the decimal point."""
    if "," in cell:
        raise InputError(f"{at(where)}: {quoted(cell)} has a comma. Write it like 1234.5.")
    return number(cell, where, what)


def point(x: str, y: str, where: Where) -> tuple[float, float]:
    return plain_number(x, where, "coordinate"), plain_number(y, where, "coordinate")


def decimal_mark(cells: Sequence[tuple[int, str]], delimiter: str, draft: Draft) -> str:
    """The decimal mark that these (line, cell) pairs show. 1,234 alone shows neither."""
    unclear: dict[str, tuple[int, str]] = {}
    for line, cell in cells if draft.options.decimal is None else ():
        if "." in cell or "," in cell:
            fitting = [mark for mark in SPELLING if SPELLING[mark].fullmatch(cell)]
            if fitting == [","]:
                draft.notes.append("Commas in numbers are decimal commas.")
            if len(fitting) == 1:
                return fitting[0]
            if fitting:
                unclear.setdefault("," if "," in cell else ".", (line, cell))
    if not unclear or (not delimiter and "," not in unclear):  # a program wrote these numbers
        return draft.options.decimal or "."
    usual, other = ",." if delimiter == ";" else ".,"
    line, cell = unclear.get(other) or unclear[usual]
    digits = max((len(c) for _, c in cells if c.isdecimal()), default=0)
    if other in unclear or digits == 3 or (digits == 2 and cell.endswith("0")):  # 1.250 and 980
        question = f"Line {line}: {quoted(cell)} is ambiguous: its mark may separate thousands."
        return draft.choose("decimal", [usual, other], question, usual=other not in unclear)
    if delimiter != ",":
        draft.notes.append(f"The '{usual}' in {cell} is taken as the decimal mark.")
    return usual


def add_arcs(arcs: Arcs, delimiter: str, draft: Draft, matrix: bool = False) -> None:
    """Add a table's edges. One huge value may stand for no edge."""
    if isinstance(mark := draft.options.no_edge, str) and mark:
        draft.notes.append(f"Read {quoted(mark)} as no edge.")
        draft.add_vertices(v for arc in arcs for v in arc[1:3])
        arcs = [arc for arc in arcs if arc[3] != mark]
    decimal = decimal_mark([(arc[0], arc[3]) for arc in arcs], delimiter, draft)
    for line, u, v, cell in arcs:
        draft.add_edge(u, v, number(cell, line, "weight", decimal), line, arc=True)
    counts = Counter(w for i, j, w, _, _ in draft.edges if i != j and w > 0)
    if len(counts) < 2:
        return
    second, top = sorted(counts)[-2:]
    ratio, shown = top / second, f"{top:.15g}"
    often = counts[top] > 2 and (ratio > 1.1 or 10 * counts[top] > counts.total())
    famous, rounded = (re.fullmatch(form, shown) for form in (HUGE, HUGE + r"|10{2,}|1e.*"))
    diagonal = matrix and any(i == j and w == top for i, j, w, _, _ in draft.edges)
    signs = (diagonal, rounded and (often or ratio > 2), often and ratio > 5)
    if any(signs) if matrix else (famous and top > 99 and ratio > 5):
        question = f"The largest number, {shown}, may stand for no edge."
        value = int(top) if shown.isdecimal() else top
        draft.against += draft.choose("no_edge", [False, value], question, True) is False
