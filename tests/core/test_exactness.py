"""The scale space and single fits, against slow references."""

from itertools import pairwise

import numba
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import jplse_core as jp
from benchmarks.families import NOISY, SMOOTH, family
from jplse_core.examples.draws import DrawSettings, generate
from jplse_core.solver import planning
from jplse_core.solver.run import stages
from tests import naive

from .checks import assert_is_tiling, assert_matches_fractions, exactly, excess, sampled_penalties

integers = st.lists(st.integers(0, 4), min_size=1, max_size=11)
weighted = st.lists(st.tuples(st.integers(-4, 4), st.integers(1, 5)), min_size=1, max_size=10)
seeded = st.builds(family, st.sampled_from(NOISY), st.integers(16, 400), st.integers(0, 999))


def test_bottom_row_of_table_1():
    _, blocks, _ = generate(DrawSettings("blocks", n=64, snr=7))
    printed = [885, 249, 159, 142, 100, 99.1, 80.2, 41.3, 38.9]
    assert [float(f"{p:.3g}") for p in jp.scale_space(blocks).penalties] == printed


def test_a_jump_can_leave_and_return():
    space = jp.scale_space([0, 2, 3, 5])
    assert space.penalties == exactly([9, 3.5, 0.5])
    assert [fit.jumps.tolist() for fit in space] == [[], [2], [1, 3], [1, 2, 3]]


@pytest.fixture(scope="module", params=["in one band", "in many"])
def banding(request):
    """Signals this short are not cut into bands unless a test asks for it."""
    with pytest.MonkeyPatch.context() as patch:
        if request.param == "in many":
            patch.setattr(planning, "_FEW_CLUMPS", 1)
        yield


@pytest.mark.usefixtures("banding")
@settings(max_examples=200)
@given(integers)
@example([2, 4, 3, 3, 4, 0, 1])  # the same critical value is reached by two roundings
@example([0, 0, 1, 1, 0, 0])
def test_integer_signals_match_exact_fractions(y):
    assert_matches_fractions(jp.scale_space(y), y)


@pytest.mark.usefixtures("banding")
@given(weighted)
def test_weighted_signals_match_exact_fractions(pairs):
    y, weights = zip(*pairs, strict=True)
    assert_matches_fractions(jp.scale_space(y, weights), y, weights)


@given(weighted)
def test_at_a_critical_value_both_ways_give_the_same_fewest_jumps(pairs):
    y, weights = zip(*pairs, strict=True)
    space = jp.scale_space(y, weights)
    penalties, counts, _ = naive.exact_scale_space(y, weights)
    for penalty, count in zip([*penalties, 0], counts, strict=True):
        gamma = float(penalty / sum(weights))
        assert space.at(gamma=gamma).means.size == count
        assert (
            jp.fit(y, weights, gamma=gamma).jumps.tolist() == space.at(gamma=gamma).jumps.tolist()
        )


@pytest.mark.parametrize("weigh", [False, True])
@pytest.mark.parametrize("name", NOISY + SMOOTH)
def test_fits_are_optimal(name, weigh):
    y = family(name, 700)
    weights = np.random.default_rng(1).lognormal(size=y.size) if weigh else None
    space = jp.scale_space(y, weights)
    assert_is_tiling(space)
    penalties = sampled_penalties(space, 8)
    for penalty, best in naive.optimal_partitions(y, penalties, weights):
        for fit in space.at(penalty=penalty), jp.fit(y, weights, penalty=penalty):
            assert abs(excess(fit, best, y, penalty, weights)) < 1e-8


@pytest.mark.parametrize("name", NOISY + SMOOTH)
def test_no_fit_is_missing(name):
    """If none beats its two neighbours at a critical value, none lies between them."""
    y = family(name, 1000, seed=2)
    space = jp.scale_space(y)
    for penalty, neighbours in zip(space.penalties, pairwise(space), strict=True):
        best = jp.fit(y, penalty=penalty)
        for fit in neighbours:
            assert abs((fit.rss - best.rss) / penalty + len(fit.means) - len(best.means)) < 1e-8


@pytest.fixture(scope="module")
def pruned_partition():
    return numba.njit(naive.pruned_partition)


@pytest.mark.parametrize("name", NOISY)
def test_long_signals_agree_with_an_independent_fit(name, pruned_partition):
    y = family(name, 100_000)
    space = jp.scale_space(y)
    assert_is_tiling(space)
    for penalty in sampled_penalties(space, 9):
        fit = space.at(penalty=penalty)
        assert np.array_equal(fit.jumps, jp.fit(y, penalty=penalty).jumps)
        assert abs(excess(fit, pruned_partition(y, penalty), y, penalty)) < 1e-7


@pytest.mark.parametrize("example_name", ["doppler", "heavisine", "bumps", "ramp"])
def test_smooth_curves_with_long_segments(example_name, pruned_partition):
    """Here most of a single fit's labels are asleep most of the time."""
    _, y, _ = generate(DrawSettings(example_name, n=8000))
    for penalty in 30_000, 1000, 30, 1:
        fit = jp.fit(y, penalty=penalty)
        assert abs(excess(fit, pruned_partition(y, penalty), y, penalty)) < 1e-7


@settings(max_examples=40)
@given(seeded)
def test_reversal(y):
    assert jp.scale_space(y[::-1]).penalties == exactly(jp.scale_space(y).penalties)


@settings(max_examples=40)
@given(seeded, st.integers(-(10**9), 10**9), st.sampled_from([-3, 5, 2.0**-40]))
def test_shift_and_scale(y, shift, scale):
    y = np.round(y * 64)  # so that the change itself rounds nothing
    space, moved = jp.scale_space(y), jp.scale_space((y + shift) * scale)
    assert moved.penalties == exactly(space.penalties * scale**2)
    assert np.array_equal(moved.segment_counts, space.segment_counts)


@settings(max_examples=40)
@given(seeded, st.integers(0, 99))
def test_weights_act_as_repeats(y, seed):
    repeats = np.random.default_rng(seed).integers(1, 4, y.size)
    space, repeated = jp.scale_space(y, repeats), jp.scale_space(np.repeat(y, repeats))
    assert space.gammas == exactly(repeated.gammas)
    middle = len(space) // 2
    assert np.repeat(space[middle].values, repeats) == pytest.approx(repeated[middle].values)


@pytest.mark.parametrize("name", ["counts", "walk"])
def test_any_number_of_threads_gives_the_same_bits(name):
    y = family(name, 20_000)
    one, *others = (list(stages(y, threads=count))[-1].to_arrays() for count in (1, 2, 5))
    for other in others:
        assert all(np.array_equal(one[key], other[key]) for key in one)
