"""Tasks whose answer is a proof: its lines in order, picked from among false ones."""

from dataclasses import dataclass
from typing import NamedTuple

from numpy.random import Generator

DECOYS = 2  # false lines in a task; its question says so


class Line(NamedTuple):
    text: str
    needs: tuple[int, ...] = ()  # the lines that it uses
    flaw: str = ""  # for a false line: what is wrong with it


@dataclass(frozen=True)
class LinesTask:
    title: str
    question: str
    lines: list[Line]
    answer: list[int]  # one right order; any order that respects the needs is right


class Proof(NamedTuple):
    chapter: int
    claim: str
    lines: list[Line]
    misconceptions: list[str]


# Each misconception that docs/teaching.md lists, as a line of a proof.
FALSE = {
    "The temperature pushes heavy edges out": Line(
        "The colder it gets, the more readily SA removes a heavy edge.",
        flaw="A removal never depends on the temperature.",
    ),
    "Something happens at t_w": Line(
        "At its deadline t_w, an edge that is in gets removed.",
        flaw="Nothing happens at the deadline: the algorithm does not know it.",
    ),
    "A frozen edge cannot enter": Line(
        "After its deadline, the chance that an edge enters is 0.",
        flaw="The chance e^(−w/T) is tiny, but never 0.",
    ),
    "SA returns the best state that it saw": Line(
        "SA remembers its best state, so one good moment is enough.",
        flaw="SA has no memory. Its result is its current state.",
    ),
    "A hotter start is better": Line(
        "A larger T₀ makes the bound smaller.",
        flaw="The bound is the same for every T₀ from w_max on. Only the running time grows.",
    ),
    "T₀ is a time, or T_base a temperature": Line(
        "The window closes when the temperature has fallen to γ·T_base.",
        flaw="T_base is a number of steps, not a temperature.",
    ),
    "The work is done inside the lemma's window": Line(
        "No heavy edge leaves before the window opens.",
        flaw="They may well leave earlier. The window only covers the worst case.",
    ),
    "An essential edge stays essential": Line(
        "An edge that is essential stays essential.",
        flaw="An edge that is neither cheap nor heavy may enter, and put it on a cycle.",
    ),
    "A good total means good edges": Line(
        "A total below (1+κ)·OPT puts each edge below 1+κ times its partner.",
        flaw="It is the other way round: a wrong light edge can hide in the total.",
    ),
    "One run shows what is typical": Line(
        "The run with seed 0 ends in an MST, so other runs do too.",
        flaw="One run proves nothing about the others.",
    ),
    "The theorem's ℓ guarantees 1+ε on the graph on the screen": Line(
        "With ℓ = B^(1+1/ε), 1+κ is at most 1+ε on every graph.",
        flaw="It only tends to 1+ε as the graph grows.",
    ),
}
PUSHES, AT_DEADLINE, CANNOT, BEST, HOTTER, UNITS, INSIDE, STAYS, TOTAL, ONE_RUN, SMALL = FALSE

