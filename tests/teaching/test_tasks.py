"""The tasks over 1,000 seeds, against answers found by brute force."""

import re
from difflib import get_close_matches
from functools import cache
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import sa_mst_core as sa
from sa_mst_core.teaching.edge_tasks import EDGE_TASKS
from sa_mst_core.teaching.line_tasks import FALSE, PROOFS
from sa_mst_core.teaching.tasks import make_task, titles
from sa_mst_core.views.scenes.layout import layout

SUBSETS = np.array([np.isin(range(14), chosen) for chosen in combinations(range(14), 8)])


def connected(g, x):
    reached, pairs = {0}, g.ends[x].tolist()
    while new := {v for pair in pairs if not reached.isdisjoint(pair) for v in pair} - reached:
        reached |= new
    return len(reached) == g.n


@cache
def all_trees(ends):
    """Eight edges are a tree exactly if their incidence matrix, less one vertex, is regular."""
    incidence = np.array([np.eye(9)[u] - np.eye(9)[v] for u, v in ends])[:, 1:]
    return SUBSETS[abs(np.linalg.det(incidence[SUBSETS.nonzero()[1].reshape(-1, 8)])) > 0.5]


def swapped(x, out, *into):
    y = x.copy()
    y[[*into]], y[out] = True, False
    return y


def brute_force(task):
    g, x, given, w, marked = task.g, task.x, task.given, task.g.weights, task.marked
    if task.title == "An exchange":
        return [connected(g, y := swapped(x, i, marked)) and w @ y < w @ x for i in range(14)]
    if task.title == "Frozen out":
        return [given["T"] <= weight / given["a"] for weight in w]
    if task.title == "Essential edges":
        helpers = [[], *([j] for j in range(14) if w[j] <= 5)]
        return [
            x[i] and w[i] >= 50 and not any(connected(g, swapped(x, i, *j)) for j in helpers)
            for i in range(14)
        ]
    if task.title == "A replacement":
        return [w[j] <= 5 and connected(g, swapped(x, marked, j)) for j in range(14)]
    trees = all_trees(tuple(map(tuple, g.ends.tolist())))
    ranks = np.sort(trees * w)[:, :-9:-1]
    best, mst = ranks.min(axis=0), trees[(trees @ w).argmin()]
    assert np.array_equal(task.shaded[1], mst)
    if task.title == "Cheap for a rank":
        return w <= best[given["k"] - 1]
    assert ", ".join(f"{weight:g}" for weight in best) in task.question
    if task.title == "Outside the band":
        return [x[i] and w[i] >= given["ratio"] * best[(w[x] > w[i]).sum()] for i in range(14)]
    return trees[(ranks < given["ratio"] * best).all(axis=1)].any(axis=0) & ~mst


def crossing(a, b, c, d):
    def side(p, q, r):
        return np.linalg.det([q - p, r - p])

    return side(a, b, c) * side(a, b, d) < -1e-9 and side(c, d, a) * side(c, d, b) < -1e-9


@pytest.mark.parametrize("title", EDGE_TASKS)
def test_every_task_on_edges_is_right_legible_and_needs_no_calculator(title):
    seen = set()
    for seed in range(1000):
        task = make_task(title, seed)
        g = task.g
        assert task.answer.tolist() == list(brute_force(task)), seed
        assert (g.n, g.m) == (9, 14) and 1 <= task.answer.sum() <= 6 and len(task.reasons) == 14
        assert task.x is None or connected(g, task.x)
        assert all(f"{value:g}" in task.question for value in task.given.values())
        said = " ".join([task.question, task.rule, *(text for text, _ in task.reasons)])
        assert not re.search(r"\d\.\d|\d{4}", said) and not (g.weights % 1).any()
        assert all(g.edge_name(i) in text for i, (text, _) in enumerate(task.reasons))

        drawing = layout(g)  # in a box of side 1, where a weight is about 0.05 wide
        labels = np.array(drawing["spots"] + drawing["xy"])
        assert np.sort(np.linalg.norm(labels[:, None] - labels, axis=2))[:, 1].min() > 0.075
        if seed < 100:
            assert not any(
                crossing(*g.positions[[*one, *other]]) for one, other in combinations(g.ends, 2)
            )
        seen.add(g.weights.tobytes())
    assert len(seen) == 1000


