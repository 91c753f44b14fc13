from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from jplse_core import fit
from jplse_core.examples import simulations
from jplse_core.examples.draws import DrawSettings, generate, true_function
from jplse_core.theory.distances import l2, sup
from jplse_core.theory.scales import absences, scale_distance, scales
from jplse_core.theory.step_functions import StepFunction

FOUR_LEVELS = DrawSettings("four-levels", snr=3, sampling="cells")


def test_no_jumps_on_a_finer_grid_beat_the_continuous_scale_space():
    f = StepFunction.of([0, 1, 4, 6, 9], [3, 0, 2, 1])
    y, space = f.interval_means(9), scales(f, horizon=50)
    errors = [
        min(
            sum(p.size * p.var() for p in np.split(y, cuts))
            for cuts in combinations(range(1, 9), k)
        )
        for k in range(9)
    ]
    for zeta in np.geomspace(0.1, 50, 30):
        best = space.at(zeta)
        cost = best.jumps.size / zeta + l2(best, f) ** 2
        assert cost == pytest.approx(min(k / zeta + error / 9 for k, error in enumerate(errors)))


def test_a_ramp_gets_equal_stairs_at_the_known_critical_values():
    space = scales(StepFunction.from_points((np.arange(120) + 0.5) / 120), horizon=600)
    m = np.arange(1, 5)
    assert space.critical == pytest.approx(12 / (1 / m**2 - 1 / (m + 1) ** 2))
    assert space.fits[3].jumps == pytest.approx([0.25, 0.5, 0.75])


def test_the_distance_between_two_single_jumps():
    # They appear at ζ = 1 and 1/4. The fits are 2 apart between those, and 1 apart after.
    low, high = (scales(StepFunction.from_points([-h, h]), horizon=2) for h in (1, 2))
    assert scale_distance(low, high) == pytest.approx((0.75 * 2 + 1 * 1) / 2)
    assert scale_distance(low, low) == 0


def test_the_distance_agrees_with_a_fine_sum_of_single_fits():
    first, second = (generate(DrawSettings(n=32, seed=seed)).noisy for seed in (0, 1))
    gaps = [
        np.sqrt(np.mean((fit(first, gamma=1 / z).values - fit(second, gamma=1 / z).values) ** 2))
        for z in (np.arange(1000) + 0.5) / 500
    ]
    spaces = (scales(StepFunction.from_points(y), horizon=2) for y in (first, second))
    assert scale_distance(*spaces) == pytest.approx(np.mean(gaps), rel=0.01)


def test_horizons_are_checked():
    f = StepFunction.from_points([0, 1])
    with pytest.raises(ValueError, match="same horizon"):
        scale_distance(scales(f, 1), scales(f, 2))
    with pytest.raises(ValueError, match="between 0 and the horizon"):
        scales(f, 1).at(2)
    with pytest.raises(ValueError, match="positive, finite"):
        scales(f, np.inf)


def test_absences_are_jumps_that_a_coarser_fit_had():
    assert absences([set(), {2}, {1, 3}, {1, 2, 3}]) == [set(), set(), {2}, set()]


def test_each_simulated_row_is_the_draw_of_the_next_seed():
    f = true_function(FOUR_LEVELS, 1)
    rows = simulations.simulate_errors(replace(FOUR_LEVELS, n=50, seed=7), 3, 0.2, f, [l2, sup])
    noisy = generate(replace(FOUR_LEVELS, n=50, seed=9)).noisy
    estimate = StepFunction.from_fit(fit(noisy, gamma=0.2))
    assert tuple(rows[2]) == (l2(estimate, f), sup(estimate, f))


def test_the_empirical_scale_space_approaches_the_continuous_one():
    target = scales(true_function(FOUR_LEVELS, 1), horizon=4)
    small, large = (
        simulations.simulate_scales(replace(FOUR_LEVELS, n=n), 5, target).mean() for n in (32, 2048)
    )
    assert large < small / 4


def test_missing_critical_values_are_zeros_as_in_table_1():
    assert simulations.largest_penalties(np.array([0.0, 2, 3, 5]), 4) == pytest.approx(
        [9, 3.5, 0.5, 0]
    )


def test_a_band_holds_its_share_of_the_draws():
    assert simulations.band(np.arange(101.0), 0.8) == pytest.approx((10, 50, 90))
