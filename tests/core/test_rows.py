"""The rows engine: several channels, a shortest segment, and one channel without the sweep."""

import pickle

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import jplse_core as jp
from benchmarks.families import NOISY, SMOOTH, channels, family
from jplse_core.solver import engines, planning
from jplse_core.solver.engines import rows
from jplse_core.solver.engines.solution import Split
from jplse_core.solver.run import stages
from tests import naive

from .checks import assert_is_tiling, assert_matches_fractions, exactly, excess, sampled_penalties


@st.composite
def problems(draw):
    """Values, weights and a shortest segment. Small integers make for many ties and runs."""
    n, count = draw(st.integers(1, 16)), draw(st.integers(1, 3))
    point = st.lists(st.integers(0, draw(st.integers(1, 6))), min_size=count, max_size=count)
    weights = st.none() | st.lists(st.integers(1, 5), min_size=n, max_size=n)
    y = draw(st.lists(point, min_size=n, max_size=n))
    return y, draw(weights), draw(st.integers(1, min(n, 4)))


@pytest.fixture
def without_sweep(monkeypatch):
    monkeypatch.setattr(engines, "_ENGINES", [engines.solve_by_rows])


@pytest.fixture(scope="module", params=["in one band", "in many"])
def banding(request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(engines, "_ENGINES", [engines.solve_by_rows])
        if request.param == "in many":
            patch.setattr(planning, "_FEW_CLUMPS", 1)
        yield


@pytest.mark.usefixtures("banding")
@settings(max_examples=150)
@given(problems(), st.sampled_from([0, 1e9]))
@example(([[1], [7], [4], [4], [1], [7]], None, 2), 0)  # lost if a trim takes effect at once
@example(([[0]] * 9 + [[5]] + [[0]] * 9 + [[1]], None, 3), 0)  # jumps inside runs
def test_spaces_match_exact_fractions(problem, offset):
    y, weights, min_size = problem
    space = jp.scale_space(np.add(y, offset), weights, min_size=min_size)
    assert_matches_fractions(space, y, weights)


@settings(max_examples=150)
@given(problems())
def test_at_a_critical_value_both_ways_give_the_fewest_jumps(problem):
    y, weights, min_size = problem
    space = jp.scale_space(y, weights, min_size=min_size)
    penalties, counts, rss = naive.exact_scale_space(y, weights, min_size)
    for penalty, count, least in zip(map(float, [*penalties, 0]), counts, rss, strict=True):
        fit = jp.fit(y, weights, penalty=penalty, min_size=min_size)
        assert (len(fit.means), fit.rss) == (count, exactly(float(least)))
        assert fit == space.at(penalty=penalty)


@pytest.mark.parametrize(("count", "min_size"), [(1, 2), (1, 7), (2, 1), (3, 3)])
@pytest.mark.parametrize("name", ["counts", "alternating"])
def test_longer_signals_match_exact_fractions(name, count, min_size):
    """These are long enough for naps and for tidying, and full of ties."""
    y = channels(name, 60, count)
    assert_matches_fractions(jp.scale_space(y, min_size=min_size), y)


@pytest.mark.filterwarnings("ignore:A spike of over")
@pytest.mark.parametrize("min_size", [1, 2])
def test_huge_costs_take_no_digits_from_small_ones(min_size):
    """With a shortest segment, the first point leaves a residual of 1e9 in every fit."""
    y = np.array(
        [[10**9, 0, 0, 1, 0, 2, 4, 3, 3, 0, 1, 1, 3], [0, 0, 3, 1, 1, 0, 0, 2, 1, 4, 4, 0, 1]]
    )
    assert_matches_fractions(jp.scale_space(y.T, min_size=min_size), y.T)


@pytest.mark.filterwarnings("ignore:A spike of over")
@pytest.mark.parametrize(("count", "min_size"), [(1, 1), (1, 5), (1, 60), (3, 1), (12, 2)])
@pytest.mark.parametrize("name", NOISY + SMOOTH)
def test_fits_are_optimal(name, count, min_size, without_sweep):
    y = channels(name, 500, count)
    weights = np.random.default_rng(1).lognormal(size=len(y)) if count != 12 else None
    space = jp.scale_space(y, weights, min_size=min_size)
    assert_is_tiling(space)
    penalties = sampled_penalties(space, 4) if len(space) > 1 else [1.0]
    for penalty, best in naive.optimal_partitions(y, penalties, weights, min_size):
        for fit in (
            space.at(penalty=penalty),
            jp.fit(y, weights, penalty=penalty, min_size=min_size),
        ):
            assert abs(excess(fit, best, y, penalty, weights)) < 1e-8 + 1e-14 * fit.rss / penalty


@pytest.mark.parametrize("name", NOISY)
def test_the_engines_agree_on_long_signals(name, monkeypatch):
    """A channel of zeros changes no cost, but it takes the rows their other way, without aims."""
    y = family(name, 6000)
    swept, joint = jp.scale_space(y), jp.scale_space(np.c_[y, 0 * y])
    monkeypatch.setattr(engines, "_ENGINES", [engines.solve_by_rows])
    for space in joint, jp.scale_space(y):
        assert_is_tiling(space)
        assert np.array_equal(space.segment_counts, swept.segment_counts)
        assert space.penalties == exactly(swept.penalties)


def test_a_ramp_has_no_critical_value_doubled():
    """Its best k segments are as equal as can be, so whole ranges of k tie at one penalty."""
    n = 3000
    counts = np.arange(1, n + 1)
    length, longer = np.divmod(n, counts)
    twelve_rss = longer * ((length + 1) ** 3 - length - 1) + (counts - longer) * (
        length**3 - length
    )
    expected = np.unique(-np.diff(twelve_rss))[::-1] / 12
    assert jp.scale_space(np.arange(n)).penalties == exactly(expected)


@pytest.mark.parametrize(("limit", "value"), [("_MOST_LINKS", 0), ("_LONG_MEMORY", 0)])
def test_halving_bands_changes_nothing(limit, value, monkeypatch):
    y, asked, solve = channels("wave", 3000, 4), [], engines.solve_by_rows
    whole = jp.scale_space(y)
    monkeypatch.setattr(rows, limit, value)
    monkeypatch.setattr(rows, "_LINKS_PER_CLUMP", 2)
    monkeypatch.setattr(rows, "_WIDE_ROW", 8)
    monkeypatch.setattr(rows, "SLICE", 1000)
    monkeypatch.setattr(
        engines, "_ENGINES", [lambda *task: asked.append(solve(*task)) or asked[-1]]
    )
    *_, halved = stages(y, threads=1)
    assert any(isinstance(answer, Split) for answer in asked)
    assert halved.penalties == exactly(whole.penalties)
    assert halved[::100] == whole[::100]


def test_the_tails_of_noiseless_peaks():
    """Their critical values span three hundred decades."""
    x = np.linspace(0, 1, 1500)
    y = np.exp(-(((x - 0.3) / 0.01) ** 2)) + np.exp(-(((x - 0.8) / 0.02) ** 2))
    for signal in y, -y:
        space = jp.scale_space(signal)
        assert_is_tiling(space)
        for index in range(0, len(space) - 2, 25):
            fit = jp.fit(signal, penalty=np.sqrt(space.penalties[index : index + 2]).prod())
            assert (len(fit.means), fit.rss) == (
                space.segment_counts[index + 1],
                exactly(space[index + 1].rss),
            )


def test_one_column_is_the_flat_signal_with_an_axis():
    y = family("blocks", 2000)
    flat, column = jp.scale_space(y), jp.scale_space(y[:, None])
    assert all(np.array_equal(one, column.to_arrays()[k]) for k, one in flat.to_arrays().items())
    assert np.array_equal(column.tiles.mean, flat.tiles.mean[:, None])
    assert np.array_equal(column[5].values, flat[5].values[:, None])
    assert np.array_equal(jp.fit(y[:, None], penalty=9).means, flat.at(penalty=9).means[:, None])


def test_each_channel_has_its_own_levels():
    y = np.array([[5, 5, 5, 5, 5, 5], [0, 0, 7, 9, 0, 0]]).T
    space = jp.scale_space(y, min_size=2)
    assert space[-1].means.tolist() == [[5, 0], [5, 8], [5, 0]]
    assert space[-1].values.shape == y.shape and space.rss[-1] == 2
    spans = zip(space.tiles.start, space.tiles.stop, strict=True)
    assert space.tiles.mean == exactly(np.array([y[a:b].mean(axis=0) for a, b in spans]))
    assert (space.total_weight, repr(space[-1])) == (6, "Fit(segments=3, rss=2)")


def test_the_shortest_segment_is_kept_with_the_space():
    space = jp.scale_space([1, 7, 4, 4, 1, 7, 0, 0], min_size=2)
    stored = jp.ScaleSpace.from_arrays(space.to_arrays(), space.values, space.weights)
    for copy in stored, pickle.loads(pickle.dumps(space)):
        assert copy.min_size == 2 and copy.rss.tolist() == space.rss.tolist() and copy.rss[-1] > 0
