"""sa.check on the short exercises: wrong answers that readers really give, and their hints."""

# ruff: noqa: E501

import math

import networkx as nx
import numpy as np
import pytest

import sa_mst_core as sa
from sa_mst_core.teaching.exercises import EXERCISES

COOL = "math.log(target / t0) / math.log(1 - 1 / ell)"
TRIES = "math.log(risk) / math.log(1 - p)"
GAPS = "zip(s := sorted(set(weights)), s[1:])"
PIECES = "nx.number_connected_components"
BOUND = "2 * (ell - 1) / a / math.exp(a)"
HEAVY, CHEAP = "sum(x & (np.array(weights) >= w))", "sum(np.array(weights) <= limit)"
CLASS = "y = x.copy(); y[h] = False; z = y | ({}); z[h] = False; return {}"
IN_ORDER = (
    "'on a cycle' if g.is_connected(y) else 'replaceable' if g.is_connected(z) else 'essential'"
)
WRONG = [  # the function's head, its body, and words of the hint ("" if there must be none)
    ("is_spanning_tree(g, x)", "return g.is_connected(x) and x.sum() == g.m - 2", ""),
    ("is_spanning_tree(g, x)", "return g.is_connected(x) and x.sum() <= g.n", "no edge to spare"),
    ("steps_to_cool(t0, target, ell)", f"return max(0, int({COOL}) + 1)", "one too many"),
    ("steps_to_cool(t0, target, ell)", f"return max(0, {COOL})", "whole number"),
    ("steps_to_cool(t0, target, ell)", f"return max(0, round({COOL}))", "Round up"),
    ("runs_needed(p, risk)", f"return int({TRIES}) + 1", "one too many"),
    ("runs_needed(p, risk)", f"return {TRIES}", "whole number"),
    ("smallest_a(ell, risk)", "return next(a for a in range(2, 99) if 2 * ell / a / math.exp(a) <= risk)", ""),
    ("largest_epsilon(weights)", f"a, b = min({GAPS}, key=lambda p: p[1] - p[0]); return b / a - 1", "smallest quotient"),
    ("largest_epsilon(weights)", f"z = {GAPS}; return min(b - a for a, b in z)", "not differences"),
    ("worst_rank(found, best)", "return max(found) / max(best)", ""),
    ("keeps(g, x, flips)", "y = x; y[flips] = ~y[flips]; return g.objective(y) <= g.objective(x)", "y = x.copy()"),
    ("keeps(g, x, flips)", "y = x.copy(); y[flips[:2]] ^= True; return g.objective(y) <= g.objective(x)", ""),
    ("keeps(g, x, flips)", "y = x.copy(); y[flips] ^= True; return g.objective(y) < g.objective(x)", "equal weight"),
    ("keeps(g, x, flips)", "y = x.copy(); y[flips] ^= True; return sum(g.weights[y]) <= sum(g.weights[x])", "disconnected"),
    ("is_spanning_tree(g, x)", "return sum(x) + 1 == g.n", "contain a cycle"),
    ("steps_to_cool(t0, target, ell)", f"return math.ceil({COOL})", "the answer is 0"),
    ("steps_to_cool(t0, target, ell)", "return -ell * math.log(target / t0)", "Use the exact rate"),
    ("steps_to_cool(t0, target, ell)", "return math.ceil(-ell * math.log(target / t0))", "is close"),
    ("smallest_a(ell, risk)", "return next(a for a in range(2, 99) if 2 * (ell - 1) / math.exp(a) <= risk)", "denominator"),
    ("smallest_a(ell, risk)", f"return max(a for a in range(1, 99) if {BOUND} > risk)", "the last a"),
    ("count_components(g, limit)", f"return {PIECES}(g.to_networkx(g.weights < limit))", "equals the limit"),
    ("count_components(g, limit)", f"return {PIECES}(nx.Graph(g.ends[g.weights <= limit].tolist()))", "of its own"),
    ("count_components(g, limit)", "return g.n - sum(w <= limit for w in g.weights)", "closes a cycle"),
    ("class_of(g, x, h, limit)", CLASS.format("g.weights < limit", IN_ORDER), "equals the limit"),
    ("class_of(g, x, h, limit)", CLASS.format("g.weights > 0", IN_ORDER), "Only a cheap edge"),
    ("class_of(g, x, h, limit)", CLASS.format("g.weights <= limit", "'replaceable' if g.is_connected(z) else 'essential'"), "First check"),
    ("worst_rank(found, best)", "return max(a / b for a, b in zip(found, best))", "Sort both"),
    ("worst_rank(found, best)", "return np.mean(found) / np.mean(best)", "the totals"),
    ("heavy_allowed(best, w, ratio)", "return len(best) + 1 - sum(v * ratio <= w for v in best)", "That is n_w"),
    ("heavy_allowed(best, w, ratio)", "return len(best) - sum(v * ratio < w for v in best)", "exactly w/ratio"),
    ("heavy_allowed(best, w, ratio)", "return len(best) - sum(v < w for v in best)", "not heavy"),
    ("runs_needed(p, risk)", "return math.ceil(p**-1)", "expected number"),
    ("runs_needed(p, risk)", f"return math.floor({TRIES})", "one run fewer"),
    ("ell_for(epsilon, B, delta)", "return B * B ** (1 / epsilon)", "leaves out δ"),
    ("ell_for(epsilon, B, delta)", "return ((1 + epsilon) * math.log(B) - math.log(delta)) / epsilon", "That is ln ℓ"),
    ("largest_epsilon(weights)", f"z = {GAPS}; return min(b / a for a, b in z)", "Subtract 1"),
    ("largest_epsilon(weights)", "s = np.sort(weights); return min(s[1:] / s[:-1]) - 1", "distinct values"),
    ("surplus(weights, x, k, w, limit)", f"return {HEAVY} - max(0, k - {CHEAP})", "never negative"),
    ("surplus(weights, x, k, w, limit)", f"return max(0, {HEAVY} - (k - {CHEAP}))", "more than k"),
]  # fmt: skip
RIGHT = [
    ("ell_for(epsilon, B, delta)", "return math.exp(((1 + epsilon) * math.log(B) - math.log(delta)) / epsilon)"),
    ("steps_to_cool(t0, target, ell)", "return next(t for t in range(10**5) if t0 * (1 - 1 / ell) ** t <= target)"),
    ("steps_to_cool(t0, target, ell)", "return max(0, np.ceil(np.log(t0 / target) / -np.log1p(-1 / ell)))"),
    ("runs_needed(p, risk)", "return next(k for k in range(10**5) if (1 - p) ** k <= risk)"),
    ("worst_rank(found, best)", "found.sort(); best.sort(); return max(np.divide(found, best))"),
    ("keeps(g, x, flips)", "old = g.objective(x); x[flips] ^= True; return g.objective(x) <= old"),
]  # fmt: skip


