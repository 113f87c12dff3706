"""Tasks in which the reader puts the lines of a proof in order, and leaves out false lines."""

from dataclasses import dataclass
from typing import NamedTuple

from numpy.random import Generator

DECOYS = 2  # the number of false lines in a task, as its question states


class Line(NamedTuple):
    text: str
    needs: tuple[int, ...] = ()  # the lines that it uses
    flaw: str = ""  # for a false line: what is wrong with it


@dataclass(frozen=True)
class LinesTask:
    title: str
    question: str
    lines: list[Line]
    answer: list[int]  # one correct order; any order that respects each line's `needs` is correct


class Proof(NamedTuple):
    chapter: int
    claim: str
    lines: list[Line]
    misconceptions: list[str]  # keys of FALSE
    near_misses: tuple[Line, ...] = ()  # false lines that differ from a true one in one detail


# The misconceptions that docs/teaching.md lists, each written as a line of a proof.
FALSE = {
    "The temperature pushes heavy edges out": Line(
        "The lower the temperature is, the more likely SA is to accept removing a heavy edge.",
        flaw="Whether a removal is accepted never depends on the temperature.",
    ),
    "Something happens at t_w": Line(
        "If an edge is in the solution at its deadline t_w, then SA removes it.",
        flaw="The deadline is only a tool of the analysis. The algorithm does not know about it.",
    ),
    "An edge that is frozen out cannot enter": Line(
        "After its deadline, an edge enters with probability 0.",
        flaw="The acceptance probability e^(−w/T) becomes tiny, but it is never 0.",
    ),
    "SA returns the best state that it saw": Line(
        "SA returns the best solution that it has seen, so one good step is enough.",
        flaw="SA has no memory. Its result is the solution that it holds at the end.",
    ),
    "A hotter start is better": Line(
        "Choosing T₀ above w_max makes the bound smaller.",
        flaw="The bound is the same for every T₀ ≥ w_max. Only the running time grows.",
    ),
    "T₀ is a time, or T_base a temperature": Line(
        "The window closes when the temperature has fallen to γ·T_base.",
        flaw="T_base is a number of steps, not a temperature.",
    ),
    "The work is done inside the lemma's window": Line(
        "No heavy edge leaves before the window opens.",
        flaw="Heavy edges often leave earlier. The window only covers the worst case.",
    ),
    "An essential edge stays essential": Line(
        "Once a heavy edge is essential, it stays essential.",
        flaw="An edge that is neither cheap nor heavy may enter and put it on a cycle.",
    ),
    "A good total means good edges": Line(
        "If the total is below (1+κ)·OPT, then the edge of each rank is inside the band.",
        flaw="Only the converse holds. An error at a light rank barely affects the total.",
    ),
    "One run shows what is typical": Line(
        "The run with seed 0 ends in an MST, so all other runs do too.",
        flaw="The runs are random, so a single run proves nothing about the others.",
    ),
    "The theorem's ℓ guarantees 1+ε on the graph on the screen": Line(
        "With ℓ = B^(1+1/ε), 1+κ is at most 1+ε on every graph.",
        flaw="1+κ only tends to 1+ε as the graph grows. On small graphs it is much larger.",
    ),
}
PUSHES, AT_DEADLINE, CANNOT, BEST, HOTTER, UNITS, INSIDE, STAYS, TOTAL, ONE_RUN, SMALL = FALSE


def _near_misses(*pairs: tuple[str, str]) -> tuple[Line, ...]:
    return tuple(Line(text, flaw=flaw) for text, flaw in pairs)


