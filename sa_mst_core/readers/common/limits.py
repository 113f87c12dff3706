"""How large a graph file may be. Readers check a size before they allocate for it."""

import re
from itertools import accumulate

from ...support.errors import InputError

MAX_BYTES = 50_000_000
MAX_VERTICES = 500_000
MAX_EDGES = 1_000_000  # as listed in the file; a matrix counts every pair of vertices
MAX_LINES = 2_500_000
MAX_CELLS = 10_000_000  # of a table
MAX_DEPTH = 20  # of brackets within brackets


def at_most(limit: int, found: int, things: str) -> None:
    if found > limit:
        raise InputError(f"The input is too large: {found:,} {things}. Keep to {limit:,} or fewer.")


def check_size(n: int = 0, m: int = 0) -> None:
    at_most(MAX_VERTICES, n, "vertices")
    at_most(MAX_EDGES, m, "edges")


def check_complete(n: int) -> None:
    """Check the size of a matrix or a point set, where every pair of vertices can be an edge."""
    at_most(MAX_EDGES, n * (n - 1) // 2, f"possible edges between {n:,} vertices")


def check_depth(text: str, limit: int = MAX_DEPTH) -> None:
    """Refuse deeply nested brackets outside quotes, since a parser would recurse into them."""
    bare = re.sub(r""""(?>[^"\\\n]|\\.)*+"?|'[^'\n]*+'?|[^][(){}"']++""", "", text)
    depths = accumulate(1 if bracket in "([{" else -1 for bracket in bare)
    if any(depth > limit for depth in depths):
        raise InputError(f"The brackets are nested more than {limit} deep. Save a flat graph.")
