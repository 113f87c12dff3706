"""The comparisons of trees, against values that can be worked out by hand."""

import numpy as np
import pytest

import sa_mst_core as sa
from sa_mst_core.theory import trees


@pytest.mark.parametrize("rank", range(3))
def test_the_worst_rank_may_be_any_rank_from_the_heaviest_to_the_lightest(rank):
    path = [(0, 1, 100), (1, 2, 10), (2, 3, 1)]
    u, v, w = path[rank]
    g = sa.Instance.from_edges([*path, (u, v, 3 * w)])
    assert trees.worst_ranks(g, np.array([g.mst, np.arange(4) != rank])).tolist() == [1, 3]


def test_a_graph_is_refused_by_its_true_number_of_spanning_trees(monkeypatch):
    monkeypatch.setattr(trees, "MAX_TREES", 126)  # K₅ has 5³ = 125, by Cayley's formula
    assert len(sa.spanning_trees(sa.gallery.complete(5))) == 125
    monkeypatch.setattr(trees, "MAX_TREES", 124)
    with pytest.raises(sa.InputError, match="has more"):
        sa.spanning_trees(sa.gallery.complete(5))


SQUARE = sa.Instance.from_edges([(0, 1, 1), (1, 2, 2), (2, 3, 3), (3, 0, 4), (0, 2, 5)])


def test_the_best_tree_with_an_edge_and_the_way_round_it():
    assert np.flatnonzero(trees.best_tree_with(SQUARE, 4)).tolist() == [0, 2, 4]
    ring = np.arange(5) < 4
    assert np.flatnonzero(trees.way_round(SQUARE, ring, 0)).tolist() == [1, 2, 3]
    assert not trees.way_round(SQUARE, SQUARE.mst, 0).any()


def test_each_edge_of_a_tree_is_paired_with_the_mst_edge_of_its_rank():
    tree = np.isin(range(5), [1, 3, 4])
    assert trees.partners(SQUARE, tree).tolist() == [np.inf, 1, np.inf, 2, 3]
