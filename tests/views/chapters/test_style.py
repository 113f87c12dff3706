"""A figure does not depend on matplotlib's style sheets, and nothing in it is patched."""

import pickle
from io import BytesIO

import matplotlib.style
import numpy as np
import pytest
from PIL import Image

import sa_mst_core as sa
from sa_mst_core.views.stills.picture import Picture

TOWNS, CLUSTERS = sa.gallery.towns(), sa.gallery.clusters()
BUNDLED = [style for style in matplotlib.style.available if style != "classic"]
OWN = {
    "font.family": "serif",
    "path.sketch": (1, 100, 2),
    "savefig.bbox": "tight",
    "figure.autolayout": True,
    "xtick.top": True,
    "xtick.minor.visible": True,
    "axes.xmargin": 0,
    "savefig.transparent": True,
}
FIGURES = {
    "explorer": lambda: sa.CheapComponentsExplorer(CLUSTERS, 1e4).still(),
    "graph": lambda: sa.figures.edge_set(TOWNS, TOWNS.mst),
    "bars": lambda: sa.figures.late_chance(TOWNS, 3),
    "ranks": lambda: sa.figures.ranks(sa.anneal(TOWNS)),
    "lab": lambda: sa.labs.window(CLUSTERS, 60).still(),
    "map": sa.figures.proof_map,
    "contest": lambda: sa.figures.contest({"SA": sa.sweep(TOWNS, [30], 9)}),
}


def saved(picture):
    return np.asarray(Image.open(BytesIO(picture.encode("png", 50))))


@pytest.mark.parametrize("name", FIGURES)
def test_a_figure_is_the_same_in_other_styles_and_after_pickling(name):
    picture = FIGURES[name]()
    plain = saved(picture)
    assert picture.png and np.array_equal(
        plain, saved(Picture(pickle.loads(pickle.dumps(picture.figure)), ""))
    )
    share = BUNDLED[list(FIGURES).index(name) :: len(FIGURES)]  # each style is tried on one figure
    mixed = ["ggplot", "seaborn-v0_8-poster", OWN]
    for style in ("dark_background", "fivethirtyeight", mixed, *share):
        with matplotlib.style.context(style):
            assert np.array_equal(plain, saved(FIGURES[name]())), style
