"""The words and phrases of the readers' messages."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ...support.errors import InputError

Where = int | str  # a line number, or words for a place in a file
EXPECTED = "Each edge needs two vertices and a weight, such as: a, b, 2.5"
SAVE_AS = "Save the graph as CSV with the columns source, target, weight, or as GraphML."


def advice(cut_off: bool, remedy: str = "Correct it.") -> str:
    """Return the remedy, and suggest truncation as well if the file looks cut off."""
    if cut_off:
        return f"If the file is truncated, get all of it. Otherwise {remedy[0].lower()}{remedy[1:]}"
    return remedy


def _ends_early(text: str) -> bool:
    """Return whether the text stops before its outermost XML element or bracket is closed."""
    text = text.strip()
    if text.startswith("<"):
        return not re.search(r"</(?:\w++:)?(?:graphml|gexf)\s*+>", text)
    return sum(map(text.count, "([{")) > sum(map(text.count, ")]}"))


@contextmanager
def parsing(format: str, text: str = "", cut_off: bool = False) -> Iterator[None]:
    """Turn whatever a library raises while it parses `text` into an InputError.

    For binary data, the caller says whether it is `cut_off`.
    """
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        remedy = advice(cut_off or _ends_early(text))
        raise InputError(f"This is not valid {format}: {str(error)[:200]}. {remedy}") from None


def at(where: Where) -> str:
    return f"Line {where}" if isinstance(where, int) else where


def quoted(value: object) -> str:
    """Put a piece of the input in quotes, shortened to fit in a message."""
    text = str(value)
    return f"'{text[:60]}…'" if len(text) > 60 else f"'{text}'"


def listed(values: Sequence[object]) -> str:
    return ", ".join(map(quoted, values[:8])) + (", …" if len(values) > 8 else "")


def check_count(declared: int, found: int, things: str) -> None:
    if declared != found:
        fault = f"The file gives the number of {things} as {declared:,}, but has {found:,}"
        raise InputError(f"{fault}. {advice(found < declared, 'Correct that number.')}")