@pytest.mark.parametrize("title", PROOFS)
def test_every_task_on_lines_has_its_proof_and_two_false_lines(title):
    proof, seen = PROOFS[title].lines, set()
    for seed in range(1000):
        task = make_task(title, seed)
        lines = [task.lines[i] for i in task.answer]
        for line, original in zip(lines, proof, strict=True):
            assert line.text == original.text and not line.flaw
            assert [task.lines[i].text for i in line.needs] == [
                proof[k].text for k in original.needs
            ]
        assert all(need < k for k, line in enumerate(proof) for need in line.needs)
        assert any(need > i for i, line in enumerate(task.lines) for need in line.needs)
        false = {line for line in task.lines if line.flaw}
        assert len(false) == 2 == len(task.lines) - len(proof)
        assert false & set(PROOFS[title].near_misses)
        seen.add(tuple(task.lines))
    assert len(seen) > 950
    misconceptions = [FALSE[name] for name in PROOFS[title].misconceptions]
    shown = {line for lines in seen for line in lines if line.flaw}
    assert shown == {*PROOFS[title].near_misses, *misconceptions}


@pytest.mark.parametrize("title", PROOFS)
def test_a_near_miss_looks_like_a_true_line_but_is_none(title):
    true = [line.text for line in PROOFS[title].lines]
    for line in PROOFS[title].near_misses:
        assert line.text not in true and get_close_matches(line.text, true, cutoff=0.65), line


def test_the_rank_by_rank_proof_says_when_the_heavy_edges_are_gone():
    lines = PROOFS["Prove the rank-by-rank lemma"].lines
    (conclusion,) = (line for line in lines if "from t_end on" in line.text)
    gone, in_time = (lines[k].text for k in conclusion.needs)
    assert "from step t_w + γ·T_base on" in gone and "t_w + γ·T_base ≤ t_end" in in_time


def test_the_false_lines_are_the_misconceptions_of_the_teaching_guide():
    guide = (Path(sa.__file__).parents[1] / "docs" / "teaching.md").read_text(encoding="utf-8")
    assert all(f"| {misconception} |" in guide for misconception in FALSE)
    assert {name for proof in PROOFS.values() for name in proof.misconceptions} == FALSE.keys()


def test_each_task_is_in_the_chapter_that_teaches_it():
    assert {chapter: titles(chapter) for chapter in (1, 3, 4, 5, 6, 7)} == {
        1: ["An exchange"],
        3: ["Frozen out", "Prove the heavy-edge lemma"],
        4: ["Essential edges", "A replacement", "Prove the cheap-components lemma"],
        5: [
            "Cheap for a rank",
            "Outside the band",
            "Prove the rank-by-rank lemma",
            "Prove the guarantee",
        ],
        6: ["Two temperatures on the ring", "From the quotient to ℓ", "Prove the main theorem"],
        7: ["Wrong, yet allowed", "Prove the exact result"],
    }


def test_practice_offers_another_and_names_the_chapters_with_tasks():
    widget = sa.practice(4, seed=3)
    widget.set(kind="A replacement")
    widget.controls["seed"].click()
    widget.wait()
    assert widget.still().text == widget.task.question == make_task("A replacement", 4).question
    with pytest.raises(sa.InputError, match="Choose from 1, 3, 4, 5, 6, 7"):
        sa.practice(2)


@pytest.mark.parametrize("title", PROOFS)
def test_every_line_of_a_proof_but_its_conclusions_is_used_by_a_later_one(title):
    lines = PROOFS[title].lines
    conclusions = 2 if title == "Prove the main theorem" else 1  # its ratio and its time
    assert len({need for line in lines for need in line.needs}) == len(lines) - conclusions
    assert all(len(set(line.needs)) == len(line.needs) for line in lines)
