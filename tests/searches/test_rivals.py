import math

import numpy as np
import pytest
from scipy.stats import chisquare

import sa_mst_core as sa
from sa_mst_core.searches import rivals

TIED = sa.Instance.from_edges([(0, 1, 1), (1, 2, 2), (0, 2, 2), (2, 3, 3), (0, 3, 4)])
MUTATIONS = {  # the chance of one particular set of k flips, among m = 5 bits
    "ea": lambda k: (1 / 5) ** k * (4 / 5) ** (5 - k),
    "rls": lambda k: {1: 0.5 / 5, 2: 0.5 / 10}.get(k, 0),
}


def fit(algorithm, mutation, steps=8, runs=5000):
    """The p-value of the algorithm's final states against the Markov chain of a definition."""
    powers = 2 ** np.arange(5)
    f = [TIED.objective(code & powers > 0) for code in range(32)]
    chain = np.zeros((32, 32))
    for x, y in np.ndindex(32, 32):
        chain[x, y if f[y] <= f[x] else x] += MUTATIONS[mutation]((x ^ y).bit_count())
    expected = runs * np.linalg.matrix_power(chain, steps)[31]
    done = sa.sweep(
        TIED, runs=runs, steps=steps, algorithm=algorithm, measure=lambda run: run.x @ powers
    )
    counts = np.bincount(done.measured[0].astype(int), minlength=32)
    return chisquare(counts[expected > 0], expected[expected > 0]).pvalue


@pytest.mark.parametrize(("algorithm", "other"), [("ea", "rls"), ("rls", "ea")])
def test_each_rival_follows_its_own_definition_and_not_the_other(algorithm, other):
    assert fit(algorithm, algorithm) > 1e-3 > fit(algorithm, other)


@pytest.mark.parametrize("search", [rivals.rls, rivals.one_plus_one_ea])
def test_the_first_hit_is_the_first_optimal_state(search):
    g = sa.gallery.towns()
    hit = search(g, 50_000).first_optimal
    assert search(g, hit).is_optimal and not search(g, hit - 1).is_optimal


@pytest.mark.parametrize("search", [rivals.rls, rivals.one_plus_one_ea])
def test_rounding_never_lets_a_worse_offspring_in(search):
    g = sa.Instance.from_edges([(0, 1, 1e18), (1, 2, 1e-12), (1, 2, 2e-12), (0, 1, 1e18)])
    assert all(search(g, 500, seed).is_optimal for seed in range(100))
    hits = [search(g, 500, seed).first_optimal for seed in range(20)]
    assert all(search(g, hit, seed).is_optimal for seed, hit in enumerate(hits))
    assert search(sa.Instance.from_edges([(0, 1, 1)]), 10).first_optimal == 0


def test_metropolis_keeps_its_temperature():
    g = sa.gallery.complete(4, seed=None)
    run = rivals.metropolis(g, temperature=2, steps=2_000_000)
    assert run.shares.mean(axis=0) == pytest.approx(sa.equilibrium(g, 2).inclusion, abs=0.01)
    done = sa.sweep(
        g, t0=2, steps=100, runs=3, algorithm="metropolis", measure=lambda run: run.schedule.ell
    )
    assert (done.measured == math.inf).all()


def test_restarts_double_ell_and_keep_to_the_budget(monkeypatch):
    g, runs = sa.gallery.towns(), []
    monkeypatch.setattr(
        rivals, "anneal", lambda *a, **k: runs.append(sa.anneal(*a, **k)) or runs[-1]
    )
    result = rivals.restarts(g, steps=20_000)
    assert [run.schedule.ell for run in runs] == [2**i for i in range(1, len(runs) + 1)]
    assert all(run.steps == run.schedule.t_end(g.w_min, 0.1) for run in runs[:-1])
    assert sum(run.steps for run in runs) == result.steps == 20_000
    assert result.weight == min(run.weight for run in runs)
    assert rivals.restarts(g, steps=0).x.all()


@pytest.mark.parametrize("search", [rivals.rls, rivals.one_plus_one_ea])
def test_an_offspring_of_equal_weight_is_kept(search):
    ring = sa.Instance.from_edges((k, (k + 1) % 3, 1) for k in range(3))
    assert len({search(ring, steps).x.tobytes() for steps in range(100, 200, 5)}) == 3


def test_the_hitting_time_of_restarts_counts_the_earlier_runs(monkeypatch):
    g, runs = sa.gallery.complete(5), []
    monkeypatch.setattr(
        rivals, "anneal", lambda *a, **k: runs.append(sa.anneal(*a, **k)) or runs[-1]
    )
    result = rivals.restarts(g, steps=20_000, t0=50, delta=0.2)
    optimal = (g.is_optimal(step.x) for run in runs for step in run.replay())
    assert result.first_optimal == next(t for t, hit in enumerate(optimal, 1) if hit)
    assert runs[0].first_optimal is None and runs[-2].first_optimal is not None
    assert {(run.schedule.t0, run.delta) for run in runs} == {(50, 0.2)}
    assert len({run.seed for run in runs}) == len(runs)


def test_metropolis_follows_its_seed():
    g = sa.gallery.towns()
    assert np.array_equal(
        rivals.metropolis(g, 50, 99, 7).x, sa.anneal(g, math.inf, 50, 0.1, 99, 7).x
    )