def written(head, body):
    names = {"math": math, "np": np, "nx": nx}
    exec(f"def {head}: {body}", names)
    return names[head.split("(")[0]]


@pytest.mark.parametrize(("head", "body", "words"), WRONG)
def test_a_wrong_answer_fails_with_the_hint_that_fits(head, body, words):
    feedback = sa.check(written(head, body))
    assert not feedback and words in feedback.message
    others = [
        hint for hint in EXERCISES[head.split("(")[0]].mistakes if not words or words not in hint
    ]
    assert not any(hint in feedback.message for hint in others)


@pytest.mark.parametrize(("head", "body"), RIGHT)
def test_other_right_answers_pass(head, body):
    assert sa.check(written(head, body))


@pytest.mark.parametrize("name", EXERCISES)
def test_each_typical_mistake_earns_its_own_hint(name):
    def named(function):
        def answer(*case):
            return function(*case)

        answer.__name__ = name
        return answer

    assert len(EXERCISES[name].cases) >= 16 and sa.check(named(EXERCISES[name].answer))
    for hint, wrong in EXERCISES[name].mistakes.items():
        feedback = sa.check(named(wrong))
        assert not feedback and hint in feedback.message
    assert "raised ZeroDivisionError" in sa.check(named(lambda *case: 1 / 0)).message
    assert "should return" in sa.check(named(lambda *case: [1, 2])).message


def test_every_hint_is_tested_on_a_wrong_answer_that_was_written_separately():
    for name, exercise in EXERCISES.items():
        tested = [words for head, _, words in WRONG if words and head.startswith(name)]
        assert all(any(words in hint for words in tested) for hint in exercise.mistakes), name


def test_the_smallest_miss_is_shown():
    message = sa.check(written(*WRONG[0][:2])).message
    assert message.startswith("✗ is_spanning_tree(g, [") and message.count("–") == 3


def test_a_renamed_function_is_told_the_names():
    with pytest.raises(sa.InputError, match="is_spanning_tree"):
        sa.check(len)
