"""What the slides say in words, in the lecture's order. A claim about random draws is simulated."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from components.learn.lessons import consistency, figure_3, scale_space, table_1
from jplse_core import fit
from jplse_core import scale_space as solve
from jplse_core.examples import simulations
from jplse_core.examples.draws import DrawSettings, generate, points_on_jumps, true_function
from jplse_core.theory.distances import hausdorff, l2, sup
from jplse_core.theory.rivals import best_by_count, greedy_splits, total_variation, with_jumps
from jplse_core.theory.scales import scales
from jplse_core.theory.skorokhod import skorokhod
from jplse_core.theory.step_functions import StepFunction


def draws(count, *settings, **named):
    return [generate(DrawSettings(*settings, **named, seed=seed)) for seed in range(count)]


def usual_penalty(n):
    return 2.5 * np.log(n)


def test_four_free_segments_usually_beat_every_count_of_equal_ones():
    f = true_function(DrawSettings("four-levels", snr=2), 1)
    equal, free = [], []
    for draw in draws(40, "four-levels", 64, 2, sampling="cells"):
        cuts = (np.arange(1, count) * 64 // count for count in range(1, 17))
        equal.append([l2(with_jumps(draw.noisy, jumps).steps, f) for jumps in cuts])
        free.append([l2(best.steps, f) for best in best_by_count(draw.noisy, 15)])
    assert np.median(free, axis=0).argmin() + 1 == 4
    assert np.median(equal, axis=0).argmin() + 1 >= 10
    assert np.mean(np.array(free)[:, 3] < np.min(equal, axis=1)) > 0.8


def test_one_jump_never_wins_as_the_second_saves_more_than_the_first():
    for draw in draws(100, "four-levels", 40, 2, sampling="cells"):
        none, one, two = (best.rss for best in best_by_count(draw.noisy, 2))
        assert one - two > none - one


@pytest.mark.parametrize(("snr", "low", "high"), [(0.7, 0.85, 1), (1, 0.3, 0.7), (2, 0, 0.05)])
def test_ten_segments_turn_worse_than_six_near_a_ratio_of_one(snr, low, high):
    def is_worse(draw):
        space = solve(draw.noisy)
        six, ten = (space[int(np.abs(space.segment_counts - k).argmin())] for k in (6, 10))
        return np.sum((ten.values - draw.truth) ** 2) > np.sum((six.values - draw.truth) ** 2)

    assert low <= np.mean([is_worse(draw) for draw in draws(60, "heavisine", 200, snr)]) <= high


def test_at_2048_points_one_point_makes_most_of_figure_2s_distance():
    assert points_on_jumps(DrawSettings(n=2048)).tolist() == [2048 // 4 - 1]

    def distances(seed):
        readouts = table_1.multiples({"n": "2048", "panels": "6", "seed": str(seed)}, None).readouts
        return [float(one.value) for one in readouts[1:]]

    found = np.array([distances(seed) for seed in range(8)])
    assert (found[:, 1] < 0.2).all()
    assert found[0, 0] > 4 * found[0, 1]
    assert np.mean(found[:, 0] ** 2) > 2 * np.mean(found[:, 1] ** 2)


def test_table_1_opens_on_a_typical_draw():
    rows = simulations.simulate_penalties(DrawSettings(n=64), 300, 11)
    low, _, high = simulations.band(rows, 0.8)
    shown = rows[int(table_1.SLIDES[1].settle({})[0]["seed"])]
    assert ((low < shown) & (shown < high)).all()


def test_gamma_stays_put_and_the_band_closes_round_the_large_values():
    small, large = (simulations.simulate_penalties(DrawSettings(n=n), 20, 11) for n in (64, 2048))
    assert [small[:, 0].mean() / 64, large[:, 0].mean() / 2048] == pytest.approx([14, 14], abs=0.6)
    before, after = (rows.std(axis=0) / rows.mean(axis=0) for rows in (small, large))
    assert (after[:5] < before[:5] / 3).all()
    assert after[7] > 10 * after[0]


@pytest.mark.parametrize("level", np.arange(33, 49) / 4)
def test_nested_fits_do_not_make_greedy_splitting_safe(level):
    y = np.r_[level, figure_3.LEVELS[1:]]
    fits = list(solve(y))
    assert all(set(coarse.jumps) <= set(fine.jumps) for coarse, fine in pairwise(fits))
    *_, after_a_skip = (b for a, b in pairwise(fits) if len(b.jumps) == len(a.jumps) + 2)
    greedy = greedy_splits(y, len(after_a_skip.jumps))[-1]
    assert greedy.rss == pytest.approx(2.25 * after_a_skip.rss)


def shrinkage(example, rule, *measures):
    """The median distances to the signal at 4,096 points, and their share of those at 64."""
    signal = replace(consistency.SIGNAL, example=example)
    f, gamma = true_function(signal, consistency.GRID), consistency.RULES[rule].gamma
    small, large = (
        np.median(simulations.simulate_errors(replace(signal, n=n), 15, gamma(n), f, measures), 0)
        for n in (64, 4096)
    )
    return large, large / small


@pytest.mark.parametrize("rule", ["low", "0.25", "0.5", "0.75", "log"])
def test_with_h_and_without_every_distance_to_the_steps_falls_but_the_sup_distance(rule):
    large, share = shrinkage("four-levels", rule, sup, l2, hausdorff, skorokhod)
    assert large[0] == pytest.approx(7.5, abs=0.15)
    assert (share[1:] < 0.4).all()


def test_any_fixed_gamma_below_0_847_has_the_signal_as_its_limit():
    f = true_function(consistency.SIGNAL, 1)
    assert l2(scales(f, 1 / 0.847).fits[-1], f) < 1e-12 < l2(scales(f, 1 / 0.848).fits[-1], f)


def test_at_a_constant_penalty_the_error_stalls():
    assert shrinkage("four-levels", "1", l2)[1] > 0.6


@pytest.mark.parametrize("rule", ["0.25", "0.5", "0.75"])
def test_under_h_the_sup_distance_to_a_continuous_signal_falls(rule):
    assert shrinkage("ramp", rule, sup)[1] < 0.8


@pytest.mark.parametrize(
    ("example", "n", "low", "high"),
    [("blocks", 64, 0.9, 1.1), ("blocks", 1024, 0.85, 1.1), ("ramp", 1024, 0, 0.3)],
)
def test_the_grid_makes_the_distance_for_blocks_and_the_noise_for_the_ramp(example, n, low, high):
    settings = DrawSettings(example, n, sampling="cells")
    target = scale_space._target(replace(settings, n=2048))
    noisy = np.median(simulations.simulate_scales(settings, 10, target))
    assert low < scale_space._grid_error(settings, target) / noisy < high


def test_the_maximum_grows_like_log_n_for_gaussian_noise_and_like_a_power_for_heavy_tails():
    def median(noise, n):
        return np.median(simulations.simulate_maxima(DrawSettings(n=n, noise=noise), 40))

    for n in (256, 4096):
        assert 2 * np.log(n) < median("gaussian", n) < usual_penalty(n)
    for noise, power in (("student5", 2 / 5), ("student3", 2 / 3), ("cauchy", 2)):
        growth = np.log(median(noise, 4096) / median(noise, 256)) / np.log(16)
        assert growth == pytest.approx(power, rel=0.35)


def test_false_jumps_by_kind_of_noise():
    def counts(noise):
        signals = draws(150, "noise", 1024, noise=noise)
        return np.array([fit(one.noisy, penalty=usual_penalty(1024)).jumps.size for one in signals])

    shares = [np.mean(counts(noise) > 0) for noise in ("gaussian", "student5", "student3")]
    assert shares[0] < 0.02
    assert shares[1:] == pytest.approx([0.5, 0.9], abs=0.08)
    assert np.median(counts("cauchy")) == pytest.approx(200, rel=0.15)


def test_an_outlier_is_let_go_at_about_4_6():
    def lowest_kept(y):
        for height in np.arange(1, 7, 0.1):
            y[40] = np.delete(y, 40).mean() + height
            if fit(y, penalty=usual_penalty(64)).jumps.size:
                return height
        return np.inf

    heights = [lowest_kept(draw.noisy) for draw in draws(30, "noise", 64)]
    assert np.median(heights) == pytest.approx(4.6, abs=0.15)
    assert max(heights) < 4.7


def test_a_ramps_jumps_return_only_when_they_are_few():
    ramp = DrawSettings("ramp", 400, snr=5, sampling="cells")
    for estimate in simulations.simulate_fits(ramp, 60, gamma=5):
        assert estimate.jumps == pytest.approx([0.5], abs=0.1)
    assert np.std([one.levels.size for one in simulations.simulate_fits(ramp, 60, 0.02)]) < 1.3
    # Against stairs at a random offset, the nearest jump is a quarter of a stair away on average.
    assert simulations.simulate_shifts(ramp, 60, gamma=0.02).mean() > 0.25
    assert simulations.simulate_shifts(ramp, 60, gamma=5).mean() < 0.1


def test_total_variation_trades_false_jumps_for_height_and_the_jump_penalty_does_not():
    signals = draws(40, "plateau", 256, 2.5, sampling="cells")

    def loss_and_false_jumps(estimate):
        fits = [estimate(draw.noisy) for draw in signals]
        losses = [(signals[0].truth - u)[signals[0].truth > 0].mean() for u in fits]
        return np.median(losses), np.median(
            [StepFunction.from_points(u).jumps.size - 2 for u in fits]
        )

    loss, false = loss_and_false_jumps(lambda y: total_variation(y, 0.02))
    assert loss < 0.5 and 15 < false < 25
    loss, false = loss_and_false_jumps(lambda y: total_variation(y, 0.1))
    assert loss == pytest.approx(1.6, abs=0.2) and false < 6
    loss, false = loss_and_false_jumps(lambda y: fit(y, penalty=usual_penalty(256)).values)
    assert abs(loss) < 0.2 and false == 0
