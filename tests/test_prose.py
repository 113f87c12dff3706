"""What the notebooks' prose claims, beyond the numbers that their saved outputs carry.

Each test first finds the words in the notebook, so a rewritten claim must be checked again.
"""

import ast
import math
import re
from itertools import combinations

import nbformat
import numpy as np
import pytest
from pytest import approx

import sa_mst_core as sa
from sa_mst_core.cli import course
from sa_mst_core.theory.bounds import acceptance
from sa_mst_core.theory.drift import token_paths

TOWNS, CLUSTERS = sa.gallery.towns(), sa.gallery.clusters()
TEXT = ["\n".join(cell.source for cell in nbformat.read(path, 4).cells) for path in course()]


def says(chapter, *quotes):
    for quote in quotes:
        assert quote in TEXT[chapter]


def triangle(*weights):
    return sa.Instance.from_edges([(k, (k + 1) % 3, w) for k, w in enumerate(weights)])


def test_start():
    says(0, "road of cost 53", "A cold start costs quality, while a hot one costs only time")
    assert sa.check_heavy_edges(sa.anneal(TOWNS)).holds and 53 in TOWNS.weights
    cold, usual, hot = sa.sweep(TOWNS, t0s=[1, 100, 1e4]).ratios.mean(axis=1)
    assert cold > 1.5 and hot == approx(usual, abs=0.02)


def test_seed_0_is_lucky_and_the_course_says_so():
    says(0, "seed 0 is a lucky one")
    says(2, "both runs are luckier than most")
    says(5, "Seed 0 happens to find the MST")
    assert sa.anneal(TOWNS, 1e4).is_optimal and sa.anneal(TOWNS, 1e5).is_optimal
    assert sa.anneal(TOWNS, 100).ratio < np.median(sa.sweep(TOWNS, [100]).ratios)


def test_the_problem():
    says(1, "f–g, the ninth lightest", "ratio is 500.5", "probability 2/3")
    says(1, "none; even the best has a ratio above 1")
    assert sa.sweep(TOWNS, [math.inf], t0=1e-9, steps=2000, runs=1000).ratios.min() > 1
    order = np.argsort(TOWNS.weights)
    assert TOWNS.mst[order[:9]].tolist() == [True] * 8 + [False]
    assert TOWNS.edge_name(order[8]) == "f–g"
    law = sa.exact_law(triangle(1, 1, 1000), math.inf, 1e-9, steps=100)
    assert (law.p_ratio_above(500.4), law.p_ratio_above(500.5)) == approx((2 / 3, 0))


def test_simulated_annealing():
    says(2, "three times in ten", "twice in a billion", "Early on, most proposals succeed")
    assert acceptance([6, 100], 5) == approx([0.3, 2e-9], rel=0.04)
    accepted = [step.accepted for step in sa.anneal(TOWNS, 100).replay()]
    assert np.mean(accepted[:20]) > 0.5 and np.mean(accepted[-100:]) < 0.05

    says(2, "buys less than the one before", "most runs do *not* end in the MST")
    by_ell = sa.sweep(TOWNS, [10, 100, 1000, 10_000, 100_000])
    assert (np.diff(by_ell.ratios.mean(axis=1), 2) > 0).all() and by_ell.p_optimal.high[-1] < 0.5

    says(2, "0.3\\,w_{\\max}$ does as well", "only one time in three", "the same start is fine")
    assert np.ptp(sa.sweep(TOWNS, t0s=[30, 100, 1000], runs=400).ratios.mean(axis=1)) < 0.015
    assert sa.exact_law(triangle(50, 50, 100), t0=1, steps=1000).p_optimal == approx(1 / 3)
    assert sa.exact_law(triangle(1, 1, 100), t0=1).p_optimal > 0.999


def test_heavy_edges():
    says(3, "most edges are late", "the same $a$ stops being enough", "the line cuts through")
    runs = [sa.anneal(TOWNS, seed=seed) for seed in range(30)]
    assert all(sa.check_heavy_edges(run, 3).late.mean() > 0.5 for run in runs)
    assert 0.1 < np.mean([sa.check_heavy_edges(run, 5).late for run in runs]) < 0.9
    fast, slow = sa.sweep(TOWNS, [100, 1e5], runs=60, measure=sa.coldest_entry).measured >= 7
    assert fast.mean() < 0.1 and slow.mean() > 0.9

    says(3, "from 12.9 to 22.1", "6{,}931", "this gives 11", "a factor of about 4")
    assert sa.Bounds(12, 23, 1e8).a == approx(22.1, abs=0.05)
    b = sa.Bounds(12, 23, 1e4)
    assert b.t_w(50, 100) - b.t_w(100, 100) == approx(6931, abs=1)
    assert sa.heavy_edge_failure(1e4, 11) <= 0.05 < sa.heavy_edge_failure(1e4, 10)
    late = sa.sweep(TOWNS, [1000], runs=4000, steps=7000, measure=sa.coldest_entry).measured >= 7
    assert sa.heavy_edge_failure(1000, 7) / late.mean() == approx(4, rel=0.3)


