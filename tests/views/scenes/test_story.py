"""The player's sentences and its timetable, on moves that are small enough to work out by hand."""

import numpy as np
import pytest
from drawn import numbers

import sa_mst_core as sa
from sa_mst_core.annealing import Change
from sa_mst_core.theory.exchanges import interpret
from sa_mst_core.views.scenes import story
from sa_mst_core.views.scenes.lemma_scenes import CheapComponentsScene, HeavyEdgeScene
from sa_mst_core.views.scenes.scene import Scene

# A square with a diagonal. Its edges have the numbers 0 to 4.
G = sa.Instance.from_edges(
    [("a", "b", 1), ("b", "c", 2), ("c", "d", 2), ("a", "d", 7), ("a", "c", 2)]
)
PATH = (0, 1, 2)


def moves(start, *steps):
    """Flip the edges of each step, beginning with the edges in `start`."""
    first = np.isin(np.arange(G.m), start)
    x, changes = first.copy(), []
    for t, edges in enumerate(steps):
        for i in edges:
            x[i] = not x[i]
            changes.append(Change(t, i, bool(x[i])))
    return list(interpret(G, first, changes))


@pytest.mark.parametrize(
    ("start", "steps", "expected"),
    [
        (PATH, [[3]], "a–d (7) enters and closes a cycle of 4 edges, so f rises by 7."),
        (PATH, [[3], [3]], "Undone: a–d (7) leaves again, so f falls by 7."),
        (PATH, [[3], [1]], "Exchange: a–d (7) replaces b–c (2). Overall, f rises by 5."),
        (PATH, [[4], [1]], "Exchange: a–c (2) replaces b–c (2). Overall, f is unchanged."),
        ((0, 1, 3), [[2, 3]], "Exchange: c–d (2) replaces a–d (7). Overall, f falls by 5."),
        ((*PATH, 3), [[0]], "a–b (1) was on a cycle and leaves, so f falls by 1."),
        (PATH, [[2]], "c–d (2) leaves and disconnects the graph, so f = ∞."),
        ((0, 1), [[3]], "a–d (7) enters and joins two components, so the total weight rises by 7."),
        (PATH, [[3, 4]], "a–d (7) enters, so f rises by 7. a–c (2) enters, so f rises by 2."),
        ((0,), [[1, 2, 3]], "In one step, 3 in and 0 out: the total weight rises by 11."),
    ],
)
def test_each_kind_of_move_is_told_truly(start, steps, expected):
    words = story.sentence(G, moves(start, *steps)[-1])
    assert "".join(text for text, _ in words) == expected


def test_play_keeps_the_last_moves_and_prefers_those_of_exchanges():
    rows, undone = story.ROWS, [[3], [3]]
    exchanges = [[4], [1], [1], [4]]  # a–c replaces b–c, and then the other way round
    few = moves(PATH, *exchanges, *(undone * rows))[:rows]
    assert [move.t for move in story.told(few)] == list(range(rows))
    for steps, kept in [
        (undone * rows, range(rows, 2 * rows)),
        (exchanges * rows, range(3 * rows, 4 * rows)),
        (exchanges + undone * rows, range(4)),
    ]:
        assert [move.t for move in story.told(moves(PATH, *steps))] == list(kept)
    assert len(story.told(moves(PATH, *(undone * 2 * rows)))) == rows


def test_play_stays_longest_on_a_stressed_move_and_shortest_on_an_undone_one():
    told = moves(PATH, [3], [3], [4], [1], [3])
    legs = story.timetable(told, [False] * 5, 9, [False, False, False, False, True])
    assert [(leg.start, leg.stop, leg.row) for leg in legs] == [
        *((k + 1, k + 1, k) for k in range(5)),
        (5, 9, None),
    ]
    in_vain, undone, entry, exchange, stressed, _ = (leg.milliseconds for leg in legs)
    assert in_vain == undone < entry < exchange < stressed


def test_each_single_step_is_explained_truly():
    run = sa.anneal(G, ell=30)
    scene, x, kinds = Scene(run), np.ones(G.m, bool), set()
    for t, step in enumerate(run.replay()):
        y = x ^ (np.arange(G.m) == step.edge)
        adding, moved = y[step.edge], (step.x != x).any()
        w, heat = G.weights[step.edge], 7 * (1 - 1 / 30) ** t
        text = scene.why(step)
        proposal = f"{'add' if adding else 'remove'} {G.edge_name(step.edge)} (w = {w:g})?"
        assert text.startswith(f"{t} → {t + 1}: {proposal}")
        assert text.endswith("Accepted." if moved else "Rejected.")
        if adding:
            assert numbers(text)[-3:] == [w, heat, np.exp(-w / heat)]
        else:
            assert ("on a cycle" if G.is_connected(y) else "would disconnect") in text
        kinds.add((adding, moved))
        x = step.x.copy()
    assert len(kinds) == 4


def test_only_a_scene_that_asks_for_a_prediction_holds_back_the_potential():
    run = sa.anneal(sa.gallery.clusters(), ell=100)
    scene = CheapComponentsScene(run, w=60)
    move = scene.late_moves()[0][0]
    text, mark = scene.remark(move)[-1]
    assert text.startswith(" Φ ") and mark == "verdict"
    scene.asks = False
    assert scene.remark(move)[-1] == (text, "")


@pytest.mark.parametrize(("n", "m", "is_complete"), [(12, 30, True), (60, 400, False)])
def test_the_plot_claims_to_show_each_threshold_only_if_it_does(n, m, is_complete):
    scene = HeavyEdgeScene(sa.anneal(sa.gallery.random_graph(n, m), ell=100))
    titles = [view["title"] for view in scene.plots()[0].views]
    assert ["against each" in title for title in titles] == [is_complete] * 2