PROOFS = {
    "Prove the heavy-edge lemma": Proof(
        3,
        "With the paper's a, any late entry has a chance below δ/2.",
        [
            Line("Fix an edge of weight w, and a step that lies s steps after its deadline."),
            Line("In that step, w/T is at least a·(1 + s/(ℓ−1)).", (0,)),
            Line("In that step, the edge is proposed with chance 1/m.", (0,)),
            Line("It enters then with chance at most qˢ·e⁻ᵃ/m, for q = e^(−a/(ℓ−1)).", (1, 2)),
            Line("Summed over all s, that is at most 2(ℓ−1)/a · e⁻ᵃ/m.", (3,)),
            Line("Summed over all m edges, the risk is at most 2(ℓ−1)/(a·eᵃ).", (4,)),
            Line("With eᵃ = 4(ℓ−1)/δ, that risk is δ/(2a), which is below δ/2.", (5,)),
        ],
        [PUSHES, AT_DEADLINE, CANNOT, HOTTER, ONE_RUN],
    ),
    "Prove the cheap-components lemma": Proof(
        4,
        "After the window, at most n_w−1 heavy edges are left, except with chance δ/(2m), unless "
        "one enters late.",
        [
            Line("Follow a copy of SA that refuses heavy edges from t_w on."),
            Line("At most n_w−1 heavy edges are essential, so at least Φ are not."),
            Line("By the choice of 1+κ, the window accepts a cheap edge with chance at least 1/γ."),
            Line("A non-essential heavy edge leaves in an epoch with chance at least p.", (2,)),
            Line("In each epoch, the copy's Φ loses on average at least the share p.", (0, 1, 3)),
            Line("By drift, the copy's Φ is 0 after the window, except with chance δ/(2m).", (4,)),
            Line("SA differs from the copy only after a late entry, so the claim follows.", (5,)),
        ],
        [PUSHES, AT_DEADLINE, UNITS, INSIDE, STAYS],
    ),
    "Prove the rank-by-rank lemma": Proof(
        5,
        "Except with chance δ, from t_end on, each of SA's n−1 heaviest edges weighs less than 1+κ "
        "times the MST's edge of the same rank.",
        [
            Line("Fix a rank k, and let w be 1+κ times the weight of the MST's edge of that rank."),
            Line("The MST's edges from rank k on are cheap.", (0,)),
            Line("Without its k−1 heaviest edges, the MST falls into k pieces.", (0,)),
            Line("There are at most k islands: n_w ≤ k.", (1, 2)),
            Line("Unless a lemma fails, at most k−1 edges of weight w or more are left.", (3,)),
            Line("In that case SA's edge of rank k is lighter than w.", (4,)),
            Line("For all ranks, the risk of that failing is δ/2 + (n−1)·δ/(2m) ≤ δ.", (5,)),
        ],
        [BEST, AT_DEADLINE, TOTAL, INSIDE, CANNOT],
    ),
    "Prove the guarantee": Proof(
        5,
        "Let m ≥ n. Except with chance δ, one window after t_end SA holds a tree of weight below "
        "(1+κ)·OPT.",
        [
            Line("Consider the event E that no edge enters late, and no use of a lemma fails."),
            Line("In E, each of SA's n−1 heaviest edges is below 1+κ times its partner.", (0,)),
            Line("In E, the use with w = w_min leaves at most n−1 edges.", (0,)),
            Line("SA's solution is always connected."),
            Line("In E, the solution is a spanning tree.", (2, 3)),
            Line("In E, the sum over the ranks is all of f(x), and is below (1+κ)·OPT.", (1, 4)),
            Line("E fails with chance at most δ/2 + n·δ/(2m) ≤ δ, so the claim follows.", (5,)),
        ],
        [BEST, HOTTER, UNITS, TOTAL, ONE_RUN],
    ),
    "Prove the main theorem": Proof(
        6,
        "For fixed ε and δ, and from T₀ = w_max, SA's guarantee tends to 1+ε on large graphs, in "
        "polynomial time.",
        [
            Line("For a large ℓ/B, 1+κ is about ln(ℓ/δ) divided by ln ℓ − ln B."),
            Line("Choose ℓ = B^(1+1/ε)."),
            Line("With this ℓ, ln ℓ − ln B is 1/ε times ln B.", (1,)),
            Line("1+κ is about 1 + ε + ε·ln(1/δ)/ln B.", (0, 2)),
            Line("The term ε·ln(1/δ)/ln B of that sum vanishes as the graph grows.", (3,)),
            Line("With this ℓ, the ℓ·ln(a·w_max/w_min) steps are polynomially many.", (1,)),
        ],
        [SMALL, HOTTER, BEST, ONE_RUN],
    ),
    "Prove the exact result": Proof(
        7,
        "If the weights are (1+ε)-separated, SA with a large enough ℓ ends in an MST, except with "
        "chance δ.",
        [
            Line("Choose ℓ so large that 1+κ ≤ 1+ε."),
            Line("Except with chance δ, SA holds a tree whose edges are all inside the band."),
            Line("Any weight above one of the MST's is at least 1+ε times as large."),
            Line("At each rank, the band holds no weight but the MST's own.", (0, 2)),
            Line("SA's tree has the MST's weight at every rank, so it is an MST.", (1, 3)),
        ],
        [TOTAL, BEST, SMALL, ONE_RUN],
    ),
}  # fmt: skip


def shuffled(title: str, rng: Generator) -> LinesTask:
    _, claim, proof, misconceptions = PROOFS[title]
    lines = proof + [
        FALSE[misconceptions[k]] for k in rng.permutation(len(misconceptions))[:DECOYS]
    ]
    while True:  # the true lines must not stand in a right order already
        place = rng.permutation(len(lines)).tolist()
        if any(place[need] > place[k] for k, line in enumerate(proof) for need in line.needs):
            break
    moved = [line._replace(needs=tuple(place[need] for need in line.needs)) for line in lines]
    question = f"{claim} Put its proof in order. Two of the lines are false."
    return LinesTask(
        title, question, [moved[place.index(k)] for k in range(len(lines))], place[: len(proof)]
    )
