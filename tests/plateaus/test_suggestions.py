import numpy as np
import pytest

from benchmarks.suggestions import FAMILIES, blocks, correlated
from jplse_core import Signal, fit, read, scale_space
from jplse_core.examples.datasets import DATASETS
from jplse_core.preparation.channels import total_of
from jplse_core.preparation.noise import noise_sd
from jplse_core.preparation.trace import prepare
from jplse_core.preparation.transforms import choose_transform
from jplse_core.selection.residual_test import gaussian_bound, passes
from jplse_core.selection.sharp_steps import StepCounter
from jplse_core.selection.suggestions import suggest, suggestions
from jplse_core.solver.run import Budget, stages


def suggested_segments(raw):
    return scale_space(choose_transform(raw).apply(raw)).suggest().means.size


def worst_interval(residuals, weights):
    pairs = [(i, j) for j in range(len(residuals) + 1) for i in range(j)]
    return max((weights * residuals)[i:j].sum() ** 2 / weights[i:j].sum() for i, j in pairs)


@pytest.mark.parametrize(
    ("family", "draws", "least"),
    [("Gaussian noise, n = 2,048", 100, 95), ("Blocks, ratio 7", 100, 90)]
    + [(name, 10, 9) for name in FAMILIES],
)
def test_the_true_number_of_jumps_is_found(family, draws, least):
    jumps, draw = FAMILIES[family]
    found = [suggested_segments(draw(np.random.default_rng(seed))) - 1 for seed in range(draws)]
    assert found.count(jumps) >= least


@pytest.mark.parametrize(
    ("file", "channel", "counts"),
    [("agilent_Sample-1.csv", name, {9}) for name in ("Ca44", "Ca43", "Mg24", "Sr88")]
    + [("agilent_Sample-1.csv", "Ba137", range(9, 13))]
    + [("latools_long_data_file.csv", name, {65}) for name in ("Ca(44)", "Sr(88)")]
    + [("latools_long_data_file.csv", "Ca(43)", range(65, 80))]
    + [("latools_1308H_1.csv", name, {5}) for name in ("24Mg", "43Ca")]
    + [("agilent-hplc.cdf", 0, range(5, 40))]
    + [("well_log.txt", 0, range(12, 30)), ("ion_channel_raw.csv", 0, range(50, 200))],
)
def test_real_traces_get_the_segments_that_one_sees(samples, file, channel, counts):
    assert suggested_segments(read(samples / file, warn=False)[channel].y) in counts


def test_the_shipped_data_sets_open_on_their_known_steps():
    nile, glasses = (
        read(DATASETS[key].path)[DATASETS[key].signal] for key in ("nile", "la-icp-ms")
    )
    assert nile.x[scale_space(prepare(nile).values).suggest().jumps].tolist() == [1899]
    assert (
        suggested_segments(total_of(read(DATASETS["la-icp-ms"].path)).y)
        == 2 * len(glasses.spots) + 1
    )


@pytest.mark.parametrize(
    "y", [[3.0], [0, 0, 0], [0, 0, 1, 1, 0, 0], [0] * 50 + [5] + [0] * 50, blocks(500)]
)
def test_noise_free_steps_are_kept_whole(y):
    assert np.array_equal(scale_space(y).suggest().values, y)


@pytest.mark.parametrize("factor", [1e-14, 1e12])
@pytest.mark.parametrize(
    "family", ["Six sloping ablations", "Two bursts in zeros", "Blocks, ratio 2"]
)
def test_units_do_not_matter(family, factor):
    raw = FAMILIES[family][1](np.random.default_rng(1))
    one, other = (choose_transform(y).apply(y) for y in (raw, raw * factor))
    assert choose_transform(raw).name == choose_transform(raw * factor).name
    assert np.array_equal(scale_space(one).suggest().jumps, scale_space(other).suggest().jumps)


def test_smooth_peaks_are_not_cut_into_hundreds_of_stairs():
    x = np.arange(4000)
    y = sum(height * np.exp(-(((x - at) / 60) ** 2)) for at, height in ((1000, 80), (3000, 120)))
    assert suggested_segments(y + np.random.default_rng(0).normal(0, 0.01, x.size)) == 5


def test_a_spike_far_beyond_the_noise_keeps_its_segment():
    y = np.random.default_rng(0).normal(size=2000)
    y[700] = 100
    assert scale_space(y).suggest().jumps.tolist() == [700, 701]


@pytest.mark.parametrize("seed", range(10))
def test_a_jump_is_a_step_if_no_line_fits_as_well(seed):
    rng = np.random.default_rng(seed)
    y = np.arange(300) / 10 + np.repeat(rng.uniform(0, 4, 10).cumsum(), 30) + rng.normal(size=300)
    stairs = fit(y, penalty=40)
    assert np.all(np.diff(stairs.means) > 0)
    sharp = 0
    for before, at, after in zip(stairs.edges, stairs.jumps, stairs.edges[2:], strict=False):
        reach = min(at - before, after - at)
        window = y[at - reach : at + reach]
        line = np.polyval(np.polyfit(np.arange(2 * reach), window, 1), np.arange(2 * reach))
        sharp += window.reshape(2, -1).var(axis=1).mean() < np.var(window - line)
    assert 0 < sharp < stairs.jumps.size
    assert StepCounter(y).count(stairs) == sharp


