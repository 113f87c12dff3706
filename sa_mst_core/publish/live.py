"""A lecture with live widgets: the notebook that Voilà serves, and the templates that it uses."""

import re
from pathlib import Path

import nbformat
from markupsafe import Markup

from ..support.errors import InputError
from ..views.web import bundles
from . import markup
from .chapters import LECTURE_TAG, Cell, Notebook, locate, read, tagged, title
from .slides import code_to_run, slides

JUPYTER_PATH = Path(__file__).parent  # Voilà finds voila/templates here
SLOT = Markup(
    '<div cell-index="{}"><div class="sa-saved">{}</div><div class="sa-live"></div></div>'
)
FOLDED = r'<img src="(data:image/png;base64,[\w+/=]+)"'
STILL = Markup('<img class="sa-still" src="{}" alt="">')


def deck(chapters: list[int], folder: Path | None) -> Notebook:
    """The chapters' code, with the slides in its metadata. The page shows them at once, with the
    saved stills, and each still gives way to its widget as the kernel gets there."""
    # The first cell is empty: `cli.present` puts a change of folder into it.
    cells = [nbformat.v4.new_code_cell("")]
    sections, titles = [], []
    for path in [locate(chapter, folder) for chapter in chapters]:
        notebook = read(path)
        if not (shown := slides(notebook)):
            raise InputError(
                f"No cell of {path.name} has a slide type, or the tag {LECTURE_TAG!r}. "
                "Mark the cells to show."
            )
        code = code_to_run(notebook, shown)
        places = {id(cell): len(cells) + k + 1 for k, cell in enumerate(code)}
        cells += [nbformat.v4.new_code_cell(cell.source) for cell in code]

        def slot(cell: Cell, places: dict[int, int] = places, path: Path = path) -> Markup:
            if tagged(cell, "predict"):  # its picture is saved inside a fold, and is for paper
                inside = (
                    re.findall(FOLDED, o.get("data", {}).get("text/html", "")) for o in cell.outputs
                )
                saved = Markup().join(STILL.format(image) for images in inside for image in images)
            else:
                saved = Markup().join(markup.output(out, path.parent) for out in cell.outputs)
            return SLOT.format(places[id(cell)], saved)

        titles.append(title(notebook, path))
        sections.append(markup.sections(titles[-1], shown, path.parent, slot))
    page = {
        "title": titles[0] if len(titles) == 1 else f"Chapters {', '.join(map(str, chapters))}",
        "slides": "".join(sections),
        "style": markup.styles("live-deck.css"),
        "script": bundles.bundle("live-deck.js"),
    }
    kernel = notebook.metadata.get("kernelspec", {"name": "python3", "display_name": "Python 3"})
    return nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel, "sa_mst": page})
