import math
from itertools import product

import numpy as np
import pytest
from pytest import approx

import sa_mst_core as sa
from sa_mst_core.theory import drift
from sa_mst_core.theory.bounds import acceptance, broken_assumptions, late_chances


@pytest.mark.parametrize(
    ("ell", "a", "gamma", "ratio"),
    [
        (1e4, 12.89912, 1.54585, 294.145),
        (1e5, 15.20179, 4.48624, 19.7171),
        (1e6, 17.50439, 21.8378, 7.85094),
        (1e9, 24.41215, 7542.31, 3.05830),
    ],
)
def test_reference_values(ell, a, gamma, ratio):
    b = sa.Bounds(n=12, m=30, ell=ell, delta=0.1)
    assert (b.t_base, b.a, b.gamma, b.ratio) == approx((14850.0413, a, gamma, ratio), rel=5e-6)


@pytest.mark.parametrize("ell", [1e4, 1e6, 1e12, 1e30])
def test_the_best_gamma_is_best(ell):
    b = sa.Bounds(12, 30, ell)
    assert b.ratio_for(b.gamma) == approx(b.ratio)
    assert all(b.ratio_for(b.gamma**power) > b.ratio for power in (0.5, 0.99, 1.01, 2))


@pytest.mark.parametrize(("n", "m"), [(2, 1), (12, 30), (10**4, 10**6)])
def test_no_overflow_or_nonsense_from_3_to_1e30(n, m):
    ratios = []
    for ell in np.geomspace(3, 1e30, 150).tolist():
        b = sa.Bounds(n, m, ell)
        low, high = b.closed_bounds
        assert 1 <= low <= b.ratio <= high * (1 + 1e-12)
        assert b.gamma >= 1 and b.leading_term > 1 and b.window() >= b.t_base
        length = ell * math.log(b.a * 100)
        assert length * (1 - 1 / ell - 1e-12) <= b.t_end(100, 1) <= length * (1 + 1e-12) + 1
        assert 0 < sa.heavy_edge_failure(ell, b.a) <= 1
        ratios.append(b.ratio)
    assert ratios[0] == math.inf and ratios[-1] < 2 and ratios == sorted(ratios, reverse=True)


def test_closed_bounds_are_the_formulas_of_lemma_10():
    base = sa.Bounds(12, 30, 3).t_base
    low = sa.Bounds(12, 30, 1 + 2 * base)
    assert low.closed_bounds == (approx(0.531464 * low.a), math.inf)
    small = sa.Bounds(12, 30, 3, delta=0.9)
    assert small.closed_bounds[0] == approx(0.531464 * small.a)
    high = sa.Bounds(12, 30, 1 + math.exp(math.e) * base)  # ln b = e
    assert high.closed_bounds[1] == approx(
        high.a * math.exp(math.exp(1 / (math.e - 1) - 1)) / (math.e - 1)
    )


def test_the_leading_term_is_the_limit_of_the_explicit_bound():
    quotients = [(b := sa.Bounds(12, 30, ell)).ratio / b.leading_term for ell in (1e8, 1e30, 1e300)]
    assert quotients[0] > quotients[1] > quotients[2] == approx(1, abs=0.02)


def test_theorem_4_and_the_ell_that_is_really_needed():
    ell = sa.theorem4_ell(12, 30, epsilon=1)
    assert (ell, sa.Bounds(12, 30, ell).ratio) == approx((4.22e6, 5.70), rel=1e-3)
    needed = sa.smallest_ell(12, 30, epsilon=1)
    assert needed == approx(2.03e13, rel=3e-3)
    assert sa.Bounds(12, 30, needed).ratio <= 2 < sa.Bounds(12, 30, needed * 0.999999).ratio
    assert sa.smallest_ell(12, 30, 1e-3) == sa.theorem4_ell(12, 30, 1e-3) == math.inf


def test_theorem_4_needs_a_further_factor_for_a_small_delta():
    n, m = 10**6, 10**7
    plain, mended = (sa.theorem4_ell(n, m, 0.5, 1 / m, small_delta=flag) for flag in (False, True))
    assert sa.Bounds(n, m, plain, 1 / m).leading_term > 1.7
    assert sa.Bounds(n, m, mended, 1 / m).leading_term == approx(1.5)


def test_the_drift_rate_is_what_makes_the_window_long_enough():
    b = sa.Bounds(12, 30, 1e6)
    rough, sharp = (
        2 * b.m * sa.drift_time(start, b.drift_rate, failure=b.delta / (2 * b.m))
        for start in (b.m, b.m - b.n + 1)
    )
    assert sharp <= b.window() == approx(rough, abs=2 * b.m)
    assert b.window(gamma=2) == 29_701


def test_the_papers_a_keeps_cheap_edges_lighter_than_heavy_ones_but_a_free_a_does_not():
    for ell, delta in product(np.geomspace(5, 1e300, 60).tolist(), (0.001, 0.999)):
        assert sa.Bounds(2, 1, ell, delta).ratio > 1
    b = sa.Bounds(3, 2, 1e9)
    assert b.ratio_for(100) * 2 / b.a == approx(0.434, abs=5e-4)