# A near miss must be false, and not just weaker than the true line. For example, doubling an upper
# bound would leave a true statement.
PROOFS = {
    "Prove the heavy-edge lemma": Proof(
        3,
        "With the paper's a, the probability that any edge enters late is below δ/2.",
        [
            Line("Fix an edge of weight w, and consider the step that comes s steps after its "
                 "deadline."),
            Line("In that step, w/T is at least a·(1 + s/(ℓ−1)).", (0,)),
            Line("In that step, the edge is proposed with probability 1/m.", (0,)),
            Line("The edge enters in that step with probability at most qˢ·e⁻ᵃ/m, where "
                 "q = e^(−a/(ℓ−1)).", (1, 2)),
            Line("The sum of these bounds over all s is at most 2(ℓ−1)/a · e⁻ᵃ/m.", (3,)),
            Line("By a union bound over all m edges, a late entry has probability at most "
                 "2(ℓ−1)/(a·eᵃ).", (4,)),
            Line("Since eᵃ = 4(ℓ−1)/δ, the bound for all edges equals δ/(2a), which is below δ/2.",
                 (5,)),
        ],
        [PUSHES, AT_DEADLINE, CANNOT, HOTTER, ONE_RUN],
        _near_misses(
            ("In that step, w/T is at most a·(1 + s/(ℓ−1)).",
             "The inequality is reversed. Each step multiplies w/T by 1 + 1/(ℓ−1), so w/T grows "
             "faster than this linear function."),
            ("In that step, the edge is proposed with probability 1/n.",
             "SA picks one of the m edges, so the probability is 1/m. The letter n counts the "
             "vertices."),
            ("The edge enters in that step with probability at most qˢ·e⁻ᵃ/m, where q = e^(−a).",
             "The exponent w/T grows by only about a/(ℓ−1) in each step, so q = e^(−a/(ℓ−1))."),
            ("The sum of these bounds over all s is at most 2a/(ℓ−1) · e⁻ᵃ/m.",
             "The fraction is upside down. The geometric series has the sum 1/(1−q), which is at "
             "least (ℓ−1)/a."),
            ("By a union bound over the n−1 tree edges, a late entry has probability at most "
             "(n−1)/m · 2(ℓ−1)/(a·eᵃ).",
             "Any of the m edges can enter late, so the union bound must cover all of them."),
            ("Since eᵃ = 4(ℓ−1)/δ, the bound for all edges equals δ/(4a), which is below δ/2.",
             "The bound has the factor 2 in its numerator, so it equals δ/(2a)."),
        ),
    ),
    "Prove the cheap-components lemma": Proof(
        4,
        "Except with probability δ/(2m), at most n_w−1 heavy edges are left after the window, "
        "unless one enters late.",
        [
            Line("Couple SA with a process that uses the same random numbers, but rejects heavy "
                 "edges from t_w on."),
            Line("At most n_w−1 heavy edges are essential, so at least Φ heavy edges are not "
                 "essential."),
            Line("By the choice of 1+κ, a cheap edge proposed in the window is accepted with "
                 "probability at least 1/γ."),
            Line("In each epoch of the window, a heavy edge that is not essential leaves with "
                 "probability at least p.", (2,)),
            Line("In each epoch of the window, the expected value of the coupled process's Φ "
                 "drops by at least a fraction p.", (0, 1, 3)),
            Line("By the drift theorem, the coupled process has Φ = 0 after the window, except "
                 "with probability δ/(2m).", (4,)),
            Line("SA differs from the coupled process only after a late entry, so the claim "
                 "follows.", (5,)),
        ],
        [PUSHES, AT_DEADLINE, UNITS, INSIDE, STAYS],
        _near_misses(
            ("At most n_w−2 heavy edges are essential, so at least Φ heavy edges are not "
             "essential.",
             "Connecting n_w cheap components can take n_w−1 heavy edges, and all of these may be "
             "essential."),
            ("By the choice of 1+κ, a cheap edge proposed in the window is accepted with "
             "probability at most 1/γ.",
             "The inequality is reversed. The acceptance condition says that this probability is "
             "at least 1/γ."),
            ("In each epoch of the window, every heavy edge of the solution leaves with "
             "probability at least p.",
             "This holds only for edges that are not essential. A heavy bridge of the graph can "
             "never leave."),
            ("In each epoch of the window, the expected value of the coupled process's Φ drops to "
             "at most a fraction p.",
             "It drops by a fraction p, which is small. So a fraction of up to 1−p remains."),
            ("SA differs from the coupled process only after the window has closed, so the claim "
             "follows.",
             "A heavy edge can enter SA's solution at any step from t_w on, also inside the "
             "window."),
        ),
    ),
    "Prove the rank-by-rank lemma": Proof(
        5,
        "Take the paper's a and the best γ. Except with probability δ, from t_end on, each of "
        "SA's n−1 heaviest edges weighs less than 1+κ times the MST's edge of the same rank.",
        [
            Line("Fix a rank k, and let w be 1+κ times the weight of the MST's edge of that rank."),
            Line("The MST's edges of rank k, k+1, …, n−1 are all cheap.", (0,)),
            Line("Removing the k−1 heaviest edges of the MST leaves k pieces.", (0,)),
            Line("There are at most k cheap components, that is, n_w ≤ k.", (1, 2)),
            Line("Unless a lemma fails, at most k−1 heavy edges are left from step "
                 "t_w + γ·T_base on.", (3,)),
            Line("If any edge is heavy, then t_w + γ·T_base ≤ t_end, because w is at least "
                 "(1+κ)·w_min.", (0,)),
            Line("Unless a lemma fails, SA's edge of rank k is lighter than w from t_end on.",
                 (4, 5)),
            Line("By a union bound over the ranks, the failure probability is at most "
                 "δ/2 + (n−1)·δ/(2m) ≤ δ.", (6,)),
        ],
        [BEST, AT_DEADLINE, TOTAL, INSIDE, CANNOT],
        _near_misses(
            ("The MST's edges of rank k−1, k, …, n−1 are all cheap.",
             "An edge is cheap only if it weighs at most as much as the edge of rank k. The edge "
             "of rank k−1 can be heavier."),
            ("Removing the k−1 heaviest edges of the MST leaves k−1 pieces.",
             "The tree starts as one piece, and each removal adds another, so there are k pieces."),
            ("There are at most k−1 cheap components, that is, n_w ≤ k−1.",
             "The cheap edges need not join any of the k pieces. If all weights differ, then "
             "n_w = k."),
            ("If any edge is heavy, then t_w ≥ t_end, because w is at least (1+κ)·w_min.",
             "The inequality is reversed. A larger weight has an earlier deadline, and t_end is "
             "the deadline of w_min."),
            ("By a union bound over the ranks, the failure probability is at most "
             "δ/2 + (n−1)·δ/m ≤ δ.",
             "This sum exceeds δ whenever m < 2(n−1). Each rank contributes only δ/(2m)."),
        ),
    ),
    "Prove the guarantee": Proof(
        5,
        "Let m ≥ n. Except with probability δ, one window after t_end SA holds a spanning tree of "
        "weight below (1+κ)·OPT.",
        [
            Line("Let E be the event that no edge enters late, and that no application of a lemma "
                 "fails."),
            Line("If E occurs, then from t_end on, each of SA's n−1 heaviest edges weighs less "
                 "than 1+κ times the MST's edge of its rank.", (0,)),
            Line("If E occurs, the lemma for w = w_min leaves at most n−1 edges one window after "
                 "t_end.", (0,)),
            Line("SA's solution is always connected."),
            Line("If E occurs, the solution is a spanning tree one window after t_end.", (2, 3)),
            Line("If E occurs, f(x) is then the sum over the n−1 ranks, which is below (1+κ)·OPT.",
                 (1, 4)),
            Line("E fails with probability at most δ/2 + n·δ/(2m) ≤ δ, so the claim follows.",
                 (5,)),
        ],
        [BEST, HOTTER, UNITS, TOTAL, ONE_RUN],
        _near_misses(
            ("If E occurs, then from t_end on, each of SA's n−1 heaviest edges weighs less than "
             "1+κ times the MST's lightest edge.",
             "Each edge is compared with the MST's edge of the same rank. Even the MST can have "
             "edges far heavier than its lightest."),
            ("If E occurs, the lemma for w = w_min leaves at most n−1 edges already at t_end.",
             "The window for w_min only opens at t_end. Until it closes, spare edges may be left."),
            ("SA's solution is always a spanning tree.",
             "It is always connected, but it can contain cycles. At the start it has all m edges."),
            ("E fails with probability at most δ/2 + n·δ/m ≤ δ, so the claim follows.",
             "This sum exceeds δ whenever m < 2n. Each of the n applications contributes only "
             "δ/(2m)."),
        ),
    ),
    "Prove the main theorem": Proof(
        6,
        "Fix ε and δ, and let T₀ = w_max. With a suitable ℓ, SA runs in polynomial time, and its "
        "guarantee tends to 1+ε as the graph grows.",
        [
            Line("If ℓ/B is large, then 1+κ is about ln(ℓ/δ)/(ln ℓ − ln B)."),
            Line("Choose ℓ = B^(1+1/ε)."),
            Line("With this ℓ, we have ln ℓ − ln B = (1/ε)·ln B.", (1,)),
            Line("Substituting shows that 1+κ is about 1 + ε + ε·ln(1/δ)/ln B.", (0, 2)),
            Line("The term ε·ln(1/δ)/ln B of that sum tends to 0 as the graph grows.", (3,)),
            Line("With this ℓ, the time of about ℓ·ln(a·w_max/w_min) steps is polynomial in the "
                 "size of the input.", (1,)),
        ],
        [SMALL, HOTTER, BEST, ONE_RUN],
        _near_misses(
            ("If ℓ/B is large, then 1+κ is about (ln ℓ − ln B)/ln(ℓ/δ).",
             "The quotient is upside down. This one is below 1, but 1+κ is above 1."),
            ("With this ℓ, we have ln ℓ − ln B = (1+1/ε)·ln B.",
             "That is ln ℓ itself. Subtracting ln B leaves (1/ε)·ln B."),
            ("Substituting shows that 1+κ is about 1 + 1/ε + ε·ln(1/δ)/ln B.",
             "Dividing 1+1/ε by 1/ε gives 1+ε, not 1+1/ε."),
            ("The term ε·ln(1/δ)/ln B of that sum tends to 0 as δ tends to 0.",
             "A smaller δ makes ln(1/δ) larger. The term vanishes because B grows while δ is "
             "fixed."),
            ("With this ℓ, the time of about ℓ·ln(a·w_max/w_min) steps is polynomial in 1/ε.",
             "Since 1/ε is in the exponent of ℓ, the time is exponential in 1/ε. It is polynomial "
             "only for a fixed ε."),
        ),
    ),
    "Prove the exact result": Proof(
        7,
        "If the weights are (1+ε)-separated and ℓ is large enough, then SA holds an MST one "
        "window after t_end, except with probability δ.",
        [
            Line("Choose ℓ so large that 1+κ ≤ 1+ε."),
            Line("Except with probability δ, SA holds a tree one window after t_end, and its edge "
                 "of each rank lies inside the band."),
            Line("Any weight that exceeds a weight of the MST is at least 1+ε times as large."),
            Line("At each rank, the band contains no weight of the graph other than the MST's own.",
                 (0, 2)),
            Line("SA's tree has the same weight as the MST at every rank, so it is an MST.",
                 (1, 3)),
        ],
        [TOTAL, BEST, SMALL, ONE_RUN],
        _near_misses(
            ("Any weight that exceeds a weight of the MST is at most 1+ε times as large.",
             "The inequality is reversed. Separation means that different weights are at least "
             "this far apart."),
            ("Any weight that is at least a weight of the MST is at least 1+ε times as large.",
             "The two weights may be equal. Only different weights must be this far apart."),
            ("At each rank, the band contains no edge of the graph other than the MST's own.",
             "The band contains only one weight, but several edges may have that weight."),
            ("SA's tree has the same edge as the MST at every rank, so it is an MST.",
             "Only the weights must agree. If some weights are equal, SA may find a different "
             "MST."),
        ),
    ),
}  # fmt: skip


def shuffled(title: str, rng: Generator) -> LinesTask:
    """Return a proof's lines in random order, among false lines that include a near miss."""
    _, claim, proof, misconceptions, near_misses = PROOFS[title]
    others = [*near_misses, *(FALSE[name] for name in misconceptions)]
    lines = [*proof, others.pop(rng.integers(len(near_misses)))]
    lines += [others[k] for k in rng.permutation(len(others))[: DECOYS - 1]]
    while True:  # the true lines must not be in a correct order already
        place = rng.permutation(len(lines)).tolist()
        if any(place[need] > place[k] for k, line in enumerate(proof) for need in line.needs):
            break
    moved = [line._replace(needs=tuple(place[need] for need in line.needs)) for line in lines]
    question = f"{claim} Put the lines of the proof in order, and leave out the two false ones."
    return LinesTask(
        title, question, [moved[place.index(k)] for k in range(len(lines))], place[: len(proof)]
    )
