"""Tasks whose answer is a set of edges. Each is drawn at random until it is worth asking."""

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
CORNERS = (0, 1, 3, 4)  # the upper left ones of the grid's four squares
ROUND = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 60, 80, 100, 150, 200)
Reason = tuple[str, Bits | None]  # in words, and the edges that show it


@dataclass(frozen=True, eq=False)
class EdgeTask:
    g: Instance
    question: str
    answer: Bits
    rule: str  # why that is the answer
    reasons: list[Reason]  # for each edge: why it belongs to the answer, or why not
    given: dict[str, float] = field(default_factory=dict)  # the numbers that the question names
    x: Bits | None = None  # the solution on show
    marked: int | None = None  # the edge that the question is about
    shaded: tuple[str, Bits] | None = None  # "MST" or "islands", and their edges
    title: str = ""


def _graph(rng: Generator, weights: Sequence[int]) -> Instance:
    """A shaken 3 × 3 grid with three diagonals and one side missing, so that no edges cross."""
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
            return f"{g.edge_name(i)} is not on the cycle: the graph would fall apart.", cycle
        change = f"{'falls' if answer[i] else 'rises'} by {abs(g.weights[i] - w):g}"
        return f"{_weighs(g, i)} and is on the cycle. If {name} replaces it, f {change}.", cycle

    question = f"The edge {name} enters this tree. Which edges can it replace, so that f falls?"
    rule = f"They are the edges of the cycle that {name} closes which weigh more than {w:g}."
    return EdgeTask(g, question, answer, rule, list(map(reason, range(g.m))), x=x, marked=new)


def _frozen(rng: Generator) -> EdgeTask | None:
    g, a, heat = _graph(rng, range(2, 61)), int(rng.integers(3, 10)), int(rng.integers(2, 10))
    answer, x = frozen_out(g, heat, a), g.forest(rng.permutation(g.m))
    if not (3 <= answer.sum() <= 5 and (answer & x).any() and a * heat in g.weights):
        return None

    def reason(i: int) -> Reason:
        side = "at least" if answer[i] else "less than"
        more = " Being in does not change that." * bool(answer[i] and x[i])
        return f"{_weighs(g, i)}, which is {side} a·T = {a * heat}.{more}", None

    question = (
        f"The temperature is T = {heat}, and a = {a}. Which edges have reached their deadline, "
        "whether they are in or out?"
    )
    rule = f"T ≤ w/a means w ≥ a·T = {a * heat}, whether the edge is in or not."
    return EdgeTask(
        g, question, answer, rule, list(map(reason, range(g.m))), {"T": heat, "a": a}, x
    )


def _split(rng: Generator, spare: int) -> tuple[Islands, Bits, str]:
    """A graph with three kinds of weight, a solution with so many spare edges, and its words."""
    weights = [*rng.integers(1, 6, 6), *rng.integers(10, 30, 2), *rng.integers(50, 100, 6)]
    g = _graph(rng, weights)
    # A random tree that favours heavy edges.
    x = g.forest(np.argsort(-g.weights * rng.random(g.m) ** 3))
    x[rng.permutation(np.flatnonzero(~x))[:spare]] = True
    return Islands(g, 50, 5), x, "Edges of weight 5 or less are cheap, and 50 or more is heavy."


def _essential(rng: Generator) -> EdgeTask | None:
    split, x, lead = _split(rng, spare=1)
    g, roles = split.g, split.roles(x)
    answer = roles == Role.ESSENTIAL
    if len(set(roles)) < len(Role) or answer.sum() > 2:
        return None

    def reason(i: int) -> Reason:
        name = g.edge_name(i)
        if roles[i] == Role.ON_CYCLE:
            return f"{name} lies on a cycle, so one flip removes it.", way_round(g, x, i)
        if roles[i] == Role.REPLACEABLE:
            j = int(split.replacements(x, i).argmax())
            words = f"{name} is replaceable: the cheap edge {g.edge_name(j)} puts it on a cycle."
            return words, way_round(g, x | _only(j), i)
        if answer[i]:
            return f"{name} is on no cycle, and no cheap edge joins its two sides.", None
        return f"{name} is not {'heavy' if x[i] else 'in the solution'}.", None

    question = f"{lead} Which heavy edges of this solution are essential?"
    rule = f"With n_w = {split.n_w} islands, Fact 1 allows at most {split.n_w - 1}."
    reasons, given = list(map(reason, range(g.m))), {"w": split.w, "limit": split.limit}
    return EdgeTask(g, question, answer, rule, reasons, given, x, shaded=("islands", split.cheap))


