"""Inputs on which sums of squares usually go wrong."""

import warnings
from fractions import Fraction

import numba
import numpy as np
import pytest

import jplse_core as jp
from benchmarks.families import channels, family
from jplse_core.solver.kernels.clumps import CLUMP
from jplse_core.solver.kernels.common import TIE
from jplse_core.solver.kernels.labels import LABEL, levels_after_jump
from tests import naive

from .checks import assert_is_tiling, assert_matches_fractions, exactly, excess, sampled_penalties

TIED = [2, 4, 3, 3, 4, 0, 1, 2, 4, 3, 3, 0]
EITHER_SIDE = [0, 1, 1, 0, 1, 2, 1, 2, 0, 10**9 + 3, 0, 0, 2, 3]  # can take the spike, at one cost


def test_a_huge_offset():
    assert_matches_fractions(jp.scale_space(np.add(TIED, 1e9)), TIED)
    y = family("blocks", 2047)
    for fit in jp.fit(y + 1e9, penalty=20), jp.scale_space(y + 1e9).at(penalty=20):
        assert np.array_equal(fit.jumps, jp.fit(y, penalty=20).jumps)
        assert fit.jumps.size == 11


@pytest.mark.parametrize("scale", [1e-100, 1e-14, 1e12, 1e100])
def test_tiny_and_huge_units(scale):
    assert_matches_fractions(jp.scale_space(np.multiply(TIED, scale)), TIED, scale=scale**2)


def test_a_huge_plateau_beside_unit_steps():
    y = [0, 1, 0, 2, 10**9, 10**9 + 1, 10**9 + 3, 10**9, 1, 0, 3, 3]
    space = jp.scale_space(y)
    assert_matches_fractions(space, y)
    means = [np.mean(y[a:b]) for a, b in zip(space.tiles.start, space.tiles.stop, strict=True)]
    assert space.tiles.mean == exactly(means)


@pytest.mark.filterwarnings("ignore:A spike of over")
@pytest.mark.parametrize("seed", range(20))
def test_a_spike_that_must_share_its_segment(seed):
    rng = np.random.default_rng(seed)
    y = rng.integers(0, 4, 12)
    y[rng.integers(12)] = 10**6
    assert_matches_fractions(jp.scale_space(y, min_size=2 + seed % 2), y)


@pytest.mark.parametrize("height", [1e3, 1e4, 1e6, 1e7, 1e9])
def test_a_spike_that_can_join_either_side_is_exact_or_warns(height):
    for seed in range(8):
        y = np.random.default_rng(seed).normal(size=11)
        y[5], y[6] = height, y[4]
        with warnings.catch_warnings(record=True, action="always") as caught:
            space = jp.scale_space(y, min_size=2)
        assert len(caught) == (height > 1e5)
        if not caught:
            assert_matches_fractions(space, y)


def test_what_rounding_hides_beside_a_huge_spike():
    """The right critical values include 91/18. Any that are found give fits of the least cost."""
    penalties, counts, rss = naive.exact_scale_space(EITHER_SIDE, min_size=2)
    assert penalties[1:] == [Fraction(91, 18), Fraction(32, 15), Fraction(1, 30)]
    with pytest.warns(RuntimeWarning, match="rounding may change") as caught:
        space = jp.scale_space(EITHER_SIDE, min_size=2)
    assert caught[0].filename == __file__
    for penalty, count, least in zip(penalties, counts, rss, strict=False):
        fit = space.at(penalty=float(penalty))
        cost = naive.exact_rss(EITHER_SIDE, [1] * 14, fit.edges) + penalty * len(fit.means)
        assert cost / (least + penalty * count) - 1 < 1e-14
    lower = np.minimum(EITHER_SIDE, 10**4)
    assert jp.scale_space(lower, min_size=2).penalties[1:] == exactly([91 / 18, 32 / 15, 1 / 30])


@pytest.mark.parametrize(
    ("y", "weights", "warns"),
    [
        (EITHER_SIDE, None, True),
        ([0] * 9 + [1e9] + [0] * 9 + [1, 1], None, True),
        (np.c_[[0, 0, 0, 1e9, 0, 0, 0], [1, 2, 4, 3, 4, 0, 1]], None, True),
        ([0, 1, 0, 1, 0, 999, 0, 1, 0], [1e-6] * 4 + [1] * 3 + [1e-6] * 2, True),
        ([0, 1, 0, 2, 1e9, 1e9 + 1, 1, 0, 3], None, False),
        ([7, 7, 7], None, False),
    ],
    ids=["counts", "sparse", "another channel", "weights", "a plateau", "constant"],
)
def test_which_signals_warn_of_rounding(y, weights, warns):
    with warnings.catch_warnings(record=True, action="always") as caught:
        jp.fit(y, weights, penalty=1, min_size=2)
    assert len(caught) == warns