def test_cheap_components():
    def check(ell=1e5, w=60, gamma=None, t0=None):
        return sa.check_cheap_components(sa.anneal(CLUSTERS, ell, t0), w, gamma)

    says(
        4,
        "70,000, 40,000 and 10,000",
        "to 1.5, and then to 50",
        "**Raise w** to 80",
        "The count still drops",
    )
    best, parts = check(), [check(ell).n_w for ell in (7e4, 4e4, 1e4)]
    assert 3 < parts[0] < parts[1] < parts[2] == 12
    assert min(check(gamma=1.5).ratio, check(gamma=50).ratio) > best.ratio
    assert check(w=80).heavy.sum() < 12 and check(w=80).window[0] < best.window[0]
    assert check(t0=1).holds and check(t0=1).broken

    says(4, "does not end with the best two", "was 0 long before the window", "within a few epochs")
    assert not np.array_equal(best.run.x & best.heavy, CLUSTERS.mst & best.heavy)
    assert not best.phi[best.run.times > 0.7 * best.window[0]].any()
    cold = sa.sweep(
        CLUSTERS,
        [1e5],
        t0=60 / sa.Bounds(12, 24, 1e5).a,
        steps=10 * 48,
        measure=lambda run: run.x[best.heavy].sum() - 2,
    )
    assert cold.measured.mean() < 0.05

    says(4, "about 40 steps", "Not even twice as long", "ℓ ≈ 94,000", "empty at ℓ = 10,000")
    few, many = ((token_paths(k, 0.1, 300, 4000) > 0).sum(axis=1).mean() for k in (30, 1000))
    assert few == approx(40, abs=2) and few < many < 2 * few
    assert sa.smallest_ell(12, 23, 100 / 6 - 1) == approx(94_000, abs=1000)
    assert sa.Bounds(12, 23, 1e4).ratio > 100 / 6 and 4.2 < 4 / (1 - math.exp(-3)) < 4.21


def test_the_cheap_components_lemma_needs_a_ratio_above_1():
    says(4, "Suppose that $1+\\kappa > 1$", "$1+\\kappa = 0.434$", "holds for every $\\gamma$")
    b = sa.Bounds(3, 2, 1e9)
    assert 2 * math.exp(100 / b.b) / math.log(100) == approx(0.434, abs=5e-4)
    assert all(b.ratio_for(gamma) > 1 for gamma in np.geomspace(1.01, 1e20, 100))


def test_the_full_edge_set_is_not_the_hardest_start():
    says(4, "about 4.5 epochs on average to reach 0, against 3.7", "each heavy edge is on a cycle")
    g, heavy = CLUSTERS, CLUSTERS.weights >= 60
    schedule = sa.Schedule(60 / sa.Bounds(12, 24, 1e5).a, 1e5)

    def epochs(x, seed):
        steps = sa.simulated_annealing(g, schedule, np.random.default_rng(seed), x)
        return next(s.t for s in steps if s.accepted and s.x[heavy].sum() <= 2) // 48 + 1

    starts = g.forest(np.argsort(-g.weights)), np.ones(24, bool)
    means = [np.mean([epochs(x, seed) for seed in range(400)]) for x in starts]
    assert means == approx([4.5, 3.7], abs=0.2)  # the standard error is 0.09
    assert all(g.is_connected(np.arange(24) != i) for i in np.flatnonzero(heavy))


def test_the_guarantee():
    says(
        5,
        "still near 280",
        "only 14 connected subgraphs",
        "stays far within",
        "`t0=1e6` has the same effect",
    )
    says(5, "far too small for any guarantee")
    assert sa.Bounds(30, 435, 100).ratio == math.inf
    assert sa.Schedule(1e6, 6122).temperature(49_999) == approx(280, abs=5)
    assert len(sa.exact_law(sa.gallery.two_chords(), 10).states) == 14
    b = sa.Bounds(12, 23, 1e4)
    assert sa.sweep(TOWNS, steps=b.preprint_stopping_time(100, 6)).ratios.max() < b.ratio / 50
    g = sa.Instance.from_edges([(0, 1, 1), (1, 2, 1), (2, 3, 1), (0, 2, 100)])
    assert (
        sa.exact_law(g, 6122, 1e6, steps=49_999, method="ODE").p_ratio_above(
            sa.Bounds(4, 4, 6122).ratio
        )
        > 0.5
    )