def _replacement(rng: Generator) -> EdgeTask | None:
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
            return f"{g.edge_name(i)} is in the tree already.", None
        if not split.cheap[i]:
            return f"{_weighs(g, i)}, so it is not cheap: nothing says that it enters.", None
        verb = "runs through" if answer[i] else "misses"
        return f"{g.edge_name(i)} is cheap, and its cycle {verb} {name}.", closed[i]

    question = f"{lead} Which cheap edges can replace the heavy edge {name} in this tree?"
    rule = f"They are the cheap edges that join the two sides of {name}."
    reasons, given = list(map(reason, range(g.m))), {"w": split.w, "limit": split.limit}
    return EdgeTask(g, question, answer, rule, reasons, given, x, heavy)


def _cheap_for_rank(rng: Generator) -> EdgeTask | None:
    g, k = _graph(rng, range(1, 41)), int(rng.integers(3, 7))
    limit = by_rank(g, g.mst)[k - 1]
    answer = Islands(g, 2 * limit, limit).cheap
    if answer.sum() > 6 or not (answer & ~g.mst).any():
        return None
    pivot = g.weights == limit

    def reason(i: int) -> Reason:
        side = "at most" if answer[i] else "more than"
        return f"{_weighs(g, i)}: {side} the {limit:g} of the MST's edge of rank {k}.", pivot

    question = (
        f"The proof for rank k = {k} takes w to be 1+κ times the weight of the MST's edge of that "
        "rank, counted from the heaviest. Which edges of the graph are then cheap?"
    )
    rule = f"Cheap means at most w/(1+κ) = {limit:g}, in the MST or not. They form {k} islands."
    reasons = list(map(reason, range(g.m)))
    return EdgeTask(g, question, answer, rule, reasons, {"k": k}, shaded=("MST", g.mst))


def _band(g: Instance, ratio: int) -> str:
    weights = ", ".join(f"{w:g}" for w in by_rank(g, g.mst))
    return f"1+κ = {ratio}, and the MST's weights are {weights}."


def _outside(rng: Generator) -> EdgeTask | None:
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
        return f"{_weighs(g, i)} and has rank {rank}. It is {side} {limit}.", g.weights == partner[
            i
        ]

    question = (
        f"{_band(g, ratio)} Where does this tree leave the band? Find its edges that weigh at "
        "least 1+κ times the MST's edge of the same rank."
    )
    rule = "Sort the tree's weights from heavy to light, and compare rank by rank."
    reasons = list(map(reason, range(g.m)))
    return EdgeTask(g, question, answer, rule, reasons, {"ratio": ratio}, x, shaded=("MST", g.mst))


def _allowed(rng: Generator) -> EdgeTask | None:
    g, ratio = _graph(rng, ROUND), int(rng.integers(2, 4))
    best = by_rank(g, g.mst)
    answer = ~g.mst & (worst_ranks(g, np.array([best_tree_with(g, i) for i in range(g.m)])) < ratio)
    below = [best[best <= w][0] for w in g.weights]
    # Ask only where the weight alone decides it, as in the chapter's picture.
    if (
        answer.sum() not in (2, 3)
        or (answer != ~g.mst & (g.weights < ratio * np.array(below))).any()
    ):
        return None

    def reason(i: int) -> Reason:
        if g.mst[i]:
            return f"{g.edge_name(i)} is in the MST, so it is not wrong.", None
        side = "below" if answer[i] else "not below"
        words = f"{_weighs(g, i)}. The MST's next weight down is {below[i]:g}"
        return f"{words}, and it is {side} {ratio} × {below[i]:g}.", g.weights == below[i]

    question = (
        f"{_band(g, ratio)} Which wrong edges, outside the MST, can the band still allow? Their "
        "weight must lie in the band at some rank."
    )
    rule = "An allowed weight is at least some weight of the MST, and below 1+κ times that."
    reasons = list(map(reason, range(g.m)))
    return EdgeTask(g, question, answer, rule, reasons, {"ratio": ratio}, shaded=("MST", g.mst))


# Title: the chapter, and a function that gives None for a draw that is not worth asking.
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
    while not (task := EDGE_TASKS[title][1](rng)):
        pass
    return replace(task, title=title)
