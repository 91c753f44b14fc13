import numpy as np
import pytest

from jplse_core.selection.residual_test import interval_maximum
from jplse_core.theory.distances import hausdorff, l2, sup
from jplse_core.theory.step_functions import StepFunction


def test_distances_agree_with_sums_over_a_common_grid():
    rng = np.random.default_rng(0)
    for _ in range(50):
        coarse, fine = rng.permutation(6) // 2, rng.permutation(10) // 3
        f, g = StepFunction.from_points(coarse), StepFunction.from_points(fine)
        gaps = np.repeat(coarse, 5) - np.repeat(fine, 3)
        apart = np.abs(f.jumps[:, None] - g.jumps)
        assert l2(f, g) == pytest.approx(np.sqrt(np.mean(gaps**2)))
        assert sup(f, g) == np.abs(gaps).max()
        assert hausdorff(f, g) == max(apart.min(axis=0).max(), apart.min(axis=1).max())


def test_hausdorff_follows_the_paper_where_there_are_no_jumps():
    flat, step = StepFunction.from_points([3, 3]), StepFunction.from_points([0, 1])
    assert (hausdorff(flat, flat), hausdorff(flat, step), hausdorff(step, flat)) == (
        0,
        1,
        1,
    )


@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_l2_survives_extreme_levels(size):
    assert l2(StepFunction.from_points([size]), StepFunction.from_points([0])) == size


@pytest.mark.parametrize(
    ("edges", "levels"),
    [([0, 1], []), ([0, 1], [1, 2]), ([0, 0, 1], [1, 2]), ([0, 1], [np.nan])],
)
def test_malformed_step_functions_are_refused(edges, levels):
    with pytest.raises(ValueError, match="step function"):
        StepFunction.of(edges, levels)


def test_interval_maximum_agrees_with_trying_every_interval():
    rng = np.random.default_rng(1)
    for n in [*range(1, 70), 127, 128, 129]:
        noise = rng.normal(size=n) + rng.choice([0, 0.5]) * np.sin(np.arange(n) / 9)
        slow = max(noise[i:j].sum() ** 2 / (j - i) for j in range(n + 1) for i in range(j))
        assert interval_maximum(noise) == pytest.approx(slow)
