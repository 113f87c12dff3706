"""The site's search index, and the numbers of the figures on printed pages."""

import json
from collections import Counter
from pathlib import Path
from typing import Any
from urllib.parse import quote

UNSEARCHED = ".sa-aside, .sa-needs, .sa-cue-stills, .sa-figure-number, noscript"
ANSWERS = ".sa-seen, .sa-solution"  # what paper.js moves to the end


def _plain_text(node: Any) -> str:
    """Return the words in a piece of a page. A subscript follows an underscore, as in t_w."""
    if isinstance(node, str):
        return str(node)
    if node.css.match(UNSEARCHED):
        return ""
    parts = [_plain_text(child) for child in node.children]
    if node.name in ("msub", "msubsup", "msup"):
        return ("^" if node.name == "msup" else "_").join(parts)
    if node.name == "sub":
        return "_" + "".join(parts)
    gap = " " if node.name in ("p", "li", "td", "th", "summary", "div", "pre", "mo") else ""
    return gap + "".join(parts) + gap


def sections(page: Any, title: str, address: str) -> list[dict[str, str]]:
    """Return an entry of the search index for each section of a chapter's page."""
    entries = [{"chapter": title, "heading": title, "href": quote(address), "text": ""}]
    for block in page.select(".sa-text:not(.sa-text .sa-text), .sa-caption"):
        entries[-1]["text"] += " "
        for node in block.children if "sa-text" in block["class"] else [block]:
            if node.name == "h2" and node.get("id"):
                href = f"{quote(address)}#{quote(node['id'])}"
                entries.append({"chapter": title, "heading": node.text, "href": href, "text": ""})
            elif node.name != "h1" and not block.find_parent(class_="sa-cue-stills"):
                entries[-1]["text"] += _plain_text(node)
    return [entry | {"text": " ".join(entry["text"].split())} for entry in entries]


def write_index(path: Path, entries: list[dict[str, str]]) -> None:
    """Write the index as a script, because a page from file:// can load nothing else."""
    path.write_text(f"window.searchIndex = {json.dumps(entries)};\n", encoding="ascii")


def _answer(node: Any) -> int | None:
    """Identify the answer that contains this node, or return None if it is in the main text."""
    answer = node.css.closest(ANSWERS)
    return None if answer is None else id(answer)


def number_figures(page: Any, chapter: int) -> None:
    """Number a chapter's figures for print, and let each cue refer to the still of its setting.

    The figures in the answers have their own sequence: A4.1, A4.2 and so on in chapter 4.
    A figure that is shown only on screen gets no number, since that would leave a gap on paper.
    """
    counts: Counter[str] = Counter()
    stills = {}  # for each answer (or the main text), panel and cue, the number of its still
    for figure in page.select("figure.sa-numbered:not(.sa-on-screen *)"):
        answer = _answer(figure)
        series = f"A{chapter}" if answer else str(chapter)
        counts[series] += 1
        number = f"{series}.{counts[series]}"
        label = page.new_tag("b", attrs={"class": "sa-figure-number"}, string=f"Figure {number}. ")
        figure.select_one("figcaption").insert(0, label)
        stills[answer, figure.get("data-panel"), figure.get("data-cue")] = number
    for link in page.select('a[href^="#set:"]'):
        cue = link.get("data-panel"), link.get("data-still")
        if found := stills.get((_answer(link), *cue)) or stills.get((None, *cue)):
            reference = page.new_tag("span", attrs={"class": "sa-figure-number"})
            reference.string = f" (Figure {found})"
            link.insert_after(reference)
