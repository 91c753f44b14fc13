import numpy as np
import pytest

from benchmarks.plateaus import analysis_of
from jplse_core import Signal
from jplse_core.plateaus.analysis import Method
from jplse_core.plateaus.settings import FitChoice
from jplse_core.preparation.isotopes import isotope_in
from jplse_core.preparation.spikes import find_dropouts
from jplse_core.preparation.trace import prepare
from jplse_core.preparation.transforms import choose_transform
from tests.plateaus.test_defaults import counts


def noise(n, seed=0):
    return np.random.default_rng(seed).normal(size=n)


def set_aside(y, x_unit=""):
    signal = Signal("y", np.arange(y.size, dtype=float), y, x_unit=x_unit)
    return prepare(signal, spikes=True).set_aside.tolist()


@pytest.mark.parametrize("name", ["Sr88", "88Sr", "Sr(88)", "Sr88 -> 104", "spot 3: 88Sr [cps]"])
def test_an_isotope_is_known_in_any_spelling(name):
    assert isotope_in(name) == ("Sr", 88)


@pytest.mark.parametrize("name", ["V1", "S2", "Ch1", "CO2", "Time", "Xy40"])
def test_other_names_are_no_isotopes(name):
    assert isotope_in(name) is None


def test_the_total_is_fitted_but_a_given_gamma_means_the_first_channel():
    channels = {"Li7": counts([1, 2]), "Si29": counts([100, 1e5]), "Cycle": np.arange(120.0)}
    analysis = analysis_of(channels, Method())
    assert analysis.trace.signal.name == "Total counts"
    assert analysis.trace.raw.tolist() == (channels["Li7"] + channels["Si29"]).tolist()
    assert set(analysis.plateaus["channel"]) == set(channels)
    assert analysis_of(channels, Method(choice=FitChoice(gamma=1))).trace.signal.name == "Li7"


def test_channels_that_are_no_masses_are_not_summed_but_a_far_clearer_one_is_taken():
    step = np.repeat([0, 50.0], 100) + noise(200)
    for first, chosen in ((noise(200, 1), "b"), (step / 3 + noise(200, 1), "a")):
        assert analysis_of({"a": first, "b": step}, Method()).trace.signal.name == chosen


def test_spikes_of_one_or_two_points_are_found_at_any_place():
    y = np.repeat([0.0, 10], 300) + noise(600)
    y[[0, 100, 298, 400, 401, 599]] += [30, -25, 60, 40, 35, -50]
    assert set_aside(y) == [0, 100, 298, 400, 401, 599]
    assert set_aside(y, x_unit="m/z") == []


@pytest.mark.parametrize(
    "y",
    [
        noise(100_000),
        np.r_[np.zeros(50), 5, np.zeros(50)],
        counts([0.03, 1e5], 500),
        np.r_[np.zeros(99), 40, 40, 40, np.zeros(99)] + noise(201),
        counts(np.tile([1e6, 3e5, 1e5, 3e4, *[1e4] * 12], 30), 1),
    ],
    ids=["noise", "no noise", "single ions", "a brief event", "a comb of narrow events"],
)
def test_what_is_no_spike_stays(y):
    assert set_aside(y) == []


@pytest.mark.parametrize(
    ("levels", "lengths", "dropped"),
    [
        ([1e4, 0, 1e4], [50, 5, 50], 5),
        ([0, 1e3, 1e5, 1e3], [3, 50, 50, 50], 3),
        ([0, 1e4], [10, 100], 0),
        ([0, 1e3, 1e4, 0], 50, 0),
        ([2, 1e4], 50, 0),
        ([9, 0, 1e3], [1, 45, 75], 0),
    ],
)
def test_zeros_are_dropouts_unless_they_are_the_baseline(levels, lengths, dropped):
    assert np.count_nonzero(find_dropouts(counts(levels, lengths))) == dropped


@pytest.mark.parametrize("seed", range(20))
def test_constant_noise_gets_no_transform(seed):
    assert choose_transform(np.repeat(4.0 * np.arange(21), 8) + noise(168, seed)).name == "none"


def test_the_automatic_log_does_not_blow_up_a_low_background():
    raw = counts([2, 1e5], 200)
    spreads = [choose_transform(raw, name).apply(raw)[:200].std() for name in ("auto", "log")]
    assert spreads[0] < 0.15 < 0.5 < spreads[1]