def test_each_assumption_ends_where_the_paper_says():
    assert broken_assumptions(ell=3, a=2, t0=5, w_max=5) == ()
    for ell, a, t0, words in [
        (3, 2.01, 5, "a ≤"),
        (3, 1, 5, "1 < a"),
        (3, 2, 4.9, "T₀"),
        (2, 1, 5, "ℓ > 2"),
    ]:
        assert words in broken_assumptions(ell, a, t0, w_max=5)[0]


def test_heavy_edge_failure():
    assert sa.heavy_edge_failure(101, 10) == approx(20 * math.exp(-10))
    b = sa.Bounds(12, 30, 1e4, delta=0.2)
    assert sa.heavy_edge_failure(1e4, b.a) == approx(0.1 / b.a)
    assert sa.heavy_edge_failure(1e4, 3) == sa.heavy_edge_failure(5, 10) == 1


def test_the_printed_stopping_time_is_too_early():
    g = sa.gallery.two_chords()
    b = sa.Bounds(g.n, g.m, ell=6122)
    printed, t_end = b.preprint_stopping_time(g.w_max, g.w_min), b.t_end(g.w_max, g.w_min)
    assert (printed, t_end, round(b.ratio, 2)) == (49_999, 99_988, 11.55)
    assert sa.exact_law(g, 6122, steps=printed).p_ratio_above(b.ratio) == approx(0.68, abs=0.005)
    assert sa.sweep(g, [6122], runs=2000).p_ratio_above(b.ratio).estimate[0] == 0


def test_separation_and_the_two_step_counts():
    assert sa.separation(sa.gallery.separated(0.5)) == approx(0.5)
    assert sa.separation(sa.Instance.from_edges([(0, 1, 2), (1, 2, 2)])) == math.inf
    assert sa.wegener_steps(10, epsilon=2) == approx(2e12)
    assert sa.wegener_steps(10**6, epsilon=0.01) == math.inf
    b = sa.Bounds(12, 30, sa.smallest_ell(12, 30, 1))
    assert sa.separated_steps(12, 30, 1, spread=32) == approx(b.t_end(32, 1) + b.window())
    assert sa.separated_steps(12, 30, 1, spread=2**30) < sa.wegener_steps(30, 1) / 1e8


def test_a_smaller_delta_is_paid_for_in_ell_and_in_steps():
    b = sa.Bounds(12, 30, sa.smallest_ell(12, 30, 1, delta=0.001), delta=0.001)
    assert b.ratio == approx(2)
    assert sa.separated_steps(12, 30, 1, 32, delta=0.001) == approx(b.t_end(32, 1) + b.window())


def test_acceptance_falls_by_e_for_each_temperature_of_weight():
    assert acceptance([5, 10], 5) == approx([1 / math.e, 1 / math.e**2])


def test_drift_bounds_hold_for_tokens_and_are_nearly_tight():
    start, p = 100, 0.1
    survival = 1 - (1 - (1 - p) ** np.arange(1000)) ** start  # exact: P(some token is left)
    assert 0.85 * sa.drift_mean(start, p) < survival.sum() <= sa.drift_mean(start, p)
    assert 0.02 < survival[sa.drift_time(start, p, 0.05)] <= 0.05
    paths = drift.token_paths(start, p, steps=40, runs=4000)
    assert paths.mean(axis=0) == approx(drift.drift_curve(start, p, 40), abs=0.3)


def test_the_drift_bounds_measure_the_start_in_units_of_s_min():
    assert sa.drift_mean(2 * math.e, 0.5, s_min=2) == approx(4)
    assert sa.drift_time(20, 0.01, failure=0.1, s_min=2) == math.ceil(100 * math.log(100))


def test_the_drift_tail_bound_needs_its_ceiling():
    assert sa.drift_time(start=1, rate=1, failure=0.9) == 1  # without it: 0.1 steps, always missed


@pytest.mark.parametrize(
    "call",
    [
        lambda: sa.Bounds(1, 0, 10),
        lambda: sa.Bounds(12, 5, 10),
        lambda: sa.Bounds(12, 30, 1),
        lambda: sa.Bounds(12, 30, 10, delta=1),
        lambda: sa.Bounds(12, 30, 10).ratio_for(1),
        lambda: sa.smallest_ell(12, 30, 0),
        lambda: sa.drift_mean(5, 2),
        lambda: sa.drift_mean(0.5, 0.1),
    ],
)
def test_bad_input(call):
    with pytest.raises(sa.InputError, match="Give"):
        call()


def test_a_late_entry_has_the_probability_that_the_schedule_gives_and_stays_below_its_bound():
    m, ell, a, steps = 7, 50, 4, [0, 1, 20, 100]
    exact, bound = late_chances(m, ell, a, steps)
    schedule = sa.Schedule(t0=1 / a, ell=ell)  # an edge of weight 1 is at its deadline in step 0
    assert exact == pytest.approx([math.exp(-1 / schedule.temperature(s)) / m for s in steps])
    assert bound == pytest.approx([math.exp(-a) / m * math.exp(-a / 49) ** s for s in steps])
    assert (exact <= bound).all()


def test_the_printed_stopping_time_for_an_odd_ell():
    b = sa.Bounds(4, 5, 101)
    assert b.preprint_stopping_time(1000, 2) == math.ceil(50.5 * math.log(b.a * 500))
    assert b.preprint_stopping_time(0.01, 2) == 0  # frozen from the start
