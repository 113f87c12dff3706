"""The protocol for readers' searches, and their races."""

import csv
import math
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from itertools import chain, count, repeat
from multiprocessing import get_context

import numpy as np
import pytest
from matplotlib.colors import to_hex

import sa_mst_core as sa
from sa_mst_core.searches.own import checked

KITE = sa.Instance.from_edges([(0, 1, 1), (1, 2, 2), (0, 2, 3), (2, 3, 4)])
MST, TREE, CUT = [1, 1, 0, 1], [1, 0, 1, 1], [1, 1, 1, 0]
TOWNS = sa.gallery.towns()


def annealing(g, ell, t0, rng):
    schedule = sa.Schedule(t0, ell)
    for step in sa.simulated_annealing(g, schedule, rng, np.ones(g.m, bool)):
        yield step.x, schedule.temperature(step.t)


def scripted(*states):
    """An algorithm that goes through these states, and stays in the last."""
    return lambda g, ell, t0, rng: ((x, 0) for x in chain(states, repeat(states[-1])))


@pytest.mark.parametrize("kind", [list, np.array, partial(np.array, dtype=bool), np.float32])
def test_a_state_that_is_changed_in_place_is_copied(kind):
    def search(x):
        for t in count():
            x[t] = 0
            yield x, np.float32(2 - t)

    xs, temperatures = zip(*checked(KITE, search(kind([1, 1, 1, 1])), 3), strict=True)
    assert np.array_equal(xs, [[0, 1, 1, 1], [0, 0, 1, 1], [0, 0, 0, 1]]) and xs[0].dtype == bool
    assert temperatures == (2, 1, 0) and type(temperatures[0]) is float


def test_no_step_is_taken_beyond_those_wanted():
    search = ((tuple(MST), t) for t in count())
    assert len(list(checked(KITE, search, 1e2))) == 100 and next(search)[1] == 100


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (MST, "not a pair. Write yield x, T"),
        (None, "not a pair"),
        ((MST, 1, 2), "not a pair"),
        ((1.5, MST), "in this order"),
        (([1, 1], 1), "length 2.*g.m = 4"),
        ((np.array([1, -2, 1, 1]), 1), r"x\[1\] = -2"),
        (([1, 1, [1], 1], 1), r"x\[2\] = \[1\]"),
        ((list("1101"), 1), r"x\[0\] = '1'"),
        (("1101", 1), "zeros and ones"),
        (({0, 1, 3}, 1), "zeros and ones"),
        ((np.ones((4, 1)), 1), r"shape \(4, 1\)"),
        *[
            ((MST, T), "finite number T ≥ 0")
            for T in (-1, math.nan, math.inf, None, "1", True, MST)
        ],
    ],
)
def test_a_bad_yield_is_named_with_its_step_and_a_remedy(bad, words):
    with pytest.raises(sa.InputError, match=f"In step 2 .*{words}"):
        list(checked(KITE, iter([(MST, 1), (MST, 1), bad]), 3))


def test_what_is_no_generator_is_refused_at_once():
    with pytest.raises(sa.InputError, match=r"Call it.*annealing\(g, "):
        checked(KITE, annealing, 5)
    with pytest.raises(sa.InputError, match="In place of return"):
        checked(KITE, (MST, 1.0), 5)


def test_a_search_that_stops_or_raises_is_explained():
    def linear():
        for t in count():
            yield MST, 1 / (3 - t)

    with pytest.raises(
        sa.InputError, match=r"stopped before step 2, but it must take 5 .*while True"
    ):
        list(checked(KITE, repeat((MST, 1), 2), 5))
    with pytest.raises(sa.InputError, match=r"step 3 .*“yield MST, 1 / .*reached 0") as caught:
        list(checked(KITE, linear(), 5))
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


def test_a_sweep_gives_the_search_its_setting_and_a_seed_that_repeats_the_run():
    done = sa.sweep(TOWNS, [20, 50], runs=3, t0=40, algorithm=annealing)
    ours = sa.sweep(TOWNS, [20, 50], runs=3, t0=40)
    assert done.algorithm == "annealing" and done.settings == ours.settings
    for (i, j), seed in np.ndenumerate(done.seeds):
        search = annealing(TOWNS, done.values[i], 40, np.random.default_rng(seed))
        x, _ = list(checked(TOWNS, search, done.settings[i].steps))[-1]
        assert TOWNS.objective(x) / 190 == done.ratios[i, j]


