import math
import re
from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import sa_mst_core as sa
from sa_mst_core.theory.lemmas import EMPTY, verdicts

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
        (sa.anneal(CLUSTERS, ell=1e5, steps=350_000), 60, "run stops at step 350,000, but"),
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
    assert {check.holds for check in checks} == {True, False}
    assert all("t_end" in check.broken[0] for check in checks)


def test_the_state_at_t_end_need_not_be_a_tree():
    run = sa.anneal(sa.Instance.from_edges((u, v, 1) for u, v in combinations(range(30), 2)), 100)
    assert run.steps == 211 and not run.is_tree and "not a tree" in repr(run)
    check = sa.check_ranks(run)
    assert check.holds is None and "No guarantee" in check.verdict and "not a tree" in check.verdict


def ending_in(run, x):
    return replace(run, x=np.array(x, bool))


@pytest.mark.parametrize("rank", range(3))
@pytest.mark.parametrize("factor", [0.999, 1, 1.001])
def test_each_rank_is_held_to_exactly_the_ratio(rank, factor):
    ratio, light = sa.Bounds(4, 4, 1e4).ratio, [2**20, 2**10, 1]
    rival = (rank, rank + 1, light[rank] * ratio * factor)
    g = sa.Instance.from_edges([*((k, k + 1, w) for k, w in enumerate(light)), rival])
    check = sa.check_ranks(ending_in(sa.anneal(g), np.arange(4) != rank))
    assert check.holds is (factor < 1) and check.ratio == ratio
    assert check.verdict.startswith("Holds" if factor < 1 else "Fails")
    worst, bound = map(float, re.findall(r"(?:rank is|=) ([\d.]*\d)", check.verdict))
    assert worst == pytest.approx(ratio * factor, rel=5e-3)
    assert np.sign(worst - bound) == np.sign(factor - 1)  # rounding must not hide the difference


def test_ranks_judge_the_heaviest_edges_of_a_solution_that_is_no_tree():
    run = sa.anneal(sa.gallery.two_chords(), ell=6122)
    spare = sa.check_ranks(ending_in(run, run.graph.weights <= 100))
    assert spare.holds is False and "heaviest 3 of its 4 edges" in spare.verdict
    ring = sa.Instance.from_edges((k, (k + 1) % 4, 1) for k in range(4))
    full = sa.check_ranks(ending_in(sa.anneal(ring), [1, 1, 1, 1]))
    assert full.holds is True and "not a tree" in full.verdict
    assert "not a tree" not in sa.check_ranks(run).verdict


def test_cheap_components_are_counted_at_the_end_of_the_window():
    run = sa.anneal(CLUSTERS, ell=1e5)
    assert sa.check_cheap_components(ending_in(run, [1] * 24), w=60).holds
    # So cold that cheap edges enter only now and then: the surplus goes, but after the window.
    runs = (sa.anneal(CLUSTERS, 1e7, 0.2, steps=2_000_000, seed=seed) for seed in range(20))
    checks = [sa.check_cheap_components(run, w=60, gamma=3) for run in runs]
    assert any(check.holds is False and check.phi[-1] == 0 for check in checks)
    for check in checks:
        assert check.holds == (check.run.state_at(check.window[1])[check.heavy].sum() <= 2)


def test_a_surplus_at_the_deadline_is_cleared_within_the_window():
    run = sa.anneal(CLUSTERS, ell=1e5, t0=3, steps=10**5)
    check = sa.check_cheap_components(run, w=60)
    assert check.window[0] == 0 and check.phi[0] == 10 and check.holds


def test_ranks_want_the_whole_run():
    run = sa.anneal(TOWNS, ell=1000)
    assert "t_end" in sa.check_ranks(sa.anneal(TOWNS, ell=1000, steps=run.steps - 1)).broken[0]


def test_the_window_may_end_with_the_run():
    end = sa.check_cheap_components(sa.anneal(CLUSTERS, 1e5), w=60).window[1]
    runs = [sa.anneal(CLUSTERS, 1e5, steps=steps) for steps in (end - 1, end)]
    assert [sa.check_cheap_components(run, w=60).holds for run in runs] == [None, True]


def test_gamma_sets_the_window_the_ratio_and_the_cheap_edges():
    run, b = sa.anneal(CLUSTERS, ell=1e5), sa.Bounds(12, 24, 1e5)
    check = sa.check_cheap_components(run, w=60, gamma=2)
    assert check.gamma == 2 and check.window[1] - check.window[0] == math.ceil(2 * b.t_base)
    assert check.ratio == pytest.approx(b.a * math.exp(2 * b.t_base / 99_999) / math.log(2))
    assert np.array_equal(check.cheap, CLUSTERS.weights <= 2) and check.n_w > 3


def test_an_edge_on_the_limit_is_cheap():
    ratio = sa.Bounds(3, 2, 1e4).ratio
    g = sa.Instance.from_edges([(0, 1, 1), (1, 2, ratio)])
    assert sa.check_cheap_components(sa.anneal(g), w=ratio).components == [[0, 1], [2]]


def test_an_entry_is_late_from_its_deadline_on():
    run = sa.anneal(CLUSTERS, ell=1e5)
    t_w = sa.check_heavy_edges(run).t_w.astype(int)
    for shift, late in ((-1, False), (0, True)):
        moved = replace(run, last_entry=np.where(CLUSTERS.weights == 60, t_w + shift, -1))
        assert sa.check_heavy_edges(moved).holds is not late
        assert sa.check_cheap_components(moved, w=60).assumptions_hold is not late


