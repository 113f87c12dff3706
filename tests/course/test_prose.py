"""What the notebooks' prose claims, beyond the numbers that their saved outputs carry.

test_cued_claims.py has the claims that come with a cue. Each test here first finds the words
in the notebook, so a rewritten claim must be checked again.
"""

import ast
import math
import re
from itertools import combinations, islice, product
from random import Random

import nbformat
import numpy as np
import pytest
from pytest import approx

import sa_mst_core as sa
from sa_mst_core.publish.chapters import course
from sa_mst_core.theory.bounds import acceptance
from sa_mst_core.theory.drift import ring_epochs, token_paths
from sa_mst_core.theory.trees import worst_ranks

TOWNS, CLUSTERS, HIGHWAYS = sa.gallery.towns(), sa.gallery.clusters(), sa.gallery.highways()
TEXT = ["\n".join(cell.source for cell in nbformat.read(path, 4).cells) for path in course()]


def says(chapter, *quotes):
    for quote in quotes:
        assert quote in TEXT[chapter]


def definitions(chapter):
    """The names that a notebook's code defines, without the cost of what it shows."""
    names = {}
    for cell in nbformat.read(course()[chapter], 4).cells:
        if cell.cell_type == "code":
            nodes = ast.parse(cell.source).body
            kept = [
                n
                for n in nodes
                if not isinstance(n, ast.Expr) and "sweep" not in ast.unparse(n)[:50]
            ]
            exec(ast.unparse(kept), names)
    return names


def triangle(*weights):
    return sa.Instance.from_edges([(k, (k + 1) % 3, w) for k, w in enumerate(weights)])


def test_start():
    # These claims must hold for typical seeds, and not only for seed 0.
    says(0, "ends with a much worse network", "again comes close to the cost")
    says(0, "On average, it does as well as T₀ = 100")
    cold, usual, hot = sa.sweep(TOWNS, t0s=[1, 100, 1e4]).ratios.mean(axis=1)
    assert cold > 1.5 and hot == approx(usual, abs=0.02)


def test_heavy_edges_usually_stop_entering_well_before_their_deadline():
    says(4, "heavy edges usually stop entering well before their deadline")
    says(4, "No edge has a weight between 3 and 60")
    assert not ((CLUSTERS.weights > 3) & (CLUSTERS.weights < 60)).any()
    for seed in range(10):
        run = sa.anneal(CLUSTERS, 1e5, seed=seed)
        deadline = sa.check_cheap_components(run, 60).window[0]
        assert run.last_entry[CLUSTERS.weights >= 60].max() < deadline - 10_000


def test_few_open_steps_are_left_once_an_edge_is_frozen_out():
    says(6, "we expect at most $\\delta$ more open steps")
    for ell in (10, 1000, 10_000):
        coldness = math.log(ell / 0.1) / (1 - 1 / ell) ** np.arange(5 * ell)  # w/T
        assert 0.001 < np.exp(-coldness).sum() <= 0.1


def test_seed_0_is_lucky_and_the_course_says_so():
    says(0, "with seed 0, was lucky")
    says(2, "both runs are luckier than most")
    assert sa.anneal(TOWNS, 1e4).is_optimal and sa.anneal(TOWNS, 1e5).is_optimal
    assert sa.anneal(TOWNS, 100).ratio < np.median(sa.sweep(TOWNS, [100]).ratios)


def test_the_problem():
    says(1, "f–g, the ninth lightest", "ratio is 500.5", "probability 2/3")
    says(1, "Even the best descent has a ratio above 1")
    assert sa.sweep(TOWNS, [math.inf], t0=1e-9, steps=2000, runs=1000).ratios.min() > 1
    order = np.argsort(TOWNS.weights)
    assert TOWNS.mst[order[:9]].tolist() == [True] * 8 + [False]
    assert TOWNS.edge_name(order[8]) == "f–g"
    law = sa.exact_law(triangle(1, 1, 1000), math.inf, 1e-9, steps=100)
    assert (law.p_ratio_above(500.4), law.p_ratio_above(500.5)) == approx((2 / 3, 0))


