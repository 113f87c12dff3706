"""The site's pages and decks, from chapters that have been run."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from bs4 import BeautifulSoup
from markupsafe import Markup
from PIL import Image

from ..views.web import bundles
from . import markup, mathematics, notation
from .chapters import Cell, Notebook, tagged, title, unfolded
from .recording import MIME
from .slides import slide_type, slides

COURSE = "Simulated annealing finds a light tree"
parts: Any = markup.templates.get_template("parts.html.j2").module


def _is_answer(cell: Cell) -> bool:
    """Words that a deck holds back for a press stay inside the fold of a prediction, too."""
    held_back = tagged(cell, "answer") or slide_type(cell) == "fragment"
    return bool(cell.cell_type == "markdown" and held_back)


def _on_screen(cell: Cell) -> str:
    """The class of what makes no sense on paper."""
    return " sa-on-screen" * tagged(cell, "practice")


@dataclass
class Chapter:
    name: str  # of its notebook
    notebook: Notebook
    source: Path  # the folder in which its text finds images
    # The chapter's number, if that differs from the one in the notebook's name.
    number: int = -1

    def __post_init__(self) -> None:
        self.number = int(self.name[:2]) if self.number < 0 else self.number

    @property
    def anchor(self) -> str:
        return f"chapter-{self.number}"

    @property
    def page(self) -> str:
        return f"{Path(self.name).stem}.html"

    @property
    def data(self) -> str:
        return f"data/{self.number:02}/"

    @property
    def download(self) -> str:
        return self.data + quote(self.name)

    @cached_property
    def title(self) -> str:
        return title(self.notebook, Path(self.name))

    def _address(self, kind: str, data: str) -> str:
        return self.data + data if kind == "image/png" else markup.inline_image(kind, data)

    def outputs(self, cell: Cell) -> Markup:
        if tagged(cell, "exercise") or tagged(cell, "workshop"):
            return Markup(parts.needs_python("To write and check your code", self.download))
        shown = []
        for out in cell.outputs:
            recorded = out.get("data", {}).get(MIME)
            if recorded and recorded["file"]:
                name = recorded.get("still") or out.data["image/png"]
                still = parts.still(self.data + name, out.data["text/plain"])
                shown.append(parts.recorded(self.data + recorded["file"], still))
                continue
            if not recorded or "image/png" in out.data:
                shown.append(markup.output(out, self.source, self._address))
            if recorded:
                shown.append(parts.needs_python("To use this widget", self.download))
        return Markup().join(shown)

    def body(self) -> Markup:
        blocks, cells = [], list(self.notebook.cells)
        while cells:
            cell = cells.pop(0)
            if cell.cell_type == "markdown":
                blocks.append(parts.text(markup.text(cell, self.source), _on_screen(cell)))
            elif cell.cell_type == "code" and cell.source.strip():
                widget = any(out.get("data", {}).get(MIME, {}).get("file") for out in cell.outputs)
                figure = cell.source.splitlines()[-1].startswith("sa.figures.")
                picture = widget or (figure and "def " not in cell.source)
                # The code that makes a picture is folded away, unless the cell asks to show it.
                aside = picture and not tagged(cell, "show-input")
                outputs, folded, answer = self.outputs(cell), tagged(cell, "predict"), Markup()
                while outputs and folded and cells and _is_answer(cells[0]):
                    answer += markup.text(unfolded(cells.pop(0)), self.source)
                code = markup.code(cell)
                blocks.append(parts.cell(code, outputs, aside, folded, answer, _on_screen(cell)))
        return Markup().join(blocks)

    @cached_property
    def slides(self) -> Markup:
        deck = slides(self.notebook)
        return markup.sections(self.title, deck, self.source, self.outputs) if deck else Markup()


def _finish(html: str, site: Path, pages: dict[str, str]) -> BeautifulSoup:
    """Typeset the formulas, point the links at pages, and reserve the room for each image.

    No image loads lazily, since a browser may print without waiting for it.
    """
    soup: Any = BeautifulSoup(html, "html.parser")
    for span in soup.select(".sa-tex"):
        display = "sa-display" in span["class"]
        if formula := mathematics.mathml(span.text.strip("$"), display):
            span.clear()
            span.append(BeautifulSoup(formula, "html.parser"))
        if display:
            span["tabindex"] = "0"  # on a phone it may scroll
    for link in soup.select("a[href]:not([download])"):
        if found := re.fullmatch(r"(?:\./)?([^/:]+\.ipynb)(#.*)?", unquote(link["href"])):
            if found[1] in pages:
                target = pages[found[1]]  # a page, or a place in the page of the whole book
                link["href"] = target if target[0] == "#" else quote(target) + (found[2] or "")
            else:
                link.unwrap()
    for image in soup.select("img:is(.sa-figure, .sa-image, .sa-still)[src^='data/']"):
        with Image.open(site / image["src"]) as file:
            image["width"], image["height"] = map(str, file.size)
    for block in soup.select("pre"):
        if "highlight" in block.parent.get("class", ()) or "   " in block.text:
            block["class"] = [*block.get("class", ()), "sa-lines"]  # wrapping would garble them
            block["tabindex"] = "0"
    for cell in soup.select("th"):
        cell.name = "th" if cell.text.strip() else "td"
    return soup  # type: ignore[no-any-return]


def _outline(soup: BeautifulSoup) -> list[tuple[str, str]]:
    """Give each section an anchor as Jupyter does, and list them. The highest level becomes h2."""
    headings = soup.select(".sa-text > h2") or soup.select(".sa-text > h3")
    for heading in headings:
        heading.name, heading["id"] = "h2", heading.text.replace(" ", "-")
    return [(quote(str(heading["id"])), heading.text) for heading in headings]


def _write_assets(folder: Path) -> None:
    folder.mkdir()
    (folder / "site.css").write_text(markup.styles("site.css"), encoding="utf-8")
    (folder / "site.js").write_text(bundles.bundle("site.js"), encoding="utf-8")
    mathematics.write_font(folder / "math.woff")


def write(
    site: Path, notebooks: dict[str, Notebook], source: Path, numbers: dict[str, int] | None = None
) -> None:
    """Write the pages of these notebooks. `numbers` says in which folders their data lie."""
    book = [
        Chapter(name, nb, source, (numbers or {}).get(name, -1)) for name, nb in notebooks.items()
    ]
    pages = {chapter.name: chapter.page for chapter in book}
    _write_assets(site / "assets")

    def save(name: str, template: str, **values: Any) -> None:
        page = markup.templates.get_template(template).render(course=COURSE, **values)
        (site / name).write_text(page, encoding="utf-8")

    decks, symbols = [], notation.symbols(notebooks.values())
    for k, chapter in enumerate(book):
        soup = _finish(chapter.body(), site, pages)
        notation.explain(soup, symbols, chapter.name)
        values = {"book": book, "chapter": chapter, "k": k, "outline": _outline(soup)}
        for name in [chapter.page, *["index.html"] * (k == 0)]:
            save(name, "page.html.j2", body=Markup(soup), titled=bool(soup.h1), **values)
        if chapter.slides:
            decks.append(Markup(_finish(chapter.slides, site, pages)))
            deck = {"title": chapter.title, "slides": decks[-1], "home": quote(chapter.page)}
            save(f"slides_{chapter.page}", "deck.html.j2", **deck)
    anchors = {chapter.name: f"#{chapter.anchor}" for chapter in book}
    bodies = [_finish(chapter.body(), site, anchors) for chapter in book]
    titled = [bool(soup.h1) for soup in bodies]
    save("book.html", "book.html.j2", book=book, bodies=list(map(Markup, bodies)), titled=titled)
    if decks:
        deck = {"title": "All slides", "slides": Markup().join(decks), "home": "index.html"}
        save("slides.html", "deck.html.j2", **deck)
