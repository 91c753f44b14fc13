from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import lsq_linear

from jplse_core.theory.rivals import best_by_count, greedy_splits, total_variation, with_jumps


def rss(y, jumps):
    return sum(((part - part.mean()) ** 2).sum() for part in np.split(y, sorted(jumps)))


@pytest.mark.parametrize("n", range(1, 10))
def test_best_by_count_agrees_with_trying_every_partition(n):
    y = np.random.default_rng(n).normal(size=n)
    slow = [min(rss(y, jumps) for jumps in combinations(range(1, n), k)) for k in range(n)]
    assert [partition.rss for partition in best_by_count(y, 20)] == pytest.approx(slow)


@pytest.mark.parametrize("n", range(2, 12))
def test_each_greedy_split_is_the_best_single_addition(n):
    y = np.random.default_rng(n).normal(size=n)
    jumps = set()
    for partition in greedy_splits(y, 20)[1:]:
        jumps.add(min(set(range(1, n)) - jumps, key=lambda jump: rss(y, {*jumps, jump})))
        assert set(partition.jumps) == jumps
    assert len(jumps) == n - 1


def test_greedy_splitting_cannot_take_a_jump_back():
    y = [0, 2, 3, 5]
    assert [p.jumps for p in best_by_count(y, 3)] == [(), (2,), (1, 3), (1, 2, 3)]
    assert (best_by_count(y, 2)[2].rss, greedy_splits(y, 2)[2].rss) == (0.5, 2)


@pytest.mark.parametrize("jump", [0, 3])
def test_jumps_outside_the_signal_are_refused(jump):
    with pytest.raises(ValueError, match="between 1 and 2"):
        with_jumps([1, 2, 3], [jump])


@pytest.mark.parametrize("alpha", [0.001, 0.03, 0.3, 30])
def test_total_variation_agrees_with_its_dual_problem(alpha):
    rng = np.random.default_rng(0)
    for n in range(2, 30):
        y = rng.integers(0, 4, n) + rng.choice([0, 1]) * rng.normal(size=n)
        differences = np.diff(np.eye(n), axis=0).T
        dual = lsq_linear(differences, y, (-n * alpha / 2, n * alpha / 2), method="bvls").x
        assert total_variation(y, alpha) == pytest.approx(y - differences @ dual, abs=1e-8)


def test_total_variation_shrinks_a_plateau_by_alpha_over_its_length():
    y = np.repeat([0.0, 10.0, 0.0], [45, 10, 45])
    assert total_variation(y, 0.2)[50] == pytest.approx(10 - 0.2 / 0.1)
    assert list(total_variation(y, 0)) == list(y)
    assert list(total_variation([4], 1)) == [4]
