"""Delimited text, split into rows of cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from ..errors import InputError
from .limits import MAX_CELLS, MAX_EDGES, at_most
from .numerals import is_number, is_whole
from .text import counted, quoted

DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
HEAD = 30  # titles, counts and the header lie within this many rows
COMMENT = re.compile(r' *+"?(?:[#%]++|//)(?: |$)')
RULE = re.compile(r"[ |+:]*+(?:[-=]{3,}+[\s|+:,;]*+)++")  # as under the header of a Markdown table


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed, and without empty cells at the end

    def cell(self, k: int) -> str:
        return self.cells[k] if k < len(self.cells) else ""

    def is_counts(self) -> bool:
        """Is this "n", "m" or "n m"?"""
        return len(self.cells) <= 2 and all(is_whole(c) and int(c) > 0 for c in self.cells)

    def __str__(self) -> str:
        return " ".join(filter(None, self.cells))


def split(text: str, notes: list[str]) -> tuple[list[Row], str]:
    """The rows that are neither empty nor comments, and the delimiter."""
    text = re.sub(r"\{'weight': ([^\s,{}]++)\}", r"\1", text)  # networkx.write_edgelist
    lines = text.split("\n")
    at_most(MAX_EDGES + HEAD, len(lines) - lines.count(""), "rows of edges")
    comments = [k for k, line in enumerate(lines) if COMMENT.match(line) and line.count('"') != 1]
    for k in comments:
        lines[k] = ""
    if comments:
        notes.append(f"Skipped {counted(len(comments), 'comment line')}.")
    lines = ["" if RULE.fullmatch(line) else line for line in lines]
    delimiter = _delimiter([line[:2000] for line in islice(filter(str.strip, lines), 100)])
    cells = text.count(delimiter) if delimiter != " " else max(map(len, lines)) // 2
    at_most(MAX_CELLS, cells, "cells")
    rows = list(_rows(lines, delimiter))
    if not rows:
        raise InputError("The input is empty. Give one edge per line, such as: a, b, 2.5")
    if margin := min(next(k for k, c in enumerate(row.cells) if c) for row in rows):
        rows = [Row(row.line, row.cells[margin:]) for row in rows]
    return rows, delimiter


def note_titles(titles: Sequence[Row], notes: list[str]) -> None:
    notes.extend(f"Skipped line {row.line} as a title: {quoted(row)}." for row in titles)


def _delimiter(sample: list[str]) -> str:
    """The first delimiter that splits a fair share of these lines into rows with numbers."""
    fits = {d: [line for line in sample if _fits(line, d)] for d in DELIMITERS}
    if not (best := max(map(len, fits.values()))):
        return max(DELIMITERS, key=lambda d: sum(d in line for line in sample))
    if tabbed := fits["\t"]:
        later = sample[sample.index(tabbed[0]) :]
        mixed = any(line in fits[" "] and line not in tabbed for line in later)
        if mixed and all(line.split() == line.strip().split("\t") for line in tabbed):
            return " "
    return next(d for d in DELIMITERS if 2 * len(fits[d]) > best)


def _fits(line: str, delimiter: str) -> bool:
    if delimiter == "," and " " in line and all(is_number(w) for w in line.split() if "," in w):
        return False  # decimal commas between spaces
    cells = next(csv.reader(_tidy([line], delimiter), **_csv(delimiter)))
    return len(cells) > 2 and any(is_number(cell.strip()) for cell in cells)


def _csv(delimiter: str) -> dict[str, Any]:
    return {"delimiter": delimiter, "skipinitialspace": True}


def _tidy(lines: list[str], delimiter: str) -> Iterator[str]:
    """The lines without the stray spaces that the csv module would trip over."""
    for line in lines:
        if delimiter == " " and '"' in line:
            line = line.replace("\t", " ").strip()
        elif delimiter == " ":
            line = " ".join(line.split()).partition(" # ")[0]
        elif '" ' in line:
            line = re.sub(rf'(?<!")" ++(?=[{delimiter}]|$)', '"', line)
        yield line + "\n"


def _rows(lines: list[str], delimiter: str) -> Iterator[Row]:
    reader = csv.reader(_tidy(lines, delimiter), strict=True, **_csv(delimiter))
    line, total = 1, 0
    try:
        for raw in reader:
            at_most(MAX_CELLS, total := total + len(raw), "cells")
            cells = [cell.strip() for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"Line {line} has an unmatched quotation mark or an overlong cell. "
            'Put quotes round a whole cell, and write "" for a quote inside it.'
        ) from None
