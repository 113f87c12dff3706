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