@pytest.mark.parametrize(
    ("states", "ratio", "hit"),
    [([TREE, CUT, MST], 1, 3), ([MST, TREE, MST, TREE], 8 / 7, 1), ([TREE, CUT], math.inf, None)],
)
def test_the_final_state_and_the_first_hit(states, ratio, hit, tmp_path):
    done = sa.sweep(KITE, runs=2, steps=9, algorithm=scripted(*states), measure=lambda r: r.is_tree)
    assert (done.ratios == ratio).all() and (done.first_optimal == (hit or math.inf)).all()
    assert (done.optimal == (ratio == 1)).all() and (done.measured == (ratio < math.inf)).all()
    assert ("2 of 2 runs ended disconnected" in repr(done)) == (ratio == math.inf)
    done.to_csv(tmp_path / "runs.csv")
    row = next(csv.DictReader((tmp_path / "runs.csv").read_text().splitlines()))
    assert (row["algorithm"], float(row["ratio"])) == ("your <lambda>", ratio)
    assert row["first_optimal"] == str(hit or "")


def test_a_tree_that_only_rounds_to_the_optimum_is_no_hit():
    g = sa.Instance.from_edges([(0, 1, 1e18), (1, 2, 1), (1, 2, 2)])
    done = sa.sweep(g, runs=1, steps=3, algorithm=scripted([1, 0, 1], [1, 1, 0]))
    assert done.first_optimal == 2


def test_executors_give_the_same_runs_or_say_why_they_cannot(monkeypatch):
    def race(executor, algorithm=annealing):
        return sa.sweep(TOWNS, [20, 50], 9, executor=executor, algorithm=algorithm).ratios

    def in_a_notebook(g, ell, t0, rng):
        yield from annealing(g, ell, t0, rng)

    with ThreadPoolExecutor(3) as threads, ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert np.array_equal(race(threads), race(None)) and np.array_equal(race(pool), race(None))
        with pytest.raises(sa.InputError, match=r"top level of a \.py file"):
            race(pool, in_a_notebook)
        in_a_notebook.__module__, in_a_notebook.__qualname__ = "__main__", "in_a_notebook"
        monkeypatch.setattr(sys.modules["__main__"], "in_a_notebook", in_a_notebook, raising=False)
        with pytest.raises(sa.InputError, match=r"top level of a \.py file"):
            race(pool, in_a_notebook)


def test_progress_moves_within_a_run_and_an_interrupt_ends_it():
    def interrupt(share):
        if share > 0 or threads:
            raise KeyboardInterrupt

    shares = []
    sa.sweep(KITE, runs=2, steps=2000, algorithm=annealing, progress=shares.append)
    assert shares == sorted(shares) and shares[-1] == 1 and np.diff(shares).max() < 0.1
    with ThreadPoolExecutor(1) as pool:
        for threads in (None, pool):
            with pytest.raises(KeyboardInterrupt):
                sa.sweep(KITE, [1e12], executor=threads, algorithm=annealing, progress=interrupt)


@pytest.mark.parametrize(
    ("algorithm", "words"),
    [
        (annealing(KITE, 10, 1, None), "without calling it"),
        (lambda g: None, "four arguments"),
        (lambda g, ell, t0, rng: (MST, t0), "In place of return"),
        (scripted(MST, [1]), r"In step 1 .* The run was <lambda>\(g, 10000.0, 4.0, default_rng"),
    ],
)
def test_a_sweep_explains_a_bad_algorithm(algorithm, words):
    with pytest.raises(sa.InputError, match=words):
        sa.sweep(KITE, algorithm=algorithm)


@pytest.mark.parametrize("figure", ["sweeps", "race"])
def test_figures_tell_readers_searches_apart_and_show_infinite_ratios(figure):
    def rls(g, ell, t0, rng):
        return repeat((TREE, 0))

    algorithms = ["sa", "rls", rls, scripted(MST), scripted(CUT), partial(annealing)]
    results = {
        f"${k}^$": sa.sweep(KITE, [5, 10], runs=4, algorithm=a) for k, a in enumerate(algorithms)
    }
    picture = getattr(sa.figures, figure)(results)
    lines, _ = picture.figure.axes[0].get_legend_handles_labels()
    assert len({to_hex(line.get_color()) for line in lines}) == 6 and picture.png
    cut = {"sweeps": "∞ to ∞ ($4^$)", "race": "$4^$ 0%"}[figure]
    assert cut in picture.text and ("8 of 48 runs ended" in picture.text) == (figure == "sweeps")
    assert getattr(sa.figures, figure)({"alone": results["$4^$"]}).png


def test_a_histogram_counts_the_disconnected_runs():
    assert "1 of 3 runs ended disconnected" in sa.figures.histogram([1, 1.2, math.inf]).text
    assert sa.figures.histogram([math.inf]).png