@pytest.mark.parametrize(("scale", "weight"), [(1e-119, 1e-30), (1e118, 1e30)])
def test_the_extremes_of_scale_with_channels_and_a_shortest_segment(scale, weight):
    y = channels("blocks", 600, 2)
    space = jp.scale_space(y * scale, np.full(600, weight), min_size=2)
    assert space.penalties == exactly(jp.scale_space(y, min_size=2).penalties * (scale**2 * weight))


@pytest.mark.parametrize("y", [[7], [7, 7], [0.1] * 1000, [1, 2], [1, 2, 1], [1, 2, 4]])
def test_constant_and_very_short_signals(y):
    assert_matches_fractions(jp.scale_space(y), y[:3])
    assert jp.fit(y, penalty=0).values.tolist() == y


def test_long_runs_of_zeros():
    levels, lengths = [0, 3, 0, 1, 2, 0], [50_000, 1, 30_000, 2, 1, 20_000]
    assert_matches_fractions(jp.scale_space(np.repeat(levels, lengths)), levels, lengths)


def test_tails_whose_squares_underflow_still_end_in_the_data():
    y = np.exp(-(np.linspace(0, 27, 200) ** 2))
    space = jp.scale_space(y)
    assert_is_tiling(space)
    assert np.array_equal(space.at(gamma=0).values, y)
    assert np.array_equal(space.at(penalty=1e-250).jumps, jp.fit(y, penalty=1e-250).jumps)


@pytest.mark.parametrize("light", [1e-6, 1e-12, 1e-20])
@pytest.mark.parametrize("name", ["noise", "walk", "wave"])
def test_points_too_light_to_show_in_the_costs(name, light):
    """Moving a jump past such a point is a tie, and whichever fit wins it must go on."""
    y, weights = family(name, 150), np.random.default_rng(3).choice([light, 1.0], 150)
    space = jp.scale_space(y, weights)
    penalties = sampled_penalties(space, 12)[:-2]
    for penalty, best in naive.optimal_partitions(y, penalties, weights):
        for fit in space.at(penalty=penalty), jp.fit(y, weights, penalty=penalty):
            assert excess(fit, best, y, penalty, weights) < 1e-8


@pytest.mark.parametrize("lightest", [1.0, 1e-6, 1e-12])
def test_a_jump_is_not_ruled_out_by_a_slide_that_gains_only_a_tie(lightest):
    """The winner of a tie may be a little worse than the best fit, and it must be able to go on."""
    penalty, weight, height = 1e12, 1e6, 2e3
    past_window = TIE * penalty / (2 * lightest * height)  # the midpoint, if a slide gains a tie
    labels, clumps = np.zeros(1, LABEL), np.zeros(1, CLUMP)
    labels[0] = 0, 0.0, 0.0, past_window - height / 2, weight, 1 / weight, -np.inf, np.inf
    clumps[0] = lightest, 1e-9, 0.0, 1e-9
    lowest, highest = numba.njit(levels_after_jump)(
        labels, labels[0], clumps[0], 1e-9, penalty, penalty, lightest
    )
    assert lowest <= labels[0]["mean"] + height <= highest


def test_a_small_gain_beside_a_large_sum_of_squares():
    """A sawtooth's best jump cuts off its first few points, and gains little beside the rest."""
    y = (np.arange(5789) % 3).tolist()
    space = jp.scale_space(y)
    whole, cut = (naive.exact_rss(y, [1] * len(y), fit.edges) for fit in (space[0], space[1]))
    assert space.penalties[0] == pytest.approx(float(whole - cut), rel=1e-12)


def test_hundreds_of_segments_on_a_ramp():
    """Labels nap through many jumps here. The best k segments are as equal in length as can be."""
    n = 20_000
    counts = np.arange(1, n + 1)
    length, longer = np.divmod(n, counts)
    rss = (
        longer * ((length + 1) ** 3 - length - 1) + (counts - longer) * (length**3 - length)
    ) / 12
    for penalty in np.geomspace(3, 1e6, 30):
        fit = jp.fit(np.arange(n), penalty=penalty)
        assert fit.rss + penalty * fit.means.size == exactly(min(rss + penalty * counts))


def test_near_ties_on_a_long_ramp():
    """Segments of a ramp are equally long, but a jump one point off costs almost the same."""
    n, segments = 600_000, 3
    gain = lambda k: n**3 / 12 * (1 / k**2 - 1 / (k + 1) ** 2)  # noqa: E731
    fit = jp.fit(np.arange(n), penalty=(gain(segments - 1) + gain(segments)) / 2)
    assert fit.jumps.tolist() == [200_000, 400_000]
