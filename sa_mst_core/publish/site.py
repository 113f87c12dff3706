"""`sa-mst site`: build in a spare folder, and replace the earlier site only when all went well."""

import json
import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_EXCEPTION, CancelledError, ThreadPoolExecutor, wait
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event

import nbformat

from ..support.errors import InputError, whole
from ..support.progress import Progress, Report, reporting
from . import running
from .chapters import Notebook, chapters, locate, read

FRAMES = 480  # for an explorer; other panels get a share of this
LIST = "sa-mst-site.json"  # the files of a site: nothing else is ever replaced
CHAPTERS = "*/[0-9]*.ipynb"  # in the folder `data`
SPARE = ".sa-mst-building-"
# What file managers and drives put into a folder, and our own spare folder. These stay as they are.
LITTER = (
    ".DS_Store", "._*", ".Spotlight-V100", ".Trash*", ".fseventsd", ".TemporaryItems", "Thumbs.db",
    "desktop.ini", "System Volume Information", "$RECYCLE.BIN", "lost+found", f"{SPARE}*",
)  # fmt: skip
EXTRA = ("latex2mathml", "ziamath")


def _entries(folder: Path) -> list[Path]:
    return [path for path in folder.glob("*") if not any(map(path.match, LITTER))]


def _files(folder: Path) -> set[str]:
    """The paths of all files in the folder and below it, litter aside."""
    found = set()
    for path in _entries(folder):
        if path.is_dir() and not path.is_symlink():
            found |= {f"{path.name}/{name}" for name in _files(path)}
        else:
            found.add(path.name)
    return found


def size(folder: Path) -> int:
    """Of the site in this folder, in bytes."""
    return sum((folder / name).stat().st_size for name in _files(folder))


@contextmanager
def _spare(folder: Path) -> Iterator[Path]:
    """A place to build in. It is inside `folder`, since that may be the root of another drive."""
    existed = folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    try:
        with TemporaryDirectory(prefix=SPARE, dir=folder) as spare:
            yield Path(spare)
    finally:
        if not existed and not any(folder.iterdir()):
            folder.rmdir()


def _require_ours(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a new or an empty folder.")
    try:
        ours = {LIST, *json.loads((folder / LIST).read_text(encoding="utf-8"))["files"]}
    except (OSError, ValueError, LookupError, TypeError):
        ours = set()
    if others := sorted(_files(folder) - ours):
        raise InputError(
            f"{folder} holds files that are not from `sa-mst site`, such as {others[0]}. "
            "Move them away, or name a new or an empty folder."
        )


def _run_all(chosen: dict[int, Path], data: Path, frames: int, report: Report) -> None:
    """A kernel per core. Each leaves its chapter, with all that it shows, in a folder of `data`."""
    paths = chosen.values()
    costs = {path: running.cost(read(path).cells) for path in paths}
    shares, stopped = dict.fromkeys(paths, 0.0), Event()

    def run(number: int, path: Path) -> None:
        def heard(share: float) -> None:
            if stopped.is_set():
                raise CancelledError
            shares[path] = max(shares[path], share)

        heard(0)
        folder = data / f"{number:02}"
        folder.mkdir()
        notebook = running.run(path, folder, frames, heard)
        shutil.copyfile(path, folder / path.name)
        (folder / "outputs.json").write_text(json.dumps(notebook), encoding="utf-8")

    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    with ThreadPoolExecutor(min(cores, 8)) as pool:
        waiting = {pool.submit(run, *chapter) for chapter in chosen.items()}
        try:
            while waiting:
                done, waiting = wait(waiting, 1, FIRST_EXCEPTION)
                for job in done:
                    job.result()
                report(sum(shares[path] * costs[path] for path in paths) / sum(costs.values()))
        finally:
            stopped.set()


def _swap(new: Path, folder: Path, old: Path) -> None:
    """The folder itself stays, since a shell or a server may be standing in it."""
    old.mkdir()
    moves = [(path, old / path.name) for path in _entries(folder)]
    moves += [(path, folder / path.name) for path in new.iterdir()]
    made = []
    try:
        for source, target in moves:
            source.rename(target)
            made.append((source, target))
    except BaseException:
        for source, target in reversed(made):
            target.rename(source)
        raise


def _built(data: Path) -> dict[str, Notebook]:
    """The chapters in `data`, by the names of their files."""
    return {
        path.name: nbformat.from_dict(json.loads(path.with_name("outputs.json").read_bytes()))
        for path in sorted(data.glob(CHAPTERS))
    }


def build(
    folder: Path,
    course: Path | None = None,
    only: Iterable[int] | None = None,
    frames: int = FRAMES,
    progress: Progress = True,
) -> None:
    """Build the site. With `only`, build those chapters, and keep the others that it has."""
    if not all(map(find_spec, EXTRA)):
        raise InputError(
            "The site needs two more packages, for its mathematics. "
            f"Install the extra `site`, or run: pip install {' '.join(EXTRA)}"
        )
    from . import pages

    frames, folder = whole("The number of frames", frames, 1, 100_000), folder.resolve()
    if only is None:
        paths = {number: path for number, path in chapters(course).items() if path.exists()}
    else:
        paths = {number: locate(number, course) for number in only}
    if not paths:
        raise InputError(f"{course} holds no chapter. `sa-mst lab FOLDER` makes a fresh copy.")
    names = [path.name for path in paths.values()]
    try:
        _require_ours(folder)
        with _spare(folder) as spare:
            new = spare / "new"
            (data := new / "data").mkdir(parents=True)
            for kept in (folder / "data").glob("[0-9][0-9]") if only is not None else ():
                if int(kept.name) not in paths and not any(
                    (kept / name).exists() for name in names
                ):
                    (data / kept.name).mkdir()
                    for file in _entries(kept):  # copytree sets permissions, which a stick refuses
                        shutil.copyfile(file, data / kept.name / file.name)
            with reporting(progress, "Recording") as report:
                _run_all(paths, data, frames, report)
            numbers = {path.name: int(path.parent.name) for path in data.glob(CHAPTERS)}
            pages.write(new, _built(data), next(iter(paths.values())).parent, numbers)
            (new / LIST).write_text(json.dumps({"files": sorted(_files(new))}), encoding="utf-8")
            _require_ours(folder)  # a file may have arrived in the meantime
            _swap(new, folder, spare / "old")
    except OSError as error:
        raise InputError(
            f"Cannot write the site to {folder}: {error.strerror or error}. Name another folder."
        ) from None
