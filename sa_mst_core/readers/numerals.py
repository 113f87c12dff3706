"""Numbers as people write them: 1234.5, 1234,5, 1,234.5, 1.234,5 or 1 234,5."""

import re
from collections.abc import Sequence

from ..errors import InputError
from .text import quoted

SPACERS = " \xa0\u202f\u2009'’"  # these only ever separate thousands
WHOLE = r"(?:[1-9]\d{0,2}(?:[%s]\d{3})++|\d++)"
EXPONENT = r"(?:[eE][-+]?\d++)?"
SPELLING = {
    ".": re.compile(rf"[-+−]?(?:{WHOLE % (',' + SPACERS)}(?:\.\d*+)?|\.\d++){EXPONENT}"),
    ",": re.compile(rf"[-+−]?(?:{WHOLE % ('.' + SPACERS)}(?:,\d++)?|,\d++){EXPONENT}"),
}
TO_PYTHON = {
    ".": str.maketrans("−", "-", "," + SPACERS),
    ",": str.maketrans("−,", "-.", "." + SPACERS),
}


def is_number(cell: str) -> bool:
    return bool(SPELLING["."].fullmatch(cell) or SPELLING[","].fullmatch(cell))


def is_whole(cell: str) -> bool:
    return cell.isdecimal() and len(cell) < 100


def whole(cell: str, where: str) -> int:
    if not is_whole(cell):
        raise InputError(f"{where}: {quoted(cell)} is not a whole number. Correct it.")
    return int(cell)


def number(cell: str, where: str, what: str = "weight", decimal: str = ".") -> float:
    """The value of a cell whose decimal mark is known."""
    if SPELLING[decimal].fullmatch(cell):
        return float(cell.translate(TO_PYTHON[decimal]))
    if not cell:
        raise InputError(f"{where}: the {what} is missing. Add it.")
    raise InputError(
        f"{where}: the {what} {quoted(cell)} is not a number. "
        f"Write a finite number such as 2{decimal}5, with no unit."
    )


def plain_number(cell: str, where: str, what: str = "weight") -> float:
    """The value of a cell in a format that prescribes the decimal point."""
    if "," in cell:
        raise InputError(f"{where}: the {what} {quoted(cell)} has a comma. Write it like 1234.5.")
    return number(cell, where, what)


def decimal_mark(cells: Sequence[tuple[int, str]], delimiter: str, notes: list[str]) -> str:
    """The decimal mark that these (line, cell) pairs show. 1,234 alone shows neither."""
    unclear: dict[str, tuple[int, str]] = {}
    for line, cell in cells:
        if "." in cell or "," in cell:
            fitting = [mark for mark in SPELLING if SPELLING[mark].fullmatch(cell)]
            if fitting == [","]:
                notes.append("Commas in numbers are decimal commas.")
            if len(fitting) == 1:
                return fitting[0]
            if fitting:
                unclear.setdefault("," if "," in cell else ".", (line, cell))
    usual = "," if delimiter == ";" else "."
    for mark, (line, cell) in unclear.items():
        if mark != usual:
            raise InputError(
                f"Line {line}: {quoted(cell)} is ambiguous: its '{mark}' may be a decimal mark or "
                "may separate thousands. Give decimal='.' or decimal=','."
            )
    if unclear and delimiter != ",":
        notes.append(f"The '{usual}' in {unclear[usual][1]} is taken as the decimal mark.")
    return usual if unclear else "."
