import math

import numpy as np
import pytest
from pytest import approx
from scipy.stats import chisquare

import sa_mst_core as sa
from sa_mst_core.engine import kernel

TRIANGLE, K4 = sa.gallery.triangle(), sa.gallery.complete(4, seed=None)
PARALLEL = sa.Instance.from_edges(
    [(0, 1, 1), (0, 1, 2), (1, 2, 2), (0, 2, 3), (2, 3, 1), (0, 3, 2)]
)


@pytest.mark.parametrize(
    ("g", "ell", "method", "p_optimal", "mean_ratio", "tolerance"),
    [
        (TRIANGLE, 10, "stepwise", 0.37811518, 1.07831691, 1e-8),
        (TRIANGLE, 1e3, "stepwise", 0.58326478, 1.05209382, 1e-8),
        (TRIANGLE, 1e8, "ODE", 0.94296, 1.00713, 1e-5),
        (TRIANGLE, 1e12, "ODE", 0.99315, 1.00086, 1e-5),
        (K4, 100, "stepwise", 0.49524324, 1.23419995, 1e-8),
        (K4, 1e4, "stepwise", 0.95514103, 1.01627493, 1e-8),
    ],
)
def test_reference_values(g, ell, method, p_optimal, mean_ratio, tolerance):
    law = sa.exact_law(g, ell)
    assert law.method == method
    assert (law.p_optimal, law.mean_ratio) == approx((p_optimal, mean_ratio), abs=tolerance)


def test_the_ode_follows_the_stepwise_law_through_time():
    ode, stepwise = (sa.exact_law(K4, 3000, method=method) for method in ("ODE", "stepwise"))
    assert ode.history.p == approx(stepwise.history.p, abs=1e-3)
    assert ode.p_optimal == approx(stepwise.p_optimal, abs=0.5 / 3000)


def test_the_quantities_agree_with_each_other():
    law = sa.exact_law(K4, 100)
    assert law.inclusion @ K4.weights / K4.mst_weight == approx(law.mean_ratio)
    assert law.p_ratio_above(1) == approx(1 - law.p_optimal)
    assert law.history.mean_ratio[[0, -1]] == approx([21 / 6, law.mean_ratio])


def test_the_law_stops_where_the_run_does():
    law, (block,) = (f(K4, 100, 50, delta=0.001) for f in (sa.exact_law, sa.triangle_laws))
    assert law.steps == block.steps == sa.anneal(K4, 100, 50, delta=0.001).steps


def test_k5_at_the_largest_ell():
    law = sa.exact_law(sa.gallery.complete(5, seed=None), 1e12)
    assert len(law.states) == 728 and law.p_optimal > 0.99999


def test_a_fixed_temperature_leads_to_the_equilibrium():
    assert sa.exact_law(K4, math.inf, 2.0, steps=3000).p == approx(sa.equilibrium(K4, 2.0).p)
    assert sa.equilibrium(K4, 1e-300).p_optimal == 1


def test_trees_and_runs_of_no_steps():
    assert sa.exact_law(sa.Instance.from_edges([(0, 1, 1)]), 1e8).p_optimal == 1
    assert sa.exact_law(K4, steps=0).inclusion.tolist() == [1] * 6


@pytest.mark.parametrize(
    "g", [sa.gallery.complete(6), sa.gallery.grid(3, 4), sa.gallery.grid(9, 9)]
)
def test_a_large_graph_is_sent_to_sweep(g):
    with pytest.raises(sa.InputError, match="Use sweep"):
        sa.exact_law(g)


def test_too_large_an_ell_is_refused():
    with pytest.raises(sa.InputError, match="10¹²"):
        sa.exact_law(TRIANGLE, 1e13)


def test_triangle_marginals_are_those_of_the_whole_chain():
    g = sa.gallery.connected_triangles(2)
    marginals = np.concatenate([law.inclusion for law in sa.triangle_laws(g, 30)])
    assert marginals == approx(sa.exact_law(g, 30).inclusion, abs=1e-12)
    assert len(sa.triangle_laws(sa.gallery.connected_triangles(500), 1e6)) == 1000


def test_cooling_beats_every_fixed_temperature_on_connected_triangles():
    def product(*settings, **more):
        laws = sa.triangle_laws(sa.gallery.connected_triangles(10), *settings, steps=17_503, **more)
        return math.prod(law.p_optimal for law in laws)

    assert product(1200) == approx(0.99998, abs=1e-5)
    best = max(product(math.inf, t, method="ODE") for t in np.geomspace(0.5, 1e6, 15))
    assert best == approx(2e-5, rel=0.2)


def fit(g, ell, steps, runs=20_000):
    """The p-value of a chi-square test of the kernel's states against the exact law."""
    law, powers = sa.exact_law(g, ell, steps=steps), 2 ** np.arange(g.m)
    seen = sa.sweep(g, [ell], runs, steps=steps, measure=lambda run: run.x @ powers).measured[0]
    counts, expected = (seen[:, None] == law.states @ powers).sum(axis=0), runs * law.p
    rare = expected <= max(5, expected.min())  # pooled into one class
    assert counts.sum() == runs
    return chisquare(
        [*counts[~rare], counts[rare].sum()], [*expected[~rare], expected[rare].sum()]
    ).pvalue


@pytest.mark.parametrize(
    ("g", "ell", "steps"),
    [
        (TRIANGLE, 10, None),
        (TRIANGLE, 3e4, None),
        (K4, 100, None),
        (K4, 100, 150),
        (PARALLEL, 50, 60),
    ],
)
def test_the_kernel_follows_the_exact_law(g, ell, steps):
    assert fit(g, ell, steps, runs=20_000 if ell < 1000 else 4000) > 1e-3


@pytest.mark.parametrize(
    ("weight_error", "rate_error"), [(1.1, 1), (1, 1.07)], ids=["acceptance", "schedule"]
)
def test_the_same_test_rejects_a_slightly_wrong_kernel(monkeypatch, weight_error, rate_error):
    advance = kernel.advance

    def wrong(graph, t0, rate, *rest):
        graph = graph._replace(weights=graph.weights * weight_error)
        return advance(graph, t0, rate * rate_error, *rest)

    monkeypatch.setattr(kernel, "advance", wrong)
    assert fit(K4, 100, 150) < 1e-3
