"""`sa-mst sheet`: a problem sheet and its key, as two web pages that print well."""

import re
from collections.abc import Iterable
from hashlib import sha256
from pathlib import Path

from jinja2 import Environment, PackageLoader
from markupsafe import Markup, escape

from ..support.errors import InputError, whole
from ..teaching.tasks import CHAPTER_OF, tasks_of
from ..views.scenes.task_scene import task_scene
from ..views.style import SUBSCRIPTED

OFFSET = 1000  # added to the seed, so that no sheet has the tasks that the site answers
SEAL = "<!-- sa-mst sheet {} -->\n"  # the last line of a page, with a hash of all before it


def _sealed(page: bytes) -> bytes:
    return page + SEAL.format(sha256(page).hexdigest()[:16]).encode()


def _is_ours(path: Path) -> bool:
    """Was this file written by this command, and not changed since?"""
    if path.is_symlink() or not path.is_file():
        return False
    content = path.read_bytes()
    return content == _sealed(content[: content.rfind(b"<!-- sa-mst sheet")])


def _subscripts(text: str) -> Markup:
    return Markup(re.sub(SUBSCRIPTED, r"\1<sub>\2</sub>", str(escape(text))))


def pages(seed: int, chapters: Iterable[int] | None = None) -> dict[str, bytes]:
    """The two files, by name. The sheet's template is not given the answers."""
    seed = whole("The seed", seed)
    chapters = sorted(set(CHAPTER_OF.values()) if chapters is None else set(chapters))
    tasks = [task_scene(task) for number in chapters for task in tasks_of(number, seed + OFFSET)]
    questions = [
        {
            **{key: task[key] for key in ("title", "question", "board", "looks") if key in task},
            "chapter": CHAPTER_OF[task["title"]],
            "lines": [line["text"] for line in task.get("lines", ())],
        }
        for task in tasks
    ]
    templates = Environment(
        loader=PackageLoader(__package__), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    templates.filters["subscripts"] = _subscripts
    code = sha256(repr((seed, chapters)).encode()).hexdigest()[:6].upper()
    sheet = templates.get_template("sheet.html.j2")
    return {
        "sheet.html": _sealed(sheet.render(code=code, questions=questions).encode()),
        "key.html": _sealed(
            sheet.render(code=code, questions=questions, key=tasks, seed=seed).encode()
        ),
    }


def write(folder: Path, seed: int, chapters: Iterable[int] | None = None) -> None:
    files = {folder / name: page for name, page in pages(seed, chapters).items()}
    try:
        for path in files:
            if (path.exists() or path.is_symlink()) and not _is_ours(path):
                raise InputError(
                    f"{path} is not from `sa-mst sheet`, or has been changed since. "
                    "Move it away, or name another folder."
                )
        folder.mkdir(parents=True, exist_ok=True)
        for path, page in files.items():
            path.write_bytes(page)
    except OSError as error:
        raise InputError(
            f"Cannot write the sheet to {folder}: {error.strerror}. Name another folder."
        ) from None