def test_simulated_annealing():
    says(2, "helps less than the one before", "most runs do *not* end in the MST")
    by_ell = sa.sweep(TOWNS, [10, 100, 1000, 10_000, 100_000])
    assert (np.diff(by_ell.ratios.mean(axis=1), 2) > 0).all() and by_ell.p_optimal.high[-1] < 0.5

    says(2, "0.3\\,w_{\\max}$ does as well", "only one time in three", "the same start is fine")
    assert np.ptp(sa.sweep(TOWNS, t0s=[30, 100, 1000], runs=400).ratios.mean(axis=1)) < 0.015
    assert sa.exact_law(triangle(50, 50, 100), t0=1, steps=1000).p_optimal == approx(1 / 3)
    assert sa.exact_law(triangle(1, 1, 100), t0=1).p_optimal > 0.999


def test_heavy_edges():
    says(3, "most edges enter late", "many edges enter late")  # not only for seed 0
    runs = [sa.anneal(TOWNS, seed=seed) for seed in range(30)]
    assert all(sa.check_heavy_edges(run, 3).late.mean() > 0.5 for run in runs)
    fast, slow = sa.sweep(TOWNS, [100, 1e5], runs=60, measure=sa.coldest_entry).measured >= 7
    assert fast.mean() < 0.1 and slow.mean() > 0.9

    says(3, "by about 1 each time", "is 12.9 here", "is already above $\\delta/2$")
    for ell, a in ((100, 6.5), (300, 7.5), (1000, 8.5)):
        assert sa.heavy_edge_failure(ell, a) <= 0.05 < sa.heavy_edge_failure(ell, a - 0.5)
    saved = course()[3].read_text(encoding="utf-8")
    assert float(re.search(r"a = 9, .*?probability is ([\d.]+)%", saved)[1]) > 5

    says(3, "from 12.9 to 22.1", "6{,}931", "this gives 11", "a factor of about 4")
    assert sa.Bounds(12, 23, 1e8).a == approx(22.1, abs=0.05)
    b = sa.Bounds(12, 23, 1e4)
    assert b.t_w(50, 100) - b.t_w(100, 100) == approx(6931, abs=1)
    assert sa.heavy_edge_failure(1e4, 11) <= 0.05 < sa.heavy_edge_failure(1e4, 10)
    late = sa.sweep(TOWNS, [1000], runs=4000, steps=7000, measure=sa.coldest_entry).measured >= 7
    assert sa.heavy_edge_failure(1000, 7) / late.mean() == approx(4, rel=0.3)


def test_cheap_components():
    says(
        4,
        "deadline is about 4",
        "less than once in a million",
        "more than four times in ten",
    )
    heat = 60 / sa.Bounds(12, 24, 1e5).a
    assert round(heat) == 4 and acceptance(60, heat) < 1e-6 and acceptance(3, heat) > 0.4

    says(4, "but never three", "$\\Phi$ reaches 0 early in the window")
    roles = sa.Islands(CLUSTERS, 60, 3).roles_in(sa.spanning_trees(CLUSTERS)[::50])
    assert (roles == sa.Role.ESSENTIAL).sum(axis=1).max() == 2
    for seed in range(8):
        scene = sa.WindowExplorer(CLUSTERS, 60, seed=seed).scene
        assert scene.check.phi[[0, -1]].tolist() == [9, 0] and (np.diff(scene.check.phi) <= 0).all()
        assert scene.decided < scene.check.window[1] / 50

    says(4, "larger than the product of the probabilities for the two races", "more than once")
    entered, won, gone = ring_epochs(12, 0.5, 40_000)
    assert (
        won.sum() / entered.sum() == approx((1 - math.exp(-3)) / 12, rel=0.1)
        and gone.sum() > won.sum()
    )

    says(4, "\\gamma \\approx 52$, which gives $p \\approx 0.0008")
    ring = sa.Bounds(12, 12, 1e6)
    assert (round(ring.gamma), round(ring.drift_rate, 4)) == (52, 0.0008) and 6 / ring.ratio > 1
    best = sa.check_cheap_components(sa.anneal(CLUSTERS, 1e5), 60)

    says(
        4, "does not end with the best two", "is 0 long before the shaded window", "That is typical"
    )
    assert not np.array_equal(best.run.x & best.heavy, CLUSTERS.mst & best.heavy)
    early = sa.sweep(
        CLUSTERS,
        [1e5],
        40,
        steps=int(0.85 * best.window[0]),
        measure=lambda run: run.x[best.heavy].sum(),
    )
    assert (early.measured == 2).mean() > 0.9

    says(
        4,
        "about 40 steps",
        "does not even last twice as long",
        "ℓ ≈ 7.6·10⁶",
        "at most 4.82 times",
        "at ℓ = 10,000 the lemma is vacuous for every $w$",
    )
    few, many = ((token_paths(k, 0.1, 300, 4000) > 0).sum(axis=1).mean() for k in (30, 1000))
    assert few == approx(40, abs=2) and few < many < 2 * few
    says(9, "for every ℓ below 7·10⁶")
    assert worst_ranks(TOWNS, sa.heaviest_tree(TOWNS)[None]) == approx(4.82, abs=0.005)
    assert sa.smallest_ell(12, 23, 3.82) == approx(7.6e6, rel=0.01)
    assert sa.Bounds(12, 23, 1e4).ratio > 100 / 6 and 4.2 < 4 / (1 - math.exp(-3)) < 4.21


