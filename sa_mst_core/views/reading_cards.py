"""The competing readings of a file, as small pictures to be clicked."""

from typing import Any

import anywidget
import numpy as np
import traitlets

from ..instance import Instance
from ..readers.choice import Survey
from . import assets
from .layout import MAX_DRAWN_EDGES, layout

SIZE = np.array([160, 90])  # of a picture
MOST_LINES = 200  # beyond this, a picture shows only the MST


class ReadingCards(anywidget.AnyWidget):
    """A click sends {"pick": k}."""

    _esm = assets.read("draw.js", "readings.js") + "\nexport default { render };"
    _css = assets.read("readings.css")
    cards: Any = traitlets.List().tag(sync=True)
    chosen = traitlets.Int(-1).tag(sync=True)

    def offer(self, found: Survey | None) -> None:
        self.chosen = -1
        self.cards = [
            {"sentence": words[0].upper() + words[1:], "code": reading.code, **_card(reading.graph)}
            for reading, words in (found.offers() if found else ())
        ]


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
