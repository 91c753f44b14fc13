"""Channels with their own clock or rows, and the parts of stacked tables."""

import numpy as np
import pytest

Y = np.round(np.random.default_rng(3).normal(50, 9, 40), 2)


def lines(header, row, count=20):
    return header + "\n" + "".join(row(i) + "\n" for i in range(count))


def names(signals):
    return [signal.name for signal in signals]


def test_a_channel_on_its_own_clock_comes_in_the_unit_of_the_named_one(opened):
    text = lines(
        "time/s,I,MS time [min],M2",
        lambda i: f"{30 * i},{Y[i]}," + (f"{i + 0.25},{Y[-i]}" if i < 9 else ","),
    )
    signals = opened(text)
    current, mass = signals.companions("I")
    assert (current.name, mass.name, mass.x_unit) == ("I", "M2", "s")
    np.testing.assert_array_equal(mass.x, 60 * np.arange(9) + 15)
    np.testing.assert_array_equal(signals.companions("M2")[0].x, np.arange(20) / 2)
    assert names(signals.siblings("I")) == ["I"]


@pytest.mark.parametrize("labels", ["44,,,40,,", ",44,,,40,", ",,44,,,40"])
def test_labels_above_groups_of_columns_name_them(opened, labels):
    header = f"{labels}\n" + ",".join(["Time,Relative [s],Current [A]"] * 2)
    signals = opened(
        lines(header, lambda i: f"10:00:{i:02},{i},{Y[i]},10:00:{i:02},{i}.4,{Y[i + 20]}")
    )
    first, second = signals.companions("44")
    assert (first.name, second.name) == ("44 Current [A]", "40 Current [A]")
    np.testing.assert_array_equal(second.x, np.arange(20) + 0.4)
    assert not signals.account.warnings
    np.testing.assert_array_equal(signals["Current [A] #2"].y, Y[20:])


def test_times_of_labelled_groups_are_their_own_however_far_apart(opened):
    signals = opened(
        "Si;;;Al;;;\n"
        "Time[s];Depth[nm];I[c/s];Time[s];Depth[nm];I[c/s]\n"
        "1.5;;90.5;9.5;;3.5;\n20.5;;80.5;70.5;;4.5;\n300.5;;2.5;900.5;;50.5;\n"
    )
    assert [signal.x.tolist() for signal in signals] == [[1.5, 20.5, 300.5], [9.5, 70.5, 900.5]]


def test_a_labelled_channel_has_the_time_with_its_label(opened):
    header = ",".join(f"{ion} {name}" for ion in ("P", "Eu") for name in ("Y", "Time", "Analog"))
    signals = opened(lines(header, lambda i: f"{Y[i]},{i},{Y[-i]},{Y[i + 9]},{i}.5,{Y[-i - 9]}"))
    assert (signals["P Y"].x[0], signals["Eu Y"].x[0], signals["Eu Analog"].x[0]) == (0, 0.5, 0.5)


def test_interleaved_series_are_companions_but_their_zigzag_is_not(opened):
    signals = opened(lines("t,ion,counts", lambda i: f"{i // 2},{'BA'[i % 2]},{Y[i]}"))
    assert names(signals.companions("A: counts")) == ["B: counts", "A: counts"]
    assert names(signals.companions("counts")) == ["counts"]


def test_other_spots_other_tables_and_spectra_are_no_companions(opened):
    spots = opened(lines("spot,t,A,B", lambda i: f"s{i // 10},{i % 10},{Y[i]},{Y[-i]}"))
    assert names(spots.companions("s1: B")) == ["s1: A", "s1: B"]
    tables = opened("".join(lines(f"[{c}]\nt,{c}", lambda i: f"{i},{Y[i]}") for c in "AB"))
    assert len(tables) == 2
    assert names(tables.companions("A: A")) == ["A: A"]
    spectra = opened(lines("m/z,A,m/z,B", lambda i: f"{i},{Y[i]},{i}.5,{Y[-i]}"))
    assert names(spectra.companions("A")) == ["A"]


def test_stacked_spots_on_two_clocks_keep_their_lag(opened):
    text = lines("t,A,t,B", lambda i: f"{i % 10},{Y[i]},{i % 10 + 0.25 * (1 + i // 10)},{Y[-i]}")
    a, b = opened(text).companions("A")
    np.testing.assert_array_equal(b.x - a.x, np.repeat([0.25, 0.5], 10))
    np.testing.assert_array_equal(b.file_x - a.file_x, b.x - a.x)


@pytest.mark.parametrize("label", ["chr{}", "{}"])
def test_every_chromosome_is_a_spot_and_keeps_its_positions(opened, label):
    starts = [[9000], range(10, 22), [5000], range(40, 52), [7], range(300, 311), [900], [800]]
    rows = [(label.format(k), x) for k, xs in enumerate(starts, 1) for x in xs]
    signal = opened(lines("chrom,start,log2", lambda i: "{},{},{}".format(*rows[i], Y[i]), 40))[0]
    assert [spot.stop - spot.start for spot in signal.spots] == [len(xs) for xs in starts]
    assert signal.spots[2].label.endswith("3")
    assert signal.file_x.tolist() == [x for _, x in rows]
    np.testing.assert_array_equal(signal.y, Y)
    assert (np.diff(signal.x) > 0).all()


def test_a_spot_of_one_row_is_marked_where_x_runs_on(opened):
    labels = ["a"] * 9 + ["b"] + ["c"] * 10
    signal = opened(lines("spot,t,A", lambda i: f"{labels[i]},{i},{Y[i]}"))[0]
    assert [(spot.label, spot.start) for spot in signal.spots] == [("a", 0), ("b", 9), ("c", 10)]
    assert signal.file_x is None


def test_a_signal_is_in_its_file_if_its_name_finds_it(opened):
    signals = opened(lines("t,29Si,43Ca,44Ca", lambda i: f"{i},{Y[i]},{Y[-i]},{Y[i + 9]}"))
    assert all(key in signals for key in ("29Si", "si", signals[1]))
    assert not any(key in signals for key in ("30Si", "Ca", "m/z 29", 0))
