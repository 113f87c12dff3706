"""The competing readings of a file, as small pictures to be clicked."""

from typing import Any

import anywidget
import numpy as np
import traitlets

from ....instance import Instance
from ....readers.choice import Reading
from ...scenes.layout import MAX_DRAWN_EDGES, layout
from ...web import bundles

SIZE = np.array([160, 90])  # of a picture
KINDS = {
    "edges": "an edge list",
    "matrix": "a distance matrix",
    "points": "a list of points",
    "adjacency": "a list of neighbours",
}
MOST_LINES = 200  # beyond this, a picture shows only the MST


class ReadingCards(anywidget.AnyWidget):
    """A row of cards, one for each reading. A click on card k sends the message {"pick": k}."""

    _esm = bundles.bundle("reading-cards.mjs")
    _css = bundles.bundle("reading-cards.css")
    cards: Any = traitlets.List().tag(sync=True)
    chosen = traitlets.Int(-1).tag(sync=True)

    def offer(self, readings: list[Reading]) -> None:
        """Show these readings, with none of them chosen."""
        self.chosen = -1
        self.cards = [
            {"sentence": _sentence(r, readings), "code": r.code, **_card(r.graph)} for r in readings
        ]


def _sentence(reading: Reading, rivals: list[Reading]) -> str:
    """Describe the options in which this reading differs from its rivals."""
    options = reading.options.items()
    own = [o for o in options if any(o not in rival.options.items() for rival in rivals)]
    words = "; ".join(_in_words(*option) for option in own or options)
    if reading.effects:
        words += f". This {reading.effects}"
    return words[:1].upper() + words[1:]


def _in_words(name: str, value: Any) -> str:
    values = value if isinstance(value, tuple) else [value]
    shown = ", ".join(f"“{v[:40]}”" if isinstance(v, str) else str(v) for v in values)
    return {
        "format": KINDS.get(value, ""),
        "sheet": f"the graph is in {shown}",
        "header": "the first numbers are " + ("labels or counts" if value else "data"),
        "ends": f"the ends are the columns {shown}",
        "weight": f"the weight is {'column ' if isinstance(value, int) else ''}{shown}",
        "coordinates": f"the coordinates are the columns {shown}",
        "globe": "the points lie " + ("on the globe" if value else "in the plane"),
        "no_edge": "every number is a weight" if value is False else f"{shown} means no edge",
        "zero_is_no_edge": "0 means no edge",
        "merge_zero": "vertices at distance 0 are merged",
        "merge_names": "similar names are " + ("one vertex" if value else "different vertices"),
        "largest_component": "only the largest component is kept",
        "decimal": f"{shown} is the decimal mark",
    }[name]


def _card(g: Instance) -> dict[str, Any]:
    facts = [f"n = {g.n:,}, m = {g.m:,}", f"MST weight {g.mst_weight:,.6g}"]
    if g.m > MAX_DRAWN_EDGES and (g.positions is None or g.n > MAX_DRAWN_EDGES):
        return {"facts": facts, "xy": [], "tree": [], "others": []}
    xy = np.array(layout(g)["xy"] if g.positions is None else g.positions) * [1, -1]
    xy -= (xy.min(axis=0) + xy.max(axis=0)) / 2
    xy = SIZE / 2 + xy / (np.ptp(xy, axis=0) / SIZE).max()
    others = g.ends[~g.mst].tolist() if g.m <= MOST_LINES else []
    return {
        "facts": facts,
        "xy": xy.round(1).tolist(),
        "tree": g.ends[g.mst].tolist(),
        "others": others,
    }