def test_the_cheap_components_lemma_needs_a_ratio_above_1():
    says(4, "and $1+\\kappa > 1$", "$1+\\kappa = 0.434$", "holds for every $\\gamma$")
    b = sa.Bounds(3, 2, 1e9)
    assert 2 * math.exp(100 / b.b) / math.log(100) == approx(0.434, abs=5e-4)
    assert all(b.ratio_for(gamma) > 1 for gamma in np.geomspace(1.01, 1e20, 100))


def test_the_guarantee():
    says(
        5,
        "still near 280",
        "only 14 connected subgraphs",
        "stays well within",
        "`t0=1e6` has the same effect",
    )
    assert sa.Schedule(1e6, 6122).temperature(49_999) == approx(280, abs=5)
    assert len(sa.exact_law(sa.gallery.two_chords(), 10).states) == 14
    b = sa.Bounds(12, 23, 1e5)
    halfway = sa.sweep(HIGHWAYS, [1e5], 50, steps=b.preprint_stopping_time(700, 2))
    assert halfway.ratios.max() < b.ratio / 5
    g = sa.Instance.from_edges([(0, 1, 1), (1, 2, 1), (2, 3, 1), (0, 2, 100)])
    assert (
        sa.exact_law(g, 6122, 1e6, steps=49_999, method="ODE").p_ratio_above(
            sa.Bounds(4, 4, 6122).ratio
        )
        > 0.5
    )


def test_what_the_band_rules_out():
    says(5, "from rank 8 on")
    empty = ["is vacuous" in sa.figures.rank_step(HIGHWAYS, k).text for k in range(1, 12)]
    assert empty == [False] * 7 + [True] * 4


def test_the_approximation_scheme():
    says(6, "$\\ell > n^{2+1/\\varepsilon}$", "only by a factor of $1+\\varepsilon/(n-1)$ in total")
    for n, epsilon in product((12, 1000), (1, 0.25)):
        ell = float(n) ** (2 + 1 / epsilon)
        assert math.log(ell / n) / math.log(ell / n**2) == approx(1 + epsilon)
        g = sa.gallery.ring(12, 1 + epsilon)
        wrong = sa.heaviest_tree(g)
        assert worst_ranks(g, wrong[None]) == approx(1 + epsilon)
        assert g.objective(wrong) / g.mst_weight == approx(1 + epsilon / 11)

    says(6, "term of $a$ is $\\ln(\\ell/\\delta)$", "term of $\\ln\\gamma$ is $\\ln(\\ell/B)$")
    slow = sa.Bounds(12, 23, 1e100)
    assert slow.a == approx(math.log(1e100 / 0.1), rel=0.01)
    assert slow.log_gamma == approx(math.log(1e100 / (12 * 23 * math.log(230))), rel=0.04)
    assert slow.ratio == approx(slow.a / slow.log_gamma, rel=0.01)

    says(6, "guarantees only a ratio of 5.7", "ℓ ≈ 2·10¹³", "is almost 3")
    assert round(sa.Bounds(12, 30, sa.theorem4_ell(12, 30, 1)).ratio, 1) == 5.7
    assert sa.smallest_ell(12, 30, 1) == approx(2e13, rel=0.02)

    says(
        6,
        "20 million steps",
        "a ratio of at most 5.9",
        "allows 490%",
        "all twelve runs violate the guarantee",
    )
    b = sa.Bounds(12, 23, sa.theorem4_ell(12, 23, 1))
    assert b.t_end(700, 2) == approx(2e7, rel=0.02) and round(b.ratio, 1) == 5.9
    cold = sa.sweep(HIGHWAYS, t0s=[0.15], ell=b.ell, runs=40)
    assert cold.p_ratio_above(b.ratio).low > 0.5 and cold.ratios[0, :12].min() > b.ratio
    says(6, "= 16.1/6.5 \\approx 2.5$")
    assert np.log([1e6 / 0.1, 1e6 / (23 * 12 * math.log(230))]) == approx([16.1, 6.5], abs=0.05)

    says(6, "you need 34 runs", "ℓ above 10¹¹", "probability 0.378", "ten runs with 190 steps")
    assert 0.87**34 <= 0.01 < 0.87**33 and sa.ring_success(3, 1.25, 1e11) < 0.99
    fast = sa.ring_success(3, 1.25, 10)
    assert round(fast, 3) == 0.378 and (1 - fast) ** 10 < 0.01
    assert sa.anneal(sa.gallery.triangle(0.25), 10).steps == 19


