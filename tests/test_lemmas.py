import math
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import sa_mst_core as sa

TOWNS, CLUSTERS = sa.gallery.towns(), sa.gallery.clusters()


def test_heavy_edges_hold_for_the_papers_a_and_fail_for_a_small_one():
    run = sa.anneal(TOWNS, ell=1000)
    assert sa.check_heavy_edges(run).holds and sa.check_heavy_edges(run).assumptions_hold
    check = sa.check_heavy_edges(run, a=2)
    late = {
        s.edge
        for s in run.replay()
        if s.accepted and s.x[s.edge] and run.schedule.temperature(s.t) <= TOWNS.weights[s.edge] / 2
    }
    assert check.holds is False and late == set(np.flatnonzero(check.late))


def test_the_coldest_entry_is_where_the_verdict_turns():
    run = sa.anneal(TOWNS, ell=1000)
    a = sa.coldest_entry(run)
    assert [sa.check_heavy_edges(run, a * f).holds for f in (0.9999, 1.0001)] == [False, True]


def test_late_entries_are_as_rare_as_the_lemma_says_but_do_happen():
    coldest = sa.sweep(TOWNS, [1000], runs=2000, steps=7000, measure=sa.coldest_entry).measured[0]
    for a in (6, 7, 8):
        assert 0.1 < sa.rate(coldest >= a).high / sa.heavy_edge_failure(1000, a) < 1


def test_checks_name_the_assumptions_that_a_run_leaves():
    assert "T₀ ≥ w_max" in repr(sa.check_heavy_edges(sa.anneal(TOWNS, t0=10)))
    assert "ℓ > 2" in repr(sa.check_ranks(sa.anneal(TOWNS, ell=2)))
    assert "a ≤ ℓ−1" in repr(sa.check_cheap_components(sa.anneal(TOWNS, ell=4), w=50))
    assert sa.check_heavy_edges(sa.anneal(TOWNS, steps=10)).holds is None
    with pytest.raises(sa.InputError, match="finite ℓ"):
        sa.check_heavy_edges(sa.anneal(TOWNS, ell=math.inf, steps=10))


def test_cheap_components_bite_on_the_clusters():
    check = sa.check_cheap_components(sa.anneal(CLUSTERS, ell=1e5), w=60)
    assert check.components == [[0, 1, 2, 3], [4, 5, 6, 7], [8, 9, 10, 11]]
    assert round(60 / check.ratio, 1) == 3.6 and check.holds and check.assumptions_hold
    assert (check.heavy_counts[0], check.heavy_counts[-1], check.phi[0]) == (12, 2, 10)
    b = sa.Bounds(12, 24, 1e5)
    assert check.window == (b.t_w(60, 100), b.t_w(60, 100) + math.ceil(b.gamma * b.t_base))


def test_cheap_components_fail_on_runs_that_start_too_cold():
    runs = [sa.anneal(CLUSTERS, ell=1e5, t0=0.01, steps=10**5, seed=seed) for seed in range(20)]
    checks = [sa.check_cheap_components(run, w=60) for run in runs]
    assert sum(check.holds is False for check in checks) > 10
    assert all(check.holds == (check.phi[-1] == 0) and check.broken for check in checks)


def test_cheap_components_say_when_they_say_nothing():
    for run, w, words in [
        (sa.anneal(TOWNS, ell=1e4), 100, "no edge is cheap"),
        (sa.anneal(TOWNS, ell=10), 100, "no edge is cheap"),
        (sa.anneal(CLUSTERS, ell=1e5), 101, "no edge is as heavy"),
        (sa.anneal(CLUSTERS, ell=1e5, steps=350_000), 60, "after the run"),
    ]:
        check = sa.check_cheap_components(run, w)
        assert check.holds is None and words in check.verdict


def test_a_late_heavy_entry_breaks_the_lemmas_assumption():
    # With δ = 0.99 and fast cooling, a few runs have a late entry.
    runs = (sa.anneal(TOWNS, ell=10, delta=0.99, steps=100, seed=seed) for seed in range(2000))
    run = next(run for run in runs if sa.check_heavy_edges(run).late.any())
    w = TOWNS.weights[sa.check_heavy_edges(run).late][0]
    assert "no heavy edge enters" in repr(sa.check_cheap_components(run, w))


def test_roles_follow_their_definition_and_few_edges_are_essential():
    run = sa.anneal(CLUSTERS, ell=1e5, frames=60)
    check, seen = sa.check_cheap_components(run, w=60), set()

    def on_cycle(i, x):
        return nx.is_connected(CLUSTERS.to_networkx(x & (np.arange(24) != i)))

    for x in run.states:
        roles = check.roles(x)
        for i in np.flatnonzero(x & check.heavy):
            helped = any(on_cycle(i, x | (np.arange(24) == j)) for j in np.flatnonzero(check.cheap))
            assert roles[i] == (
                sa.Role.ON_CYCLE
                if on_cycle(i, x)
                else sa.Role.REPLACEABLE
                if helped
                else sa.Role.ESSENTIAL
            )
        assert not roles[~(x & check.heavy)].any()
        assert (roles == sa.Role.ESSENTIAL).sum() <= check.n_w - 1
        seen.update(roles)
    assert seen == set(sa.Role)


def test_an_essential_edge_need_not_stay_essential():
    g = sa.Instance.from_edges([("u", "v", 10), ("v", "z", 1), ("u", "z", 7)])
    check = sa.check_cheap_components(sa.anneal(g, ell=sa.smallest_ell(3, 3, 1), steps=0), w=10)
    assert check.cheap.tolist() == [False, True, False]
    assert check.roles([1, 1, 0])[0] == sa.Role.ESSENTIAL
    assert check.roles([1, 1, 1])[0] == sa.Role.ON_CYCLE


def test_ranks_hold_at_t_end():
    run = sa.anneal(TOWNS, ell=1e5)
    check = sa.check_ranks(run)
    assert check.holds and check.assumptions_hold
    assert (check.found.sum(), check.optimal.sum()) == (run.weight, 190)
    assert (check.optimal <= check.found).all() and (np.diff(check.found) <= 0).all()


def test_ranks_fail_at_the_printed_stopping_time():
    g = sa.gallery.two_chords()
    checks = [sa.check_ranks(sa.anneal(g, ell=6122, steps=49_999, seed=seed)) for seed in range(20)]
    assert {check.holds for check in checks} == {True, False, None}
    assert all("t_end" in check.broken[0] for check in checks)


def test_the_state_at_t_end_need_not_be_a_tree():
    run = sa.anneal(sa.Instance.from_edges((u, v, 1) for u, v in combinations(range(30), 2)), 100)
    assert run.steps == 211 and not run.is_tree and "not a tree" in repr(run)
    assert sa.check_ranks(run).holds is None
