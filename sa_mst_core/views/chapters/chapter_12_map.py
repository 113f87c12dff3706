"""The map of the proof: each result, what it builds on, and its failure probability."""

from typing import NamedTuple

from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from ...support.errors import whole
from ..stills.diagrams import canvas, note
from ..stills.picture import Picture, finish
from ..style import light

WIDTH, HEIGHT = 21.6, 10  # the size of a box, on a map of 100 × 38


class Result(NamedTuple):
    """A box of the map, with its centre (x, y) and the names of the results that it needs."""

    chapter: int
    x: float
    y: float
    says: str
    risk: str = ""
    needs: tuple[str, ...] = ()


RESULTS = {
    "Fact 1": Result(4, 11.2, 32.2, "Few heavy edges\nare essential"),
    "Fact 2": Result(4, 11.2, 19, "Each of the others\nmay leave in an epoch"),
    "Drift theorem": Result(4, 11.2, 5.8, "Losing a fixed fraction\nsoon leads to zero"),
    "Heavy-edge lemma": Result(3, 37, 32.2, "No edge enters\nafter its deadline", "δ/2"),
    "Cheap-components": Result(
        4, 37, 12.4, "Surplus heavy edges\nleave in time", "δ/(2m) per use",
        ("Fact 1", "Fact 2", "Drift theorem"),
    ),
    "Rank by rank": Result(
        5, 62.9, 28, "Each edge is close to\nits partner in the MST", "δ/2 + (n−1)·δ/(2m)",
        ("Heavy-edge lemma", "Cheap-components"),
    ),
    "The guarantee": Result(
        5, 62.9, 9, "The result is a tree\nof nearly least weight", "at most δ in all",
        ("Rank by rank", "Cheap-components"),
    ),
    "Separated weights": Result(
        7, 88.8, 28, "If weights are far apart,\nthe tree is optimal", "the same δ",
        ("Rank by rank", "Any ratio 1+ε"),
    ),
    "Any ratio 1+ε": Result(
        6, 88.8, 9, "SA reaches it in\npolynomial time", "the same δ", ("The guarantee",)
    ),
}  # fmt: skip
_TITLES = {"Cheap-components": "Cheap components"}  # where a box shows another name than its key


def proof_map(chapter: int | None = None) -> Picture:
    """Draw the map of the proof, with a box for each result and arrows from what it builds on.

    Parameters
    ----------
    chapter : int, optional
        A chapter from 3 to 7. Its results are highlighted, and those of later chapters are faded.

    Returns
    -------
    Picture
        The figure with its caption.
    """
    chapter = None if chapter is None else whole("The chapter", chapter, 3, 7)
    ax = canvas().add_axes((0.01, 0.15, 0.98, 0.84), xlim=(0, 100), ylim=(0, 38))
    ax.set_axis_off()
    for name, (number, x, y, says, risk, needs) in RESULTS.items():
        here, later = number == chapter, chapter is not None and number > chapter
        box = FancyBboxPatch(
            (x - WIDTH / 2, y - HEIGHT / 2), WIDTH, HEIGHT, "round,pad=0,rounding_size=1",
            fc=light("window" if here else "paper" if later else "frost"), lw=2.6 if here else 1,
            ec=light("temperature" if here else "out"), label=f"_{name}",
        )  # fmt: skip
        ax.add_patch(box)
        ink, shift = "muted" if later else "ink", 0 if risk else -0.9
        title = f"{number} · {_TITLES.get(name, name)}"
        note(ax, x, y + 3.3 + shift, title, ink, weight="bold", fontsize=10.2)
        note(ax, x, y - 0.1 + shift, says, ink, fontsize=10.5, linespacing=1.1)
        note(ax, x, y - 3.5, risk, "alarm", fontsize=10)
        for need in needs:
            ax.add_patch(_arrow(RESULTS[need], RESULTS[name])).set_label(f"_{need} → {name}")
    place = f"You are in chapter {chapter}. " if chapter else ""
    return finish(
        ax,
        f"{place}Each box is a result, with the number of its chapter, and an arrow leads to a "
        "result that uses it. The red formula bounds the probability that the result fails, where "
        "δ is the failure probability that we accept overall.",
    )


def _arrow(source: Result, target: Result) -> FancyArrowPatch:
    rise = target.y - source.y
    if source.x == target.x:
        dx, dy = 0.0, HEIGHT / 2 * (1 if rise > 0 else -1)
    else:
        dx, dy = WIDTH / 2, 0.15 * rise
    return FancyArrowPatch(
        (source.x + dx, source.y + dy), (target.x - dx, target.y - dy), arrowstyle="-|>",
        mutation_scale=14, color=light("muted"), lw=1.4, shrinkA=0, shrinkB=0,
    )  # fmt: skip
