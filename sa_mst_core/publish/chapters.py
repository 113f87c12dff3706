"""Finding and reading the notebooks."""

import re
from copy import deepcopy
from itertools import count
from pathlib import Path
from typing import Any, TypeAlias

from ..support.errors import InputError

Cell: TypeAlias = Any  # these two are nodes of nbformat
Notebook: TypeAlias = Any
LECTURE_TAG = "lecture"
NUMBERED = "[0-9][0-9]_*.ipynb"
# Readers of earlier editions may have given these numbers to chapters of their own.
LATECOMERS = ("11_the_same_proof_elsewhere.ipynb", "12_map_and_notation.ipynb")


def course() -> list[Path]:
    """The notebooks: inside the package if it came as a wheel, beside it in a checkout."""
    package = Path(__file__).parents[1]
    return sorted((package / "notebooks").glob(NUMBERED)) or sorted(
        (package.parent / "notebooks").glob(NUMBERED)
    )


def chapters(folder: Path | None = None) -> dict[int, Path]:
    """By number. A folder may add or rename chapters. One that it lacks keeps its usual name.

    A reader's own notebook keeps its number if the course has since put a chapter there. Ours
    then moves to the end.
    """
    folder = folder or course()[0].parent
    # In a clone, a reader's own chapter may lie in our folder. If two notebooks have the same
    # number, the one that comes last is used.
    listed = sorted(course(), key=lambda path: path.name in LATECOMERS)
    ours = {int(path.name[:2]): path for path in listed}
    names = [path.name for path in ours.values()]
    own = [path for path in sorted(folder.glob(NUMBERED)) if path.name not in names]
    found = {int(path.name[:2]): path for path in own}
    for number, path in ours.items():
        if number not in found:
            found[number] = folder / path.name
        elif (folder / path.name).exists():
            free = next(k for k in count(max(ours) + 1) if k not in found)
            found[free if path.name in LATECOMERS else number] = folder / path.name
    return dict(sorted(found.items()))


def locate(chapter: int, folder: Path | None = None) -> Path:
    known = chapters(folder)
    if chapter not in known:
        raise InputError(
            f"There is no chapter {chapter}. Choose from {min(known)} to {max(known)}."
        )
    return known[chapter]


def numbers(choice: int | str) -> list[int]:
    """The chapters that a choice names.

    >>> numbers("1-3,8")
    [1, 2, 3, 8]
    """
    chosen: list[int] = []
    for part in str(choice).split(","):
        found = re.fullmatch(r"\s*(\d{1,3})(?:[-–](\d{1,3}))?\s*", part)
        if not found or int(found[1]) > int(found[2] or found[1]):
            raise InputError(
                f"{choice!r} names no chapters. Give a number such as 4, a range such as 1-6, "
                "or a list such as 1-3,8."
            )
        chosen += range(int(found[1]), int(found[2] or found[1]) + 1)
    return list(dict.fromkeys(chosen))


def read(path: Path) -> Notebook:
    import nbformat

    try:
        return nbformat.read(path, as_version=4)
    except (OSError, ValueError, AttributeError, nbformat.ValidationError):
        raise InputError(
            f"{path} is missing or is not a notebook. `sa-mst lab FOLDER` makes a fresh copy."
        ) from None


def tagged(cell: Cell, tag: str) -> bool:
    return tag in cell.metadata.get("tags", ())


def unfolded(cell: Cell) -> Cell:
    """A cell with the tag `answer` is one fold. This is a copy with the words inside it."""
    inside = re.fullmatch(
        r"(?s)\s*<details>\s*<summary>.*?</summary>(.*)</details>\s*", cell.source
    )
    if not (inside and tagged(cell, "answer")):
        return cell
    cell = deepcopy(cell)
    cell.source = inside[1].strip()
    return cell


def has_widget(cell: Cell) -> bool:
    """A guess from its code, for use before the cell has run."""
    calls = r"Explorer\(|SideBySide\(|Puzzle\(|labs\.|practice\("
    return cell.cell_type == "code" and bool(re.search(calls, cell.source))


def title(notebook: Notebook, path: Path) -> str:
    """The notebook's main heading, or else the name of its file."""
    for cell in notebook.cells[:3]:
        if cell.cell_type == "markdown" and (found := re.match(r"# (.+)", cell.source)):
            return found[1].strip()
    return f"{int(path.name[:2])}. {path.stem[3:].replace('_', ' ').capitalize()}"
