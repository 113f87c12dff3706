"""Numbers as people write them: 1234.5, 1234,5, 1,234.5, 1.234,5 or 1 234,5."""

import re
from collections.abc import Sequence

from ...support.errors import InputError
from .draft import Draft
from .messages import Where, at, quoted
from .options import Refusal

SPACERS = " \xa0\u202f\u2009'’"  # these only ever separate thousands
WHOLE = r"(?:[1-9]\d{0,2}(?>[%s]\d{3})++|\d++)"
EXPONENT = r"(?:[eE][-+]?\d++)?"
SPELLING = {
    ".": re.compile(rf"[-+−]?(?:{WHOLE % (',' + SPACERS)}(?:\.\d*+)?|\.\d++){EXPONENT}"),
    ",": re.compile(rf"[-+−]?(?:{WHOLE % ('.' + SPACERS)}(?:,\d++)?|,\d++){EXPONENT}"),
}
TO_PYTHON = {
    ".": str.maketrans("−", "-", "," + SPACERS),
    ",": str.maketrans("−,", "-.", "." + SPACERS),
}
NO_EDGE = {"", "-", "--", "–", "—", "∞", "inf", "infinity", "na", "n/a", "nan", "none", "null"}
ZERO = re.compile(r"-?0++(?:[.,]0*+)?(?:[eE][-+]?0++)?|[xX]")


def is_number(cell: str) -> bool:
    return cell.isdecimal() or bool(SPELLING["."].fullmatch(cell) or SPELLING[","].fullmatch(cell))


def is_entry(cell: str) -> bool:
    """Return whether a matrix could hold this cell: a number, or a mark for no edge."""
    return cell.casefold() in NO_EDGE or is_number(cell)


def is_whole(cell: str) -> bool:
    return cell.isdecimal() and len(cell) < 100


def is_blank(cell: str) -> bool:
    """Return whether a cell could be on the diagonal of a matrix: no edge, a cross or zero."""
    return cell.casefold() in NO_EDGE or bool(ZERO.fullmatch(cell))


def whole(cell: str, where: Where) -> int:
    if not is_whole(cell):
        raise InputError(f"{at(where)}: {quoted(cell)} is not a whole number. Correct it.")
    return int(cell)


def number(cell: str, where: Where, what: str = "weight", decimal: str = ".") -> float:
    """Return the value of a cell whose decimal mark is known."""
    if decimal == "." and cell.replace(".", "", 1).isdecimal():  # the usual case, and quicker
        return float(cell)
    if SPELLING[decimal].fullmatch(cell):
        return float(cell.translate(TO_PYTHON[decimal]))
    if not cell:
        raise InputError(f"{at(where)}: the {what} is missing. Add it.")
    fault = f"{at(where)}: the {what} {quoted(cell)} is not a number"
    remedy = [{"no_edge": cell}] if what == "weight" and not re.search(r"\d", cell) else []
    raise Refusal(f"{fault}. Write a finite number such as 2{decimal}5, with no unit.", *remedy)


def plain_number(cell: str, where: Where, what: str = "weight") -> float:
    """Return the value of a cell in a format that prescribes the decimal point."""
    if "," in cell:
        raise InputError(f"{at(where)}: {quoted(cell)} has a comma. Write it like 1234.5.")
    return number(cell, where, what)


def point(x: str, y: str, where: Where) -> tuple[float, float]:
    return plain_number(x, where, "coordinate"), plain_number(y, where, "coordinate")


def decimal_mark(cells: Sequence[tuple[int, str]], delimiter: str, draft: Draft) -> str:
    """Infer the decimal mark from (line, cell) pairs. Ask if all are ambiguous, like 1,234."""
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
