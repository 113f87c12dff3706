"""Graph files and pasted text to an Instance. See docs/graph-formats.md."""

import os
from pathlib import Path, PureWindowsPath

from ..errors import InputError
from ..instance import Instance
from . import formats
from .draft import Draft
from .formats import FORMATS
from .limits import MAX_BYTES, MAX_CELLS, MAX_EDGES, MAX_LINES, MAX_VERTICES, at_most
from .text import clean_text

DECIMALS = (".", ",")

__all__ = [
    "DECIMALS",
    "FORMATS",
    "MAX_BYTES",
    "MAX_CELLS",
    "MAX_EDGES",
    "MAX_LINES",
    "MAX_VERTICES",
    "parse_graph",
    "read_graph",
]


def read_graph(
    path: str | os.PathLike[str],
    weight: str | int | None = None,
    *,
    largest_component: bool = False,
    zero_is_no_edge: bool = False,
    format: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Instance:
    """The graph in a file. Its `about` reports what was read; `parse_graph` has the options."""
    if not isinstance(path, str | os.PathLike) or "\n" in str(path):
        raise InputError("That is not a path. Give a file name, or pass text to parse_graph.")
    file = Path(os.path.expanduser(path))
    try:
        if file.is_dir():
            raise InputError(f"'{file}' is a folder. Give the path of a graph file in it.")
        if not file.is_file():
            raise InputError(f"There is no file '{file}'. Check its name and its folder.")
        at_most(MAX_BYTES, file.stat().st_size, "bytes")
        data = file.read_bytes()
    except OSError as error:
        raise InputError(
            f"'{file}' cannot be read: {error.strerror}. Check its name and its permissions."
        ) from None
    return parse_graph(
        data,
        weight,
        name=file.name,
        largest_component=largest_component,
        zero_is_no_edge=zero_is_no_edge,
        format=format,
        decimal=decimal,
        encoding=encoding,
    )


def parse_graph(
    data: str | bytes,
    weight: str | int | None = None,
    *,
    name: str = "pasted text",
    largest_component: bool = False,
    zero_is_no_edge: bool = False,
    format: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Instance:
    """The graph in pasted text or uploaded bytes. Its `about` reports what was read.

    weight: the column (its name, or its number from 1) or edge attribute that is the weight.
    largest_component: keep the largest component of a disconnected graph.
    zero_is_no_edge: leave out edges of weight 0, as in an adjacency matrix.
    format: "edges" or "matrix", for a table that could be either.
    decimal: "." or ",", for a table with numbers such as 1,234.
    encoding: the code page of bytes that are not Unicode, such as "cp1250".

    >>> g = parse_graph("from;to;km\\na;b;1,5\\nb;c;2\\na;c;4")
    >>> g.vertices, g.mst_weight
    (('a', 'b', 'c'), 3.5)
    """
    if isinstance(data, bytearray | memoryview):
        data = bytes(data)
    if not isinstance(data, str | bytes):
        raise InputError("That is not text or bytes. To read a file, use read_graph.")
    for option, value, values in (("format", format, FORMATS), ("decimal", decimal, DECIMALS)):
        if value is not None and value not in values:
            raise InputError(f"{option} is {value!r}. Give {values[0]!r}, {values[1]!r} or None.")
    draft = Draft(None if weight == "" else weight, decimal, zero_is_no_edge)
    formats.read(clean_text(data, encoding, draft.notes), format, draft)
    return draft.finish(PureWindowsPath(name).name or "pasted text", largest_component)