def test_separated_weights():
    says(
        7,
        "ℓ = 100,000 is enough",
        "the runs mostly miss the MST",
        "wider gaps make the optimum easier",
    )
    rates = [
        sa.sweep(sa.gallery.separated(e), [1e5], 100).p_optimal.estimate[0] for e in (0.1, 0.3, 1)
    ]
    assert rates == sorted(rates) and rates[0] < 0.5 and rates[2] >= 0.9

    says(7, "With ℓ = 100,000 we have $1+\\kappa = 16.1$")
    assert round(sa.Bounds(12, 23, 1e5).ratio, 1) == 16.1
    says(7, "about 2.6 times as long", "far more often", "ε = 1/99")
    names = {"sa": sa}
    exec(re.findall(r"```python\n(.*?)```", TEXT[7], re.S)[-1], names)
    plain, steep = sa.sweep(TOWNS), sa.sweep(names["steep"])
    assert steep.settings[0].steps / plain.settings[0].steps == approx(2.6, abs=0.05)
    assert steep.p_optimal.low > 2 * plain.p_optimal.high
    assert sa.separation(sa.Instance.from_edges((0, w, w) for w in range(1, 101))) == approx(1 / 99)


def test_why_cool():
    g = sa.gallery.connected_triangles(10)
    says(
        8,
        "optimal only one time in three",
        "only about one time in four",
        "99 times in 100",
        "3,540 steps",
    )
    cold, hot = (sa.triangle_laws(g, math.inf, t, steps=17_586, method="ODE") for t in (5, 5000))
    assert [law.p_optimal for law in (cold[0], cold[-1], hot[0], hot[-1])] == approx(
        [1, 1 / 3, 1 / 4, 1], abs=0.01
    )
    assert (
        acceptance(60, 5000) == approx(0.99, abs=0.005)
        and 2 * len(list(combinations(range(60), 2))) == 3540
    )

    says(8, "much sooner", "So Metropolis succeeds")
    waits = [
        np.median(sa.sweep(TOWNS, algorithm=name).first_optimal) for name in ("rls", "ea", "sa")
    ]
    assert 5 * max(waits[:2]) < waits[2]
    light = sa.Instance.from_edges(
        (u, v, w) for (u, v), w in zip(g.ends[:30], g.weights[:30], strict=True)
    )
    assert sa.sweep(light, algorithm="metropolis", t0=5, steps=17_586).p_optimal.low > 0.95


