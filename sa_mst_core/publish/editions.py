"""A reader's copy of the course: making it, and bringing it up to date without losing anything.

Each of our notebooks carries the fingerprint of its cells in its metadata, as its `edition`. So a
copy says which edition it came from, and it has been edited if its cells no longer match that.
"""

import json
import os
import shutil
from hashlib import sha256
from itertools import count
from pathlib import Path
from typing import Any

from ..support.errors import InputError
from .chapters import course

EARLIER = "earlier"  # the subfolder for replaced notebooks that were not edited
# The fingerprints of the notebooks in the two editions that carried none.
UNMARKED = """
0e43f02e 3486d5b6 2332fe72 2e9d5f27 1f0cec81 61446d2b 2d253773 474c3f6c ba597a08 b7482a68 ffc2b000
24083238 b8f72740 92190bcf 94a1582e 682c2a74 766a1b70 b2234c77 d0ac2ed1 a6b073e7 d4740136
"""


def fingerprint(cells: Any) -> str:
    """Changes with what a reader can edit, and not with what running or saving adds."""
    content = [
        [
            cell["cell_type"],
            "".join(cell["source"]),
            cell["metadata"].get("tags") or None,
            cell["metadata"].get("slideshow", {}).get("slide_type") or None,
            cell["metadata"].get("stops"),
        ]
        for cell in cells
        if "".join(cell["source"]).strip()  # running the last cell adds an empty one
    ]
    return sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:8]


def _marks(path: Path) -> tuple[str | None, str | None]:
    """The edition that a notebook came from, and its fingerprint now. None where unknown."""
    try:
        notebook = json.loads(path.read_bytes())
        return notebook["metadata"].get("edition"), fingerprint(notebook["cells"])
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None, None


def is_edited(path: Path) -> bool:
    edition, now = _marks(path)
    return now is None or now not in (edition, *UNMARKED.split())


def outdated(folder: Path) -> list[Path]:
    """The notebooks in the folder of which the course has a new edition."""
    found = []
    for source in course():
        target, (edition, _) = folder / source.name, _marks(source)
        if edition and target.is_file() and edition not in _marks(target):
            found.append(target)
    return found


def copy_course(folder: Path) -> list[Path]:
    """Copy the notebooks that the folder lacks. Returns those that differ, and were left alone."""
    kept = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for source in course():
            target = folder / source.name
            if not os.path.lexists(target):
                target.write_bytes(source.read_bytes())
            elif target.read_bytes() != source.read_bytes():
                kept.append(target)
    except OSError as error:
        raise InputError(
            f"Cannot copy the course to {folder}: {error.strerror}. Name another folder."
        ) from None
    return kept


def _place_to_keep(path: Path) -> Path:
    """A free name. It starts with no number, or is in a subfolder, so that it is no chapter."""
    where, prefix = (path.parent, "mine_") if is_edited(path) else (path.parent / EARLIER, "")
    names = (f"{prefix}{path.stem}{f'_{k}' * (k > 1)}.ipynb" for k in count(1))
    return next(where / name for name in names if not os.path.lexists(where / name))


def update(folder: Path) -> dict[Path, Path]:
    """Bring every new edition. Returns, for each notebook, where the reader's version now is."""
    kept = {}
    for path in outdated(folder):
        kept[path], arriving = _place_to_keep(path), path.with_name(f".{path.name}.new")
        try:
            # Copy first, so that a full disk stops us before anything has moved.
            shutil.copyfile(course()[0].with_name(path.name), arriving)
            kept[path].parent.mkdir(exist_ok=True)
            path.rename(kept[path])
            arriving.rename(path)
        except OSError as error:
            raise InputError(
                f"Cannot update {path}: {error.strerror}. Nothing is lost. "
                "Close the notebook, check that the folder can be written, and try again."
            ) from None
    return kept
