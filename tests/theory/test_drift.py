"""The simulations that illustrate the drift argument."""

import numpy as np
import pytest

import sa_mst_core as sa
from sa_mst_core.theory.drift import ring_epochs, token_paths


@pytest.mark.parametrize("steps", [4, 5])
def test_the_expected_number_of_tokens_drops_by_the_rate_in_each_step(steps):
    means = token_paths(1000, 0.2, steps, runs=400).mean(axis=0)
    assert means == pytest.approx([1000 * 0.8**t for t in range(steps + 1)], rel=0.01)


@pytest.mark.parametrize("rate", [0, -0.5, 1.5])
def test_a_rate_that_is_no_positive_fraction_is_refused(rate):
    with pytest.raises(sa.InputError, match="drift rate"):
        sa.drift_mean(10, rate)


def test_an_epoch_on_the_ring_has_the_probabilities_that_the_proof_uses():
    n, accepted = 5, 0.5
    entered, won, out = ring_epochs(n, accepted, runs=100_000)
    # The missing edge enters in step t, and then one of the n edges of the cycle leaves at once.
    assert entered.mean() == pytest.approx(1 - (1 - accepted / n) ** n, rel=0.02)
    assert won.mean() == pytest.approx(entered.mean() / n, rel=0.03)
    # The states are: a cheap edge is out, no edge is out, the heavy edge is out.
    step = [[1 - accepted / n, accepted / n, 0], [1 - 1 / n, 0, 1 / n], [0, 0, 1]]
    assert out.mean() == pytest.approx(np.linalg.matrix_power(step, 2 * n)[0, 2], rel=0.03)


@pytest.mark.parametrize("failure", [0, 1.5])
def test_a_failure_probability_that_is_no_probability_is_refused(failure):
    with pytest.raises(sa.InputError, match="failure probability"):
        sa.drift_time(10, 0.1, failure)