def test_the_workshop():
    names = definitions(10)

    def race(name, runs=40, g=TOWNS, ell=500):
        return sa.sweep(g, [ell], runs, seed=1, algorithm=name if len(name) == 2 else names[name])

    def gap(one, other):
        return one.ratios.mean() - other.ratios.mean()

    says(
        10,
        "takes 2,551 steps",
        "only a factor of 17",
        "the lowest mean ratio, but its lead is less than 0.1",
        "about 0.03",
    )
    usual = race("sa", 1000)
    assert usual.settings[0].steps == 2551 and round(TOWNS.w_max / TOWNS.w_min) == 17
    assert 2 * usual.ratios.std() / math.sqrt(40) == approx(0.03, abs=0.005)
    for other in (race("linear", 300), race("logarithmic", 300)):
        error = math.hypot(*(r.ratios.std() / math.sqrt(r.ratios.size) for r in (other, usual)))
        assert 2 * error < gap(other, usual) < 0.1 - 2 * error

    says(
        10,
        "from 1 to 5,832",
        "the weights 1 and 18",
        "nearly always ends in the MST",
        "the other two rarely",
    )
    g = sa.gallery.connected_triangles(3)
    assert (
        sorted(set(g.weights)) == [1, 18, 324, 5832] and race("sa", 400, g, 200).p_optimal.low > 0.9
    )
    says(10, "$T \\approx 526$", "in its last few steps")
    steps = names["budget"](g, 200)
    assert g.w_max / math.log2(steps + 1) == approx(526, abs=0.5) and steps * 18 / g.w_max < 10
    says(10, "1.039 for geometric, 1.038 for linear and 1.021", "about 1.4% and 0.8% of runs")
    exact, w = [], np.array([[1, 1, 18], [324, 324, 5832]])
    for name in ("geometric", "linear", "logarithmic"):
        out = np.zeros((2, 3))  # for each kind of triangle: the chance that each edge is missing
        for _, T in islice(names[name](g, 200, g.w_max, np.random.default_rng(0)), steps):
            out += (1 - out.sum(axis=1, keepdims=True) - out * np.exp(-w / T)) / 18
        exact.append(
            [3 * (w * (1 - out)).sum() / g.mst_weight, 1 - out[1, 2] ** 3, out[:, 2].prod() ** 3]
        )
    means, costly, optimal = np.transpose(exact)
    assert means.round(3).tolist() == [1.039, 1.038, 1.021] and costly[:2].round(3).tolist() == [
        0.014,
        0.008,
    ]
    assert optimal[0] > 0.95 and optimal[1:].max() < 0.1

    says(10, "only ever sees a finite rise")
    rises = []
    list(
        names["search"](
            TOWNS, [1] * 300, np.random.default_rng(0), lambda rise, *_: rises.append(rise)
        )
    )
    assert rises and max(rises) < math.inf
    assert len({names["race"](seed=seed).text for seed in (0, 1)}) == 2

    says(
        10,
        "**Observed:** the sharp limit is much better",
        "three fast tries are no better than one slow one",
        "worse than the EA alone",
    )
    half = (usual.ratios.mean() - 1) / 2  # "much better" is less than half of SA's error
    assert gap(usual, race("threshold", 20)) > half and gap(race("reheating"), usual) > 0
    hybrid = race("hybrid")
    assert gap(usual, hybrid) > half and gap(hybrid, race("ea", 400)) > 0

    says(10, "`[1, 99, 100, 43, 99, 1]` score 35.98", "2.3 times as much")
    assert "These weights score 35.98" in sa.figures.challenge([1, 99, 100, 43, 99, 1]).text
    assert "The record is 35.98" in sa.figures.challenge([1, 99, 100, 50, 99, 1]).text
    for weights in ([1, 2, 3], [1, 2, 3, 4, 5, 101], [1, 2, 3, 4, 5, "six"]):
        with pytest.raises(sa.InputError, match="Give a"):
            sa.figures.challenge(weights)


