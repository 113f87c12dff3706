"""A lecture with live widgets: the notebook that Voilà serves, and the templates that it uses."""

import re
from collections import Counter, defaultdict
from pathlib import Path

import nbformat
from markupsafe import Markup

from ..support.errors import InputError
from ..views.web import bundles
from . import _cue_text, markup
from .chapters import LECTURE_TAG, Cell, Notebook, locate, read, tagged, title
from .slides import code_to_run, slides

JUPYTER_PATH = Path(__file__).parent  # Voilà finds voila/templates here
SLOT = Markup(
    '<div cell-index="{}"><div class="sa-saved">{}</div><div class="sa-live"></div></div>'
)
FOLDED = r'<img src="(data:image/png;base64,[\w+/=]+)"'
STILL = Markup('<img class="sa-still" src="{}" alt="">')


def deck(chapters: list[int], folder: Path | None, only: str | None = None) -> Notebook:
    """Return a notebook with the chapters' code, and with the slides in its metadata.

    The page shows the slides at once, with the saved stills. Each still is replaced by its widget
    when the kernel has run its cell. With `only`, the deck has just the cells with that tag.
    """
    # The first cell is empty: `cli.present` puts a change of folder into it.
    cells = [nbformat.v4.new_code_cell("")]
    sections, titles = [], []
    for path in [locate(chapter, folder) for chapter in chapters]:
        notebook = read(path)
        _cue_text.bind(notebook.cells, path.name)
        if not (shown := slides(notebook, only)):
            if only:
                continue
            raise InputError(
                f"No cell of {path.name} has a slide type, or the tag {LECTURE_TAG!r}. "
                "Mark the cells to show."
            )
        # A panel that appears on several slides needs a copy of its cell for each.
        uses = Counter(id(b.cell) for slide in shown for b in slide.blocks if b.part == "output")
        places: dict[int, list[int]] = defaultdict(list)
        for cell in code_to_run(notebook, shown):
            for _ in range(max(uses[id(cell)], 1)):
                cells.append(nbformat.v4.new_code_cell(cell.source))
                places[id(cell)].append(len(cells))

        def slot(cell: Cell, places: dict[int, list[int]] = places, path: Path = path) -> Markup:
            if tagged(cell, "predict"):  # take the picture out of its saved fold, for printing
                inside = (
                    re.findall(FOLDED, o.get("data", {}).get("text/html", "")) for o in cell.outputs
                )
                saved = Markup().join(STILL.format(image) for images in inside for image in images)
            else:
                saved = Markup().join(markup.output(out, path.parent) for out in cell.outputs)
            return SLOT.format(places[id(cell)].pop(0), saved)

        titles.append(title(notebook, path))
        sections.append(markup.sections(titles[-1], shown, path.parent, slot))
    if not sections:
        raise InputError(
            f"No cell has the tag {only!r}. Tag the cells to show, or bring the new edition of "
            "the chapters with `--update`."
        )
    page = {
        "title": titles[0] if len(titles) == 1 else f"Chapters {', '.join(map(str, chapters))}",
        "slides": "".join(sections),
        "style": markup.styles("live-deck.css"),
        "script": bundles.bundle("live-deck.js"),
    }
    kernel = notebook.metadata.get("kernelspec", {"name": "python3", "display_name": "Python 3"})
    return nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel, "sa_mst": page})