def test_the_approximation_scheme():
    says(6, "Far more", "by equal strides", "the slope roughly halves", "like $(1/\\delta)")
    assert sa.smallest_ell(12, 30, 0.5) > 1e6 * sa.smallest_ell(12, 30, 1)
    decades = np.diff(
        [math.log10(sa.smallest_ell(10**k, 25 * 10 ** (k - 1), 1)) for k in range(2, 6)]
    )
    assert decades.min() > 4 and decades.max() < 5
    for epsilon in (1, 0.5, 0.25):
        early, late = (
            1 - sa.exact_law(sa.gallery.triangle(epsilon), ell).p_optimal for ell in (1e6, 1e8)
        )
        assert 0.75 * epsilon < math.log(early / late, 100) < epsilon

    says(
        6,
        "The simulation and the exact law agree",
        "takes 34 runs",
        "ℓ above 10¹¹",
        "ten runs, 190 steps",
    )
    g, ells = sa.gallery.triangle(), [10, 100, 1000, 10_000]
    _, low, high = sa.rate(sa.sweep(g, ells, 1000).optimal, 0.999)
    assert all(
        lo < sa.exact_law(g, ell).p_optimal < hi
        for lo, ell, hi in zip(low, ells, high, strict=True)
    )
    assert 0.87**34 <= 0.01 < 0.87**33 and sa.exact_law(g, 1e11).p_optimal < 0.99
    assert (1 - sa.exact_law(g, 10).p_optimal) ** 10 < 0.01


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

    says(7, "about 2.6 times as long", "far more often", "ε = 1/99")
    names = {"sa": sa}
    exec(re.findall(r"```python\n(.*?)```", TEXT[7], re.S)[-1], names)
    plain, steep = sa.sweep(TOWNS), sa.sweep(names["steep"])
    assert steep.settings[0].steps / plain.settings[0].steps == approx(2.6, abs=0.05)
    assert steep.p_optimal.low > 2 * plain.p_optimal.high
    assert sa.separation(sa.Instance.from_edges((0, w, w) for w in range(1, 101))) == approx(1 / 99)


def test_why_cool():
    g = sa.gallery.connected_triangles(10)
    says(8, "right one time in three", "about one time in four", "99 times in 100", "3,540 steps")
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


def test_what_the_stills_keep_back():
    says(4, "The count falls from 12 to $n_w - 1 = 2$", "showed the last exits of heavy edges")
    scene = sa.CheapComponentsExplorer(CLUSTERS, 1e5, w=60).scene
    assert scene.check.heavy_counts[[0, -1]].tolist() == [12, 2]
    assert any("is heavy" in text for text, _ in scene.json()["story"]["words"][1])
    says(2, "The left run is **too cold**", "the right one is even perfect")
    assert sa.anneal(TOWNS, t0=0.7).ratio > 1.5 > 1.1 > sa.anneal(TOWNS, t0=1e4).ratio


def test_the_workshop():
    names = {}
    for cell in nbformat.read(course()[10], 4).cells:
        if cell.cell_type == "code":  # its definitions, without its runs
            tree = ast.parse(cell.source)
            tree.body = [
                n
                for n in tree.body
                if not isinstance(n, ast.Expr) and "sweep" not in ast.unparse(n)[:50]
            ]
            exec(compile(tree, "workshop", "exec"), names)

    def race(name, runs=40, g=TOWNS, ell=500):
        return sa.sweep(g, [ell], runs, seed=1, algorithm=name if len(name) == 2 else names[name])

    def gap(one, other):
        return one.ratios.mean() - other.ratios.mean()

    says(10, "takes 2,551 steps", "only a factor of 17", "a little ahead of both", "about 0.03")
    usual = race("sa", 1000)
    assert usual.settings[0].steps == 2551 and round(TOWNS.w_max / TOWNS.w_min) == 17
    assert 2 * usual.ratios.std() / math.sqrt(40) == approx(0.03, abs=0.005)
    assert all(0 < gap(race(name, 80), usual) < 0.1 for name in ("linear", "logarithmic"))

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
    says(10, "$T \\approx 526$", "in its last few steps", "is no better for geometric cooling")
    steps = names["budget"](g, 200)
    assert g.w_max / math.log2(steps + 1) == approx(526, abs=0.5) and steps * 18 / g.w_max < 10
    assert race("sa", 4000, g, 200).ratios.mean() > race("linear", 30, g, 200).ratios.mean()
    assert all(race(name, 30, g, 200).optimal.mean() < 0.15 for name in ("linear", "logarithmic"))

    says(10, "**Observed:** much better", "**Observed:** no.", "no better than the EA alone")
    half = (usual.ratios.mean() - 1) / 2  # "much better" is less than half of SA's error
    assert gap(usual, race("threshold", 20)) > half and gap(race("reheating"), usual) > 0
    hybrid = race("hybrid")
    assert gap(usual, hybrid) > half and gap(hybrid, race("ea", 400)) > 0

    says(10, "`[1, 99, 100, 43, 99, 1]` score 35.98", "2.3 times as much")
    assert "Your score is 35.98" in sa.figures.challenge([1, 99, 100, 43, 99, 1]).text
    assert "The record is 35.98" in sa.figures.challenge([1, 99, 100, 50, 99, 1]).text
    for weights in ([1, 2, 3], [1, 2, 3, 4, 5, 101], [1, 2, 3, 4, 5, "six"]):
        with pytest.raises(sa.InputError, match="Give a"):
            sa.figures.challenge(weights)