def test_the_same_proof_elsewhere():
    names = definitions(11)
    says(
        11,
        "rules out most choices",
        "every run with a hot start obeys it",
        "many runs violate it",
        "56 ways to choose three items",
    )
    bound, (hot, cold) = names["bound"], map(np.array, names["runs"].values())
    assert len(names["choices"]) == 56 and np.mean(np.array(names["choices"]) >= bound) > 0.5
    assert hot.max() < bound and (cold >= bound).mean() > 0.4

    says(
        11,
        "changes every result by less than 1%",
        "by a factor of over 1,000",
        "less than a factor of 10",
    )
    says(11, "the exact probability of success is 0.017", "SA nearly always ends with the leaves")
    chance, one_step = names["chance_of_leaves"], names["one_step"]
    reference = {
        10: [0.5299, 0.9954, 1.0],
        20: [4.539e-4, 0.003400, 0.02599],
        30: [3.236e-7, 2.417e-6, 1.865e-5],
    }  # computed step by step
    table = {k: np.array([chance(k, ell) for ell in (1e4, 1e5, 1e6)]) for k in reference}
    assert all(table[k] == approx(reference[k], rel=0.01) for k in table)
    assert (table[20] > 1000 * table[30]).all() and (table[30][1:] < 10 * table[30][:-1]).all()
    law, schedule = np.eye(32)[30], sa.Schedule(300, 100)
    for t in range(schedule.t_end(1, 0.1)):
        law = law @ one_step(30, schedule.temperature(t))
    assert law[-1] == approx(0.017, abs=5e-4) and chance(30, 100) == approx(law[-1], rel=0.01)
    says(11, "With ℓ = 10⁴, the probability is far smaller")
    assert law[-1] > 100 * table[30][0]

    # The chain is the notebook's own SA on the star.
    steps = sa.Schedule(50, 100).t_end(1, 0.1)
    ends = [
        [*names["anneal"](names["cover"], 6, 100, 50, steps, Random(s))][-1] for s in range(400)
    ]
    _, low, high = sa.rate([not x[0] for x in ends], 0.999)
    assert low < chance(5, 100) < high and not low < chance(6, 100) < high

    says(11, "\\frac{2}{k+1} + \\frac{2N}{2^{\\lfloor k/3 \\rfloor}}")
    for k, steps, T in product((30, 60, 90), (10, 10**4, 10**7), (0.5, 5, 1e9)):
        moves = one_step(k, T)
        moves[-1] = np.eye(k + 2)[-1]  # once the centre has left, that counts for good
        assert np.linalg.matrix_power(moves, steps)[k, -1] <= 2 / (k + 1) + 2 * steps / 2 ** (
            k // 3
        )
    says(
        11,
        "for 90 leaves and ten million steps it equals 0.04",
        "On our small stars the bound is vacuous",
    )
    assert (
        round(2 / 91 + 2e7 / 2**30, 2) == 0.04 and 2 * sa.Schedule(300, 1e4).t_end(1, 0.1) > 2**10
    )
    says(11, "this run never holds all the leaves again")
    leaves = [sum(x[1:]) for x in names["states"]]
    assert names["states"][-1][0] == 1 and max(leaves[leaves.index(18) :]) < 20


def test_the_comparison_with_the_rivals():
    says(8, "We allow 17,586 steps", "within our 17,586 steps")
    assert sa.anneal(sa.gallery.connected_triangles(10), 1200).steps == 17_586

    says(8, "$m^2 = 3{,}600$ and $m^3 = 216{,}000$", "six triangles, so that $m = 18$")
    assert set(sa.gallery.connected_triangles(10).weights) == {1, 60, 3600, 216_000}
    assert sa.gallery.connected_triangles(3).m == 18

    says(8, "SA needs only a few hundred steps")
    wrong, full = [1 - 1 / 60, 1 / 60], [2 / 60, 1 - 3 / 60]  # one step, short of the MST
    assert 200 < np.linalg.solve(np.eye(2) - [wrong, full], [1, 1])[0] < 500

    says(8, "only if $1.5\\,(1+1/\\varepsilon) < 2$, that is, for $\\varepsilon > 3$")
    n = 1e30
    for epsilon, smaller in ((2.5, False), (3.5, True)):
        assert (sa.theorem4_ell(int(n), int(n * n / 4), epsilon) < (n * n / 4) ** 2) == smaller


def test_facts_1_and_2_hold_for_items_in_every_state():
    weights, k, gamma = np.array([1, 2, 20, 60, 70, 80]), 3, 2
    states = np.array([x for x in product([0, 1], repeat=6) if sum(x) >= k])
    flips, heavy = states[:, None] != states, weights >= 60
    chances = np.where(heavy, 0, gamma ** -(weights / 2.0))  # weight 2 is the last that is cheap
    moves = (flips * np.where(states, chances, 1)).sum(axis=2) * (flips.sum(axis=2) == 1) / 6
    epoch = np.linalg.matrix_power(moves + np.diag(1 - moves.sum(axis=1)), 12)
    phi = np.maximum(states @ heavy - (k - 2), 0)
    assert (
        phi.max() == 2
        and (epoch @ phi <= phi * (1 - (1 - math.exp(-3)) / (2 * gamma * (k + 1))) + 1e-12).all()
    )
