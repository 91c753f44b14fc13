import numpy as np
import pytest

from benchmarks.suggestions import correlated
from jplse_core import fit, read, scale_space
from jplse_core.examples.datasets import DATASETS
from jplse_core.plateaus.analysis import Method, analyse
from jplse_core.plateaus.exports import records
from jplse_core.plateaus.jumps import bootstrap, gamma_shares
from tests.plateaus.conftest import analysis_of
from tests.plateaus.spots import CHANNELS, EDGES, FIRST_LINE, SPIKE, expected


def rows(analysis, channel):
    return [row for row in records(analysis.plateaus) if row["channel"] == channel]


def noise(n, seed=0):
    return np.random.default_rng(seed).normal(size=n)


@pytest.mark.parametrize("channel", CHANNELS)
@pytest.mark.parametrize("trims", [(0, 0), (4, 1)])
def test_every_column_follows_its_definition(analysed, channel, trims):
    table = rows(analysed(trim_start=trims[0], trim_end=trims[1], ratio_to="Ca43"), channel)
    assert [row["role"] for row in table] == ["blank", "sample"] * 3 + ["blank"]
    for plateau in (1, 3, 5):
        wanted = expected(channel, plateau, trims)
        assert {key: table[plateau][key] for key in wanted} == pytest.approx(wanted, rel=1e-9)


def test_trims_in_x_equal_those_in_samples(analysed):
    in_x, in_samples = (
        analysed(trim_start=1, trim_end=0.25, unit="x"),
        analysed(trim_start=4, trim_end=1),
    )
    assert records(in_x.plateaus) == records(in_samples.plateaus)


def test_a_blank_that_is_trimmed_away_gives_way_to_the_next():
    y = np.repeat([1.0, 50, 2, 60, 3], [20, 20, 4, 20, 20])
    table = rows(analysis_of(y, trim_start=2, trim_end=2), "a")
    assert (table[2]["n"], table[2]["mean"], table[2]["first_row"]) == (0, None, None)
    assert table[2]["flags"] == "empty"
    assert table[1]["blank"] == pytest.approx(1 + 2 * 20 / 64)


def test_short_segments_are_transitions_and_steps_pass_over_them():
    table = rows(analysis_of(np.repeat([0.0, 30, 10], [20, 3, 20]), min_length=4), "a")
    assert [row["role"] for row in table] == ["blank", "transition", "sample"]
    assert (table[1]["net"], table[2]["step"], table[2]["net"]) == (None, 10, 10)


def test_a_washout_is_ignored_and_high_ground_has_no_blank():
    stairs = analysis_of(np.repeat([0.0, 10, 0.8, 0], [30, 30, 3, 30]))
    assert stairs.windows.roles.tolist() == ["blank", "sample", "ignored", "blank"]
    high = rows(analysis_of(np.repeat([8.0, 10], 9), np.full(18, 2), ratio_to="b"), "a")
    assert [(row["net"], row["ratio"], row["flags"]) for row in high] == [
        (None, 4, "no blank"),
        (None, 5, "no blank"),
    ]


def test_samples_take_the_labels_of_their_spots():
    glasses = DATASETS["la-icp-ms"]
    analysis = analyse(read(glasses.path), "glasses", Method(glasses.signal))
    assert analysis.windows.names[analysis.windows.roles == "sample"].tolist() == [
        spot.label for spot in analysis.trace.signal.spots
    ]


def test_only_the_spike_is_masked(analysed):
    analysis = analysed(mask_spikes=True, spike_sds=6)
    (masked,) = records(analysis.masked(analysis.channels))
    assert (masked["channel"], masked["plateau"], masked["row"]) == ("Sr88", 2, SPIKE + FIRST_LINE)
    row, y = rows(analysis, "Sr88")[1], analysis.channels[2].y
    assert (row["n"], row["masked"]) == (59, 1)
    assert row["mean"] == pytest.approx((y[EDGES[1] : EDGES[2]].sum() - y[SPIKE]) / 59)


def test_flags_name_what_spoils_an_se():
    slow = correlated(np.random.default_rng(0), 400, 0.6)
    analysis = analysis_of(noise(400), noise(400) + np.linspace(0, 2, 400), slow, penalty=1e9)
    assert analysis.plateaus["flags"].tolist() == ["", "drift", "correlated"]


def test_a_drift_that_two_channels_share_does_not_flag_their_ratio():
    decay = np.linspace(200, 100, 300)
    analysis = analysis_of(
        decay + noise(300),
        3 * decay + noise(300, 1),
        150 + noise(300, 2),
        penalty=1e12,
        ratio_to="a",
    )
    assert ["ratio drift" in flags for flags in analysis.plateaus["flags"]] == [False, False, True]


def test_the_se_of_a_ratio_is_its_scatter_over_repeated_runs():
    rng, on = np.random.default_rng(0), np.tile(np.repeat([0.0, 1], 30), 400)
    source = on * rng.normal(100, 10, on.size)
    a, b = (source * k + 5 + rng.normal(size=on.size) for k in (1, 0.3))
    table = [
        row for row in rows(analysis_of(a, b, penalty=5000, ratio_to="a"), "b") if row["ratio"]
    ]
    assert len(table) == 400
    assert np.std([row["ratio"] for row in table]) == pytest.approx(
        np.mean([row["ratio_se"] for row in table]), rel=0.1
    )


def test_a_large_offset_costs_no_precision():
    (row,) = rows(analysis_of(1e9 + noise(1000) / 100, penalty=1e9), "a")
    assert row["sd"] == pytest.approx(np.std(noise(1000), ddof=1) / 100, rel=1e-4)


def test_medians_of_many_short_plateaus():
    y = noise(300)
    analysis = analysis_of(y, penalty=0.5, trim_start=0, trim_end=0)
    parts = np.split(y, analysis.fit.jumps)
    assert analysis.plateaus["median"] == pytest.approx([np.median(part) for part in parts])


def test_a_jump_that_leaves_and_returns_lives_twice():
    # The critical penalties are 9, 3.5 and 0.5, with the jumps {}, {2}, {1, 3} and {1, 2, 3}.
    shares = gamma_shares(scale_space([0, 2, 3, 5]), np.array([1, 2, 3]))
    assert shares == pytest.approx([3.5 / 9, (5.5 + 0.5) / 9, 3.5 / 9])


def test_the_bootstrap_is_seeded_and_doubts_a_weak_jump():
    y = np.repeat([0, 6, 6.55], 100) + noise(300, 3)
    first, again, other = (
        records(analysis_of(y, penalty=9, replicates=100, seed=seed).jumps) for seed in (0, 0, 1)
    )
    assert first == again != other
    strong, weak = first
    assert (strong["support"], strong["x_low"], strong["x_high"]) == (1, 100, 100)
    assert weak["support"] < 1
    assert weak["x_high"] - weak["x_low"] > 10


def test_the_intervals_cover_the_true_position():
    covered = []
    for seed in range(120):
        y = np.repeat([0.0, 1.2], 80) + noise(160, seed)
        if (chosen := fit(y, penalty=14)).jumps.size == 1:
            firm = bootstrap(y, None, chosen, 14, 60, seed)
            covered.append(firm.low[0] <= 80 <= firm.high[0])
    assert len(covered) > 100
    assert 0.88 <= np.mean(covered) < 1
