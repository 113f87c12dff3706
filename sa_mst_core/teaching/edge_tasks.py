"""Tasks whose answer is a set of edges. Random draws that would be trivial are rejected."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.random import Generator

from ..instance import Bits, Instance
from ..theory.islands import Islands, Role
from ..theory.lemmas import frozen_out
from ..theory.trees import best_tree_with, by_rank, partners, way_round, worst_ranks

NAMES, EDGES = "abcdefghi", 14  # every task has a graph of this size
SIDES = [(v, v + 1) for v in range(9) if v % 3 < 2] + [(v, v + 3) for v in range(6)]
CORNERS = (0, 1, 3, 4)  # the upper left corners of the grid's four squares
ROUND = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 60, 80, 100, 150, 200)
Reason = tuple[str, Bits | None]  # an explanation, and the edges to highlight with it


@dataclass(frozen=True, eq=False)
class EdgeTask:
    g: Instance
    question: str
    answer: Bits
    rule: str  # why that is the answer
    reasons: list[Reason]  # for each edge: why it belongs to the answer, or why not
    given: dict[str, float] = field(default_factory=dict)  # the numbers that the question names
    x: Bits | None = None  # the solution that is drawn
    marked: int | None = None  # the edge that the question is about
    shaded: tuple[str, Bits] | None = None  # "MST" or "islands", and their edges
    title: str = ""


def _graph(rng: Generator, weights: Sequence[int]) -> Instance:
    """Return a slightly distorted 3 × 3 grid, with one edge removed and three diagonals added."""
    sides = [SIDES[k] for k in rng.permutation(len(SIDES))[1:]]
    squares = (CORNERS[k] for k in rng.permutation(4)[1:])
    diagonals = [(v, v + 4) if rng.random() < 0.5 else (v + 1, v + 3) for v in squares]
    places = [(1.45 * (v % 3), -(v // 3)) for v in range(9)] + rng.uniform(-0.1, 0.1, (9, 2))
    drawn = rng.permutation(weights)[:EDGES].tolist()
    return Instance.from_edges(
        [
            (NAMES[u], NAMES[v], w)
            for (u, v), w in zip(sorted(sides + diagonals), drawn, strict=True)
        ],
        vertices=NAMES,
        positions=dict(zip(NAMES, places.tolist(), strict=True)),
        name="a fresh graph",
    )


def _only(i: int) -> Bits:
    return np.asarray(np.arange(EDGES) == i)


def _pick(rng: Generator, edges: Bits) -> int:
    return int(rng.choice(np.flatnonzero(edges)))


def _weighs(g: Instance, i: int) -> str:
    return f"{g.edge_name(i)} weighs {g.weights[i]:g}"


def _exchange(rng: Generator) -> EdgeTask | None:
    """Ask which tree edges a new edge can replace so that f falls."""
    g = _graph(rng, range(1, 31))
    x = g.forest(rng.permutation(g.m))
    new = _pick(rng, ~x)
    cycle, w, name = way_round(g, x, new), g.weights[new], g.edge_name(new)
    answer = cycle & (g.weights > w)
    if not (
        answer.sum() in (2, 3) and (cycle & ~answer).any() and (x & ~cycle)[g.weights > w].any()
    ):
        return None

    def reason(i: int) -> Reason:
        if not x[i]:
            return f"{g.edge_name(i)} is not in the tree, so it cannot be replaced.", None
        if not cycle[i]:
            words = "is not on the cycle, so removing it would disconnect the solution."
            return f"{g.edge_name(i)} {words}", cycle
        change = f"{'falls' if answer[i] else 'rises'} by {abs(g.weights[i] - w):g}"
        return f"{_weighs(g, i)} and is on the cycle. If {name} replaces it, f {change}.", cycle

    question = (
        f"The edge {name} enters this tree. Which edges can it replace so that the total weight "
        "f falls?"
    )
    rule = f"{name} closes a cycle. It can replace any edge of that cycle heavier than {w:g}."
    return EdgeTask(g, question, answer, rule, list(map(reason, range(g.m))), x=x, marked=new)


def _frozen(rng: Generator) -> EdgeTask | None:
    """Ask which edges have reached their deadline at a given temperature."""
    g, a, heat = _graph(rng, range(2, 61)), int(rng.integers(3, 10)), int(rng.integers(2, 10))
    answer, x = frozen_out(g, heat, a), g.forest(rng.permutation(g.m))
    if not (3 <= answer.sum() <= 5 and (answer & x).any() and a * heat in g.weights):
        return None

    def reason(i: int) -> Reason:
        side = "at least" if answer[i] else "less than"
        more = ", so it counts although it is still in the solution" if answer[i] and x[i] else ""
        return f"{_weighs(g, i)}, which is {side} a·T = {a * heat}{more}.", None

    question = (
        f"The temperature is T = {heat}, and a = {a}. Which edges have reached their deadline, "
        "whether or not they are in the solution?"
    )
    rule = f"An edge has reached its deadline if T ≤ w/a, that is, if w ≥ a·T = {a * heat}."
    return EdgeTask(
        g, question, answer, rule, list(map(reason, range(g.m))), {"T": heat, "a": a}, x
    )


def _split(rng: Generator, spare: int) -> tuple[Islands, Bits, str]:
    """Return the islands of a random graph, a solution with `spare` extra edges, and a lead-in."""
    weights = [*rng.integers(1, 6, 6), *rng.integers(10, 30, 2), *rng.integers(50, 100, 6)]
    g = _graph(rng, weights)
    # A random tree that favours heavy edges.
    x = g.forest(np.argsort(-g.weights * rng.random(g.m) ** 3))
    x[rng.permutation(np.flatnonzero(~x))[:spare]] = True
    lead = "An edge is cheap if it weighs at most 5, and heavy if it weighs at least 50."
    return Islands(g, 50, 5), x, lead


def _essential(rng: Generator) -> EdgeTask | None:
    """Ask which heavy edges of a solution are essential."""
    split, x, lead = _split(rng, spare=1)
    g, roles = split.g, split.roles(x)
    answer = roles == Role.ESSENTIAL
    if len(set(roles)) < len(Role) or answer.sum() > 2:
        return None

    def reason(i: int) -> Reason:
        name = g.edge_name(i)
        if roles[i] == Role.ON_CYCLE:
            return f"{name} lies on a cycle, so a single flip can remove it.", way_round(g, x, i)
        if roles[i] == Role.REPLACEABLE:
            j = int(split.replacements(x, i).argmax())
            cheap = g.edge_name(j)
            words = (
                f"{name} is replaceable, since adding the cheap edge {cheap} puts it on a cycle."
            )
            return words, way_round(g, x | _only(j), i)
        if answer[i]:
            return f"{name} is not on a cycle, and no cheap edge joins its two sides.", None
        return f"{name} is not {'heavy' if x[i] else 'in the solution'}.", None

    question = f"{lead} Which heavy edges of this solution are essential?"
    rule = (
        f"There are n_w = {split.n_w} cheap components, so by Fact 1 the number of essential edges "
        f"is at most {split.n_w - 1}."
    )
    reasons, given = list(map(reason, range(g.m))), {"w": split.w, "limit": split.limit}
    return EdgeTask(g, question, answer, rule, reasons, given, x, shaded=("islands", split.cheap))


def _replacement(rng: Generator) -> EdgeTask | None:
    """Ask which cheap edges can replace a given heavy edge of a tree."""
    split, x, lead = _split(rng, spare=0)
    g, heavy = split.g, _pick(rng, x & split.heavy) if (x & split.heavy).any() else 0
    answer, name = split.replacements(x, heavy), g.edge_name(heavy)
    closed = [way_round(g, x, i) if not x[i] else None for i in range(g.m)]
    costly = [c is not None and c[heavy] and not split.cheap[i] for i, c in enumerate(closed)]
    if not (split.heavy[heavy] and answer.sum() in (1, 2) and any(costly)):
        return None
    if not (split.cheap & ~x & ~answer).any():
        return None

    def reason(i: int) -> Reason:
        if x[i]:
            return f"{g.edge_name(i)} is already in the tree.", None
        if not split.cheap[i]:
            return f"{_weighs(g, i)}, so it is not cheap, and we cannot rely on it to enter.", None
        verb = "contains" if answer[i] else "does not contain"
        return f"{g.edge_name(i)} is cheap, and the cycle that it closes {verb} {name}.", closed[i]

    question = f"{lead} Which cheap edges can replace the heavy edge {name} in this tree?"
    rule = f"Removing {name} splits the tree in two. A replacement must join these two sides."
    reasons, given = list(map(reason, range(g.m))), {"w": split.w, "limit": split.limit}
    return EdgeTask(g, question, answer, rule, reasons, given, x, heavy)


def _cheap_for_rank(rng: Generator) -> EdgeTask | None:
    """Ask which edges are cheap when the proof handles rank k."""
    g, k = _graph(rng, range(1, 41)), int(rng.integers(3, 7))
    limit = by_rank(g, g.mst)[k - 1]
    answer = Islands(g, 2 * limit, limit).cheap
    if answer.sum() > 6 or not (answer & ~g.mst).any():
        return None
    pivot = g.weights == limit

    def reason(i: int) -> Reason:
        side = "at most" if answer[i] else "more than"
        words = f"{_weighs(g, i)}, which is {side} {limit:g}, the MST's weight at rank {k}."
        return words, pivot

    question = (
        f"For rank k = {k}, the proof chooses w to be 1+κ times the weight of the MST's k-th "
        "heaviest edge. Which edges of the graph are then cheap?"
    )
    rule = (
        f"An edge is cheap if it weighs at most w/(1+κ) = {limit:g}, whether or not it is in the "
        f"MST. These edges form {k} cheap components."
    )
    reasons = list(map(reason, range(g.m)))
    return EdgeTask(g, question, answer, rule, reasons, {"k": k}, shaded=("MST", g.mst))


def _band(g: Instance, ratio: int) -> str:
    weights = ", ".join(f"{w:g}" for w in by_rank(g, g.mst))
    return f"Let 1+κ = {ratio}. The edges of the MST weigh {weights}."


def _outside(rng: Generator) -> EdgeTask | None:
    """Ask which edges of a tree lie outside the band of the rank-by-rank lemma."""
    g, ratio = _graph(rng, ROUND), int(rng.integers(2, 4))
    x = g.forest(np.argsort(g.weights * 10 ** rng.uniform(0, 2, g.m)))
    partner = partners(g, x)
    answer = g.weights >= ratio * partner
    if not (answer.sum() in (2, 3) and (x & ~g.mst & ~answer).any()):
        return None

    def reason(i: int) -> Reason:
        if not x[i]:
            return f"{g.edge_name(i)} is not in the tree.", None
        rank, side = (x & (g.weights >= g.weights[i])).sum(), "not below" if answer[i] else "below"
        limit = f"{ratio} × {partner[i]:g} = {ratio * partner[i]:g}"
        words = f"{_weighs(g, i)} and has rank {rank}. Its weight is {side} {limit}."
        return words, g.weights == partner[i]

    question = (
        f"{_band(g, ratio)} Which edges of this tree lie outside the band, that is, weigh at "
        "least 1+κ times as much as the MST's edge of the same rank?"
    )
    rule = "Sort the tree's edges from heavy to light, and compare them with the MST rank by rank."
    reasons = list(map(reason, range(g.m)))
    return EdgeTask(g, question, answer, rule, reasons, {"ratio": ratio}, x, shaded=("MST", g.mst))


def _allowed(rng: Generator) -> EdgeTask | None:
    """Ask which edges outside the MST have a weight that the band allows."""
    g, ratio = _graph(rng, ROUND), int(rng.integers(2, 4))
    best = by_rank(g, g.mst)
    answer = ~g.mst & (worst_ranks(g, np.array([best_tree_with(g, i) for i in range(g.m)])) < ratio)
    below = [best[best <= w][0] for w in g.weights]
    # Keep the draw only if the weights alone determine the answer, as in the chapter's picture.
    if (
        answer.sum() not in (2, 3)
        or (answer != ~g.mst & (g.weights < ratio * np.array(below))).any()
    ):
        return None

    def reason(i: int) -> Reason:
        if g.mst[i]:
            return f"{g.edge_name(i)} is in the MST, so it is not a wrong edge.", None
        side = "below" if answer[i] else "not below"
        words = f"{_weighs(g, i)}. The next smaller weight in the MST is {below[i]:g}"
        limit = f"{ratio} × {below[i]:g}"
        return f"{words}, and {g.weights[i]:g} is {side} {limit}.", g.weights == below[i]

    question = (
        f"{_band(g, ratio)} Which edges outside the MST does the band still allow? An edge is "
        "allowed if its weight lies in the band at some rank."
    )
    rule = "At each rank, the band runs from the MST's weight to just below 1+κ times that weight."
    reasons = list(map(reason, range(g.m)))
    return EdgeTask(g, question, answer, rule, reasons, {"ratio": ratio}, shaded=("MST", g.mst))


# For each title: its chapter, and a function that draws a task, or None if the draw is unsuitable.
EDGE_TASKS: dict[str, tuple[int, Callable[[Generator], EdgeTask | None]]] = {
    "An exchange": (1, _exchange),
    "Frozen out": (3, _frozen),
    "Essential edges": (4, _essential),
    "A replacement": (4, _replacement),
    "Cheap for a rank": (5, _cheap_for_rank),
    "Outside the band": (5, _outside),
    "Wrong, yet allowed": (7, _allowed),
}


def fresh(title: str, rng: Generator) -> EdgeTask:
    """Draw tasks of this kind until one is suitable, and return it."""
    while not (task := EDGE_TASKS[title][1](rng)):
        pass
    return replace(task, title=title)
