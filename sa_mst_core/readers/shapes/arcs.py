"""From the cells of a table to weighted edges."""

import re
from collections import Counter

from ..common.draft import WEAK, Draft
from ..common.messages import quoted
from ..common.numerals import decimal_mark, number

Arcs = list[tuple[int, str, str, str]]  # a line, two vertices and the cell with the weight
HUGE = r"9{2,}(\.9+)?|32767|65535|2147483647|4294967295|(9\.22337|1\.79769).*"


def add_arcs(arcs: Arcs, delimiter: str, draft: Draft, matrix: bool = False) -> None:
    """Convert the weight of each arc to a number, and add the arcs to the draft."""
    if isinstance(mark := draft.options.no_edge, str) and mark:
        draft.notes.append(f"Read {quoted(mark)} as no edge.")
        draft.effects.append(f"drops every edge marked {quoted(mark)}")
        draft.add_vertices(v for arc in arcs for v in arc[1:3])
        arcs = [arc for arc in arcs if arc[3] != mark]
    decimal = decimal_mark([(arc[0], arc[3]) for arc in arcs], delimiter, draft)
    for line, u, v, cell in arcs:
        draft.add_edge(u, v, number(cell, line, "weight", decimal), line, arc=True)
    question_the_largest(draft, matrix)


def question_the_largest(draft: Draft, matrix: bool) -> None:
    """Ask whether an outlier such as 999 stands for no edge, as it often does in a matrix."""
    counts = Counter(w for i, j, w, _, _ in draft.edges if i != j and w > 0)
    if len(counts) < 2:
        return
    second, top = sorted(counts)[-2:]
    ratio, shown = top / second, f"{top:.15g}"
    if matrix:
        often = counts[top] > 2 and (ratio > 1.1 or 10 * counts[top] > counts.total())
        rounded = re.fullmatch(HUGE + r"|10{2,}|1e.*", shown)
        diagonal = any(i == j and w == top for i, j, w, _, _ in draft.edges)
        suspect = diagonal or (rounded and (often or ratio > 2)) or (often and ratio > 5)
    else:
        suspect = top > 99 and ratio > 5 and bool(re.fullmatch(HUGE, shown))
    if suspect:
        question = f"The largest number, {shown}, may stand for no edge."
        value = int(top) if shown.isdecimal() else top
        if draft.choose("no_edge", [False, value], question, usual=True) is False:
            draft.against += WEAK