def test_the_heavy_edge_check_uses_the_runs_delta_and_the_given_a():
    run = sa.anneal(TOWNS, ell=1000, delta=0.01)
    assert sa.check_heavy_edges(run).a == pytest.approx(math.log(4 * 999 / 0.01))
    assert sa.check_heavy_edges(run, 10).failure_bound == pytest.approx(199.8 * math.exp(-10))


def test_parallel_edges_break_the_exchange_argument_but_not_the_heavy_edge_lemma():
    run = sa.anneal(sa.Instance.from_edges([(0, 1, 1), (1, 2, 1), (0, 2, 90), (1, 0, 100)]))
    assert sa.check_heavy_edges(run).assumptions_hold
    for check in (sa.check_cheap_components(run, w=90), sa.check_ranks(run)):
        assert check.holds and "parallel edges" in repr(check) and len(check.broken) == 1


def test_the_verdicts_choose_a_weight_at_which_the_lemma_speaks():
    lines = verdicts(sa.anneal(CLUSTERS, ell=1e5)).splitlines()
    assert [line.split(":")[0] for line in lines] == [
        "Heavy-edge lemma. With a = 15.2, no edge entered late.",
        "Cheap-components lemma, w = 60. Holds",
        "Rank by rank. Holds",
    ]
    assert EMPTY not in str(lines) and verdicts(sa.anneal(TOWNS, ell=1e5)).count(EMPTY) == 2


@pytest.mark.parametrize("seed", range(12))
def test_a_check_bites_exactly_if_some_spanning_tree_fails_it(seed):
    base = sa.gallery.random_graph(5, 8, seed)
    g = sa.Instance(base.vertices, base.ends, 3.0 ** (base.weights % (2 + seed // 2)))
    every = (np.isin(range(8), chosen) for chosen in combinations(range(8), 4))
    trees = np.array([x for x in every if g.is_connected(x)])
    assert sorted(sa.spanning_trees(g).tolist()) == sorted(trees.tolist())
    for ell in (100, 1e4, 1e6):
        run = sa.anneal(g, ell, steps=10)
        ranks = sa.check_ranks(run)
        assert ranks.bites is any(sa.check_ranks(replace(run, x=x)).holds is False for x in trees)
        assert (EMPTY in ranks.verdict) != ranks.bites
        for w in np.unique(g.weights):
            check = sa.check_cheap_components(run, w)
            assert check.bites is bool((trees[:, check.heavy].sum(axis=1) >= check.n_w).any())
            assert (EMPTY in check.verdict) != check.bites


def test_too_many_trees_and_a_start_that_is_not_connected_are_refused():
    with pytest.raises(sa.InputError, match="smaller graph"):
        sa.spanning_trees(sa.gallery.complete(9))
    with pytest.raises(sa.InputError, match="not connected"):
        sa.anneal(TOWNS, start=[0] * 23)


def test_a_run_from_another_start_takes_the_steps_of_the_readable_loop():
    start = sa.heaviest_tree(TOWNS)
    run = sa.anneal(TOWNS, 100, seed=2, start=start)
    steps = sa.simulated_annealing(TOWNS, run.schedule, sa.annealing.generator(2), start)
    states = [start] + [next(steps).x for _ in range(run.steps)]
    assert np.array_equal(run.states, np.array(states)[run.times])


def test_one_of_a_thing_is_singular_and_a_positive_probability_is_not_printed_as_zero():
    g = sa.Instance.from_edges([(0, 1, 1), (1, 2, 100)])
    assert "1 heavy edge remains" in repr(sa.check_cheap_components(sa.anneal(g), w=100))
    assert repr(sa.anneal(g, steps=1)).startswith("After 1 step:")
    hot = sa.equilibrium(sa.gallery.ring(3), 1e9)
    rare = replace(hot, p=np.array([1 - 3e-6, 1e-6, 1e-6, 1e-6]))
    assert repr(rare).startswith("P(optimal) = 1e-06,")
    never = replace(sa.sweep(g, runs=1), optimal=np.zeros((1, 10_000), bool))
    assert repr(never).endswith("0.0% (0.0% to 0.037%)")


def test_the_verdict_quotes_the_true_limit_for_cheap_edges():
    check = sa.check_cheap_components(sa.anneal(TOWNS, ell=1e4), w=100)
    assert f"w/(1+κ) = {100 / sa.Bounds(12, 23, 1e4).ratio:.3g}, so" in check.verdict


def test_cheap_components_hold_with_fewer_heavy_edges_than_allowed():
    g = sa.Instance.from_edges([(0, 1, 1), (1, 2, 50), (2, 3, 100)])
    verdict = sa.check_cheap_components(sa.anneal(g, 1e5), w=100).verdict
    assert verdict.startswith("Holds: 1 heavy edge remains") and "n_w−1 = 2." in verdict


def test_the_verdict_says_that_every_rank_matches_only_for_an_mst():
    runs = [sa.anneal(TOWNS, 10_000, seed=seed) for seed in range(4)]
    assert {run.is_optimal for run in runs} == {True, False}
    for run in runs:
        assert ("every rank matches" in sa.check_ranks(run).verdict) == run.is_optimal


def test_the_potential_is_the_surplus_and_never_negative():
    islands = sa.Islands(CLUSTERS, w=60, limit=3)
    assert [islands.potential(heavy) for heavy in range(6)] == [0, 0, 0, 1, 2, 3]
