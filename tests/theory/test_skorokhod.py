import numpy as np
import pytest
from scipy.optimize import linprog

from jplse_core.theory.distances import distances, sup
from jplse_core.theory.skorokhod import TOLERANCE, skorokhod, time_warp
from jplse_core.theory.step_functions import StepFunction


def random_steps(rng, most, height):
    count = rng.integers(1, most + 1)
    inner = np.sort(rng.choice(np.arange(1, 20), count - 1, replace=False))
    return StepFunction.of(
        [0, *inner, 20], height * rng.integers(0, 3, count) + rng.random(count) / 10
    )


def orders(close, interval=(0, 0)):
    """Every order of the jumps, as a path through the pairs of segments that are close."""
    i, j = interval
    if i >= close.shape[0] or j >= close.shape[1] or not close[interval]:
        return
    if (i + 1, j + 1) == close.shape:
        yield [interval]
    for following in ((i + 1, j), (i, j + 1), (i + 1, j + 1)):
        for rest in orders(close, following):
            yield [interval, *rest]


def some_warp_within(f, g, bound):
    """For each order, a linear program shares out the time of f and of g among the pairs."""
    for path in orders(np.abs(f.levels[:, None] - g.levels) <= bound):
        of_f, of_g = np.array(path).T
        in_f = np.arange(f.levels.size)[:, None] == of_f
        in_g = np.arange(g.levels.size)[:, None] == of_g
        one, steep = np.eye(len(path)), np.exp(bound) * np.eye(len(path))
        result = linprog(
            np.zeros(2 * len(path)),
            A_ub=np.block([[one, -steep], [-steep, one]]),
            b_ub=np.zeros(2 * len(path)),
            A_eq=np.block([[in_f, 0 * in_f], [0 * in_g, in_g]]),
            b_eq=np.r_[f.lengths, g.lengths],
        )
        if result.success:
            return True
    return False


def test_agrees_with_a_search_over_every_order_of_the_jumps():
    rng = np.random.default_rng(0)
    warped = 0
    for _ in range(150):
        f = random_steps(rng, 5, 1.5)
        g = random_steps(rng, 5, 1.5)
        if rng.random() < 0.6:
            g = StepFunction.of(
                f.edges ** rng.uniform(0.4, 2),
                f.levels + rng.normal(0, 0.2, f.levels.size),
            )
        distance = skorokhod(f, g)
        assert some_warp_within(f, g, distance * 1.0001)
        assert not some_warp_within(f, g, distance * 0.9999)
        warped += distance < sup(f, g)
    assert warped > 40


@pytest.mark.parametrize("height", [0.05, 1, 1e12])
def test_a_moved_jump_costs_its_log_slope_or_its_height(height):
    f, g = StepFunction.of([0, 0.5, 1], [0, height]), StepFunction.of([0, 0.6, 1], [0, height])
    assert skorokhod(f, g) == pytest.approx(min(height, np.log(0.5 / 0.4)), rel=TOLERANCE)


def test_shrinking_plateaus_stay_apart_because_of_the_log_slope():
    f, g = (StepFunction.of([0, width, 1], [1, 0]) for width in (2.0**-20, 2.0**-21))
    assert skorokhod(f, g) == pytest.approx(np.log(2), rel=TOLERANCE)


def test_a_jump_split_in_two_costs_half_its_height_however_short_the_stair():
    f, g = StepFunction.of([0, 0.5, 1], [0, 2]), StepFunction.of([0, 0.5, 0.500001, 1], [0, 1, 2])
    assert skorokhod(f, g) == pytest.approx(1, rel=TOLERANCE)


def test_is_a_metric_below_the_sup_distance():
    rng = np.random.default_rng(1)
    for _ in range(100):
        f, g, h = (random_steps(rng, 8, 2) for _ in range(3))
        assert skorokhod(f, f) == 0
        assert 0 < skorokhod(f, g) <= sup(f, g)
        assert skorokhod(f, g) == pytest.approx(skorokhod(g, f), rel=2 * TOLERANCE)
        assert skorokhod(f, h) <= (skorokhod(f, g) + skorokhod(g, h)) * (1 + TOLERANCE)


@pytest.mark.parametrize("height", [0.3, 2, 100])
def test_the_warp_attains_the_distance(height):
    rng = np.random.default_rng(2)
    for _ in range(150):
        f, g = random_steps(rng, 12, height), random_steps(rng, 12, height)
        warp = time_warp(f, g)
        assert (warp.images[0], warp.images[-1]) == (0, 1)
        assert np.abs(np.log(np.diff(warp.images) / g.lengths)).max() == warp.log_slope
        assert sup(warp.apply(f), g) == warp.gap
        assert max(warp.gap, warp.log_slope) == pytest.approx(skorokhod(f, g), rel=3 * TOLERANCE)


def test_the_warp_is_no_steeper_than_it_must_be():
    f, g = StepFunction.of([0, 0.5, 1], [1, 10]), StepFunction.of([0, 0.6, 1], [0, 10])
    warp = time_warp(f, g)
    assert (warp.gap, warp.log_slope) == (1, pytest.approx(np.log(0.5 / 0.4)))
    assert warp.apply(f, 0.5).jumps == pytest.approx([0.55])


def test_too_many_jumps_are_refused_but_the_other_distances_remain():
    f, g = (StepFunction.from_points(np.arange(3000) + shift) for shift in (0, 1))
    with pytest.raises(ValueError, match="Compare coarser fits"):
        skorokhod(f, g)
    assert distances(f, g) == (pytest.approx(1), 1, 0, None)