def test_auto_transforms_above_a_baseline_of_zeros_and_under_a_wild_top():
    rng = np.random.default_rng(0)
    even = np.repeat([0, 100, 0, 400], 200)
    assert choose_transform(even + (even > 0) * rng.normal(0, 10, 800)).name == "sqrt"
    levels, spreads = np.repeat([[10, 1e3, 1e5], [0.1, 0.1, 0.8]], 300, axis=1)
    assert choose_transform(levels * rng.lognormal(0, spreads)).name == "log"


def test_correlated_noise_gets_a_warning_and_a_coarser_fit():
    rng = np.random.default_rng(0)
    best, *others = suggestions(scale_space(blocks() + correlated(rng, 2048, 0.9)))
    assert "correlated" in best.warning
    assert best.index < next(other.index for other in others if other.key == "noise")
    assert not suggest(scale_space(blocks() + rng.normal(size=2048))).warning


def test_the_residual_test_names_the_coarsest_fit_that_passes():
    y = blocks(120) / 3 + np.random.default_rng(2).normal(size=120)
    space, bound = scale_space(y), noise_sd(y) ** 2 * gaussian_bound(120)
    first = next(
        k for k, one in enumerate(space) if worst_interval(y - one.values, np.ones(120)) <= bound
    )
    assert first > 0
    assert [one.index for one in suggestions(space) if one.key == "residuals"] == [first]


@pytest.mark.parametrize("seed", range(20))
def test_condition_4_looks_at_every_interval(seed):
    rng = np.random.default_rng(seed)
    residuals, weights = rng.normal(size=40), rng.uniform(0.2, 3, 40)
    worst = worst_interval(residuals, weights)
    assert passes(residuals, weights, worst * 1.000001)
    assert not passes(residuals, weights, worst * 0.999999)


@pytest.mark.parametrize("n", [20, 1000])
def test_the_bound_passes_95_in_100(n):
    draws = np.random.default_rng(0).normal(size=(2000, n))
    assert 0.93 < np.mean([passes(draw, None, gaussian_bound(n)) for draw in draws]) < 0.97


def test_a_partial_space_gets_suggestions_within_it():
    y = blocks(20_000) + np.random.default_rng(0).normal(size=20_000)
    *_, partial = stages(y, budget=Budget(tiles=5))
    assert partial.floor > 0
    assert all(0 <= one.index < len(partial) for one in suggestions(partial))


@pytest.mark.parametrize(
    ("noise", "name"), [(lambda y: 3 + 0 * y, "none"), (np.sqrt, "sqrt"), (lambda y: y / 20, "log")]
)
def test_auto_goes_by_how_the_noise_grows(noise, name):
    levels = np.repeat([50.0, 400, 100, 2000], 300)
    raw = levels + noise(levels) * np.random.default_rng(0).normal(size=levels.size)
    assert choose_transform(raw).name == name


@pytest.mark.parametrize("name", ["none", "sqrt", "log"])
@pytest.mark.parametrize("raw", [[-7, -1, 0, 2, 900], [1e-9, 1, 5], [-3, -2, -1], [0, 4]])
def test_transforms_rise_and_can_be_undone(name, raw):
    transform = choose_transform(raw := np.array(raw, float), name)
    assert np.all(np.diff(transform.apply(raw)) > 0)
    assert transform.invert(transform.apply(raw)) == pytest.approx(raw)


def test_missing_samples_are_left_out_and_still_counted():
    y = np.array([np.nan, 1, 1, np.nan, 5, 5, np.nan])
    trace = prepare(Signal("a", np.array([0.0, 1, 2, 3, 4, 8, 9]), y), "none", "spacing")
    assert (trace.missing, trace.values.tolist()) == (3, [1, 1, 5, 5])
    assert trace.signal_edges(np.array([2])).tolist() == [0, 4, 7]
    assert trace.weights == pytest.approx(np.array([1, 1.5, 3, 4]) / 2.375)
    with pytest.raises(ValueError, match="holds no numbers"):
        prepare(Signal("a", np.zeros(1), y[:1]))


@pytest.mark.parametrize("seed", range(5))
def test_a_staircase_does_not_collapse(seed):
    rng = np.random.default_rng(seed)
    y = np.repeat(rng.uniform(2.5, 8, 30).cumsum(), rng.integers(12, 50, 30))
    assert 28 <= scale_space(y + rng.normal(size=y.size)).suggest().means.size <= 31


def test_crowded_steps_are_not_taken_for_correlated_noise():
    rng = np.random.default_rng(0)
    is_open = np.cumsum(rng.random((5, 20_000)) < 0.09, axis=1) % 2
    best = suggest(space := scale_space(is_open.sum(axis=0) + rng.normal(0, 0.22, 20_000)))
    true_jumps = np.flatnonzero(np.diff(is_open.sum(axis=0))) + 1
    found = np.isin(space[best.index].jumps, true_jumps)
    assert (best.name, found.mean() > 0.9, found.size > 2500) == ("Most likely", True, True)


def test_equal_weights_change_no_suggestion():
    y = correlated(np.random.default_rng(0), 2048, 0.9)
    assert scale_space(y, np.full(y.size, 100)).suggest().jumps.size == 0
