"""The words and phrases of the readers' messages."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ...support.errors import InputError

Where = int | str  # a line number, or words for a place in a file
EXPECTED = "Each edge needs two vertices and a weight, such as: a, b, 2.5"
TRUNCATED = "If it is truncated, get the whole file; otherwise correct it."
SAVE_AS = "Save the graph as CSV with the columns source, target, weight, or as GraphML."


@contextmanager
def parsing(format: str) -> Iterator[None]:
    """Around a call to a library, which may raise anything for a damaged file."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"This is not valid {format}: {str(error)[:200]}. {TRUNCATED}") from None


def at(where: Where) -> str:
    return f"Line {where}" if isinstance(where, int) else where


def quoted(value: object) -> str:
    """A piece of the input, cut to fit in a message."""
    text = str(value)
    return f"'{text[:60]}…'" if len(text) > 60 else f"'{text}'"


def listed(values: Sequence[object]) -> str:
    return ", ".join(map(quoted, values[:8])) + (", …" if len(values) > 8 else "")


def check_count(declared: int, found: int, things: str) -> None:
    if declared != found:
        raise InputError(f"The file declares {declared:,} {things} but has {found:,}. {TRUNCATED}")
