"""Matrix Market files, read by scipy."""

import io
from collections.abc import Iterable

from ..errors import InputError
from .dimacs import numbered_vertex
from .draft import Draft, check_count
from .limits import check_complete, check_size
from .numerals import plain_number, whole
from .text import numbered_lines, quoted


def read(text: str, draft: Draft) -> None:
    from scipy.io import mmread

    banner = text.lstrip().partition("\n")[0]
    match banner.lower().split()[1:]:
        case [_, _, "pattern", _]:
            raise InputError("Line 1: a pattern matrix has no weights. Use a real or integer one.")
        case [
            "matrix",
            "coordinate" | "array" as storage,
            "real" | "double" | "integer",
            "general" | "symmetric" as symmetry,
        ]:
            draft.format = f"Matrix Market ({storage}, {symmetry})"
        case _:
            raise InputError(
                f"Line 1: {quoted(banner)} is not supported. "
                "Use a real or integer matrix that is general or symmetric."
            )
    sparse = storage == "coordinate"
    lines = list(numbered_lines(text, ("%",)))
    n, entries = _size(lines, sparse, symmetry == "symmetric")
    check_count(entries, len(lines) - 1, "entries")
    draft.number_vertices(n)
    if not entries:
        return
    # scipy reads "2,5" as 2 and ignores extra fields, so it gets only lines that were checked.
    body = "".join(_entry(f"Line {number}", line, n, sparse) for number, line in lines[1:])
    kind = (
        f"coordinate real general\n{n} {n} {entries}"
        if sparse
        else f"array real {symmetry}\n{n} {n}"
    )
    matrix = mmread(io.BytesIO(f"%%MatrixMarket matrix {kind}\n{body}".encode()), spmatrix=False)
    cells: Iterable[tuple[int, int, float]]
    if sparse:
        cells = zip(matrix.row.tolist(), matrix.col.tolist(), matrix.data.tolist(), strict=True)
    else:  # stored column by column
        top = range(n) if symmetry == "symmetric" else [0] * n
        cells = ((i, j, float(matrix[i, j])) for j in range(n) for i in range(top[j], n))
    for (number, _), (i, j, weight) in zip(lines[1:], cells, strict=True):
        if i != j or weight:
            draft.add_edge(str(i + 1), str(j + 1), weight, f"Line {number}", arc=True)


def _size(lines: list[tuple[int, str]], sparse: bool, symmetric: bool) -> tuple[int, int]:
    """The number of vertices and the number of entries."""
    number, line = lines[0] if lines else (2, "")
    size = [whole(field, f"Line {number}") for field in line.split()]
    if len(size) != 2 + sparse or size[0] != size[1]:
        raise InputError(
            f"Line {number}: {quoted(line)} is not the size of a square matrix. "
            "Give one row and one column per vertex."
        )
    n = size[0]
    if sparse:
        check_size(n, size[2])
        return n, size[2]
    check_complete(n)
    return n, n * (n + 1) // 2 if symmetric else n * n


def _entry(where: str, line: str, n: int, sparse: bool) -> str:
    *ends, weight = line.split()
    if len(ends) != 2 * sparse:
        wanted = "a row, a column and a weight" if sparse else "one weight"
        raise InputError(f"{where}: {quoted(line)} is not an entry. Write {wanted}.")
    vertices = " ".join(numbered_vertex(end, n, where) for end in ends)
    return f"{vertices} {plain_number(weight, where)!r}\n".lstrip()
