"""Find the cues in a notebook's text, and the panel that each one belongs to.

A cue belongs to the panel on its slide, or else to the nearest panel in its section.
`labextension/` follows the same rule in JupyterLab, and a browser test compares the two.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from ..support.errors import InputError
from .chapters import Cell, has_widget

PREFIX = "#set:"


class Link(NamedTuple):
    cue: str  # the link's target, without its prefix
    words: str
    folded: bool  # whether it is inside a fold
    asks: bool  # whether it is in the question of a prediction


@lru_cache(maxsize=512)
def _links_in(source: str) -> tuple[Link, ...]:
    from bs4 import BeautifulSoup
    from nbconvert.filters.markdown_mistune import markdown2html_mistune

    links = []
    for link in BeautifulSoup(markdown2html_mistune(source), "html.parser").select("a[href]"):
        if (target := str(link["href"])).startswith(PREFIX):
            asks = any(bold.text.startswith("Predict") for bold in link.find_all_previous("strong"))
            folded = bool(link.find_parent("details"))
            links.append(Link(target.removeprefix(PREFIX), link.text, folded, asks))
    return tuple(links)


def links(cell: Cell) -> tuple[Link, ...]:
    """Return a cell's cues in reading order. A cue that is quoted as code does not count."""
    return _links_in(cell.source) if cell.cell_type == "markdown" and PREFIX in cell.source else ()


def shows_panel(cell: Cell) -> bool:
    """Tell from a cell's code, or from its saved output, whether it shows a panel."""
    marks = (out.get("metadata", {}).get("image/png", {}) for out in cell.get("outputs", ()))
    return has_widget(cell) or any(mark.get("panel") for mark in marks)


def opens_slide(cell: Cell) -> bool:
    return cell.metadata.get("slideshow", {}).get("slide_type") in ("slide", "subslide")


def opens_section(cell: Cell) -> bool:
    return cell.cell_type == "markdown" and bool(re.match(r"\s*#+ ", cell.source))


def stretch(starts: Sequence[bool], k: int) -> range:
    """Return the range of cells around cell k, from one start up to just before the next.

    `starts` says for each cell whether it begins a part, such as a slide or a section.
    """
    first = max((j for j in range(k + 1) if starts[j]), default=0)
    return range(first, next((j for j in range(k + 1, len(starts)) if starts[j]), len(starts)))


def panel_for(cells: Sequence[Cell], k: int) -> int | None:
    """Return the index of the panel that the cues in cell k belong to. The earlier wins a tie."""
    section = stretch([opens_section(cell) for cell in cells], k)
    slide = stretch([opens_slide(cell) or opens_section(cell) for cell in cells], k)
    panels = [j for j in section if shows_panel(cells[j])]
    return min(panels, key=lambda j: (j not in slide, abs(j - k)), default=None)


def describe(cells: Sequence[Cell], k: int, link: Link, name: str) -> str:
    """Name a cue and its cell, for the start of a message."""
    start = " ".join(re.sub(r"<[^>]*>", "", cells[k].source).split()[:6])
    return f"The cue {PREFIX}{link.cue} in cell {k + 1} of {name} (“{start} …”)"


def bind(cells: Sequence[Cell], name: str) -> None:
    """Give each panel that has cues an id, and record that id in the cells with those cues.

    The ids go into the cells' metadata, as `panel` and `cues_for`. A text cell also gets `place`,
    which names it in error messages. None of this is saved in the reader's notebook.
    """
    for k, cell in enumerate(cells):
        if found := links(cell):
            if (place := panel_for(cells, k)) is None:
                raise InputError(
                    f"{describe(cells, k, found[0], name)} has no panel. Put it under the same "
                    "heading as a cell that shows a lab, an explorer or a puzzle."
                )
            cells[place].metadata.panel = cell.metadata.cues_for = f"{name}:{place}"
            cell.metadata.place = f"cell {k + 1} of {name}"
