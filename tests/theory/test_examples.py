import numpy as np
import pytest
from scipy.integrate import quad

from jplse_core import scale_space
from jplse_core.examples.draws import (
    DRAWN,
    EXAMPLES,
    NOISES,
    SAMPLINGS,
    DrawSettings,
    decode_drawing,
    encode_drawing,
    generate,
    points_on_jumps,
    true_function,
)


def test_blocks_at_64_points_gives_the_bottom_row_of_table_1():
    penalties = scale_space(generate(DrawSettings("blocks", n=64, snr=7)).truth).penalties
    assert [float(f"{p:.3g}") for p in penalties] == [
        885,
        249,
        159,
        142,
        100,
        99.1,
        80.2,
        41.3,
        38.9,
    ]


@pytest.mark.parametrize("n", [2, 7, 64, 100])
def test_interval_means_of_steps_are_exact(n):
    steps = EXAMPLES["blocks"].shape.steps
    parts = np.repeat(steps.levels, np.rint(100 * n * steps.lengths).astype(int)).reshape(n, 100)
    means = steps.interval_means(n)
    assert means == pytest.approx(parts.mean(axis=1), abs=1e-12)
    level = np.ptp(parts, axis=1) == 0
    assert list(means[level]) == list(parts[level, 0])


@pytest.mark.parametrize("name", ["bumps", "heavisine", "doppler", "ramp"])
def test_interval_means_of_curves_are_their_integrals(name):
    shape = EXAMPLES[name].shape
    area, _ = quad(lambda t: shape.curve(np.array(t)) + shape.steps(t), 0.2, 0.35, points=[0.3])
    assert shape.interval_means(20)[4:7].mean() == pytest.approx(area / 0.15, rel=1e-5)


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_truth_has_the_asked_spread(name):
    for sampling in SAMPLINGS:
        truth = generate(DrawSettings(name, n=8192, snr=3, sampling=sampling)).truth
        assert truth.std() == pytest.approx(0 if name == "noise" else 3, rel=2e-3)


@pytest.mark.parametrize("sampling", SAMPLINGS)
@pytest.mark.parametrize("n", [100, 2047, 2048])
def test_points_on_jumps_are_those_between_two_levels(sampling, n):
    settings = DrawSettings(n=n, sampling=sampling)
    truth, levels = generate(settings).truth, settings.shape.steps(np.arange(n + 1) / n)
    truth = truth * levels.max() / truth.max()
    off_level = ~np.isclose(truth, levels[:-1]) & ~np.isclose(truth, levels[1:])
    assert points_on_jumps(settings).tolist() == np.flatnonzero(off_level).tolist()
    assert not (sampling == "sharp" and off_level.any())


def test_interval_means_come_from_the_same_function_at_every_n():
    settings = DrawSettings("blocks", n=10, sampling="cells")
    assert generate(settings).truth == pytest.approx(true_function(settings, 1).interval_means(10))


@pytest.mark.parametrize("noise", sorted(set(NOISES) - {"cauchy", "outliers"}))
def test_noise_has_unit_variance_and_follows_the_seed(noise):
    first, again, other = (
        generate(DrawSettings("noise", n=100_000, noise=noise, seed=seed)).noisy
        for seed in (1, 1, 2)
    )
    assert first.std() == pytest.approx(1, abs=0.06)
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize("intervals", [2, 3, 4, 256])
def test_a_drawing_survives_its_link(intervals):
    heights = np.linspace(0, 1, intervals)
    settings = DrawSettings(DRAWN, n=intervals, snr=0.1 + 0.2, drawing=encode_drawing(heights))
    assert DrawSettings.from_query(settings.to_query()) == settings
    assert decode_drawing(settings.drawing) == pytest.approx(heights, abs=0.51 / 255)
    assert np.corrcoef(generate(settings).truth, heights)[0, 1] > 0.999


@pytest.mark.parametrize(
    "query",
    [
        *({"n": n} for n in ("1", "1000001", "2.5", "many", [], 10**400)),
        *({"snr": snr} for snr in ("0", "nan", "inf", True)),
        {"seed": "-1"},
        {"example": "other"},
        {"noise": ["gaussian"]},
        {"sampling": "other"},
        *({"example": DRAWN, "drawing": text} for text in ("", "AAAAA", "AA+A", "A" * 344, 7)),
    ],
)
def test_bad_settings_are_refused_with_the_remedy(query):
    with pytest.raises(ValueError, match=r"must be a|Choose one of|redraw"):
        DrawSettings.from_query(query)
