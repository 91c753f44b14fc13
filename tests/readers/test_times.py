"""Dates and times that could be read wrongly without a word."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

MIDNIGHT = datetime(2023, 10, 29, tzinfo=UTC)


def table(stamps, header="time,v"):
    return header + "\n" + "".join(f"{stamp},{i * 7 % 5}.5\n" for i, stamp in enumerate(stamps))


@pytest.mark.parametrize(
    ("summer", "winter", "hours"),
    [(" CEST", " CET", 2), ("+02:00", "+01:00", 2), (" BST", " GMT", 1), (" CDT", " CST", -5),
     (" GMT+2", " GMT+1", 2)],
)  # fmt: skip
def test_the_hour_that_repeats_in_autumn_is_told_apart_by_its_zone(opened, summer, winter, hours):
    moments = [MIDNIGHT + timedelta(minutes=20 * i) for i in range(12)]
    stamps = [
        f"{moment + timedelta(hours=hours - (i >= 6)):%Y-%m-%d %H:%M}{winter if i >= 6 else summer}"
        for i, moment in enumerate(moments)
    ]
    signal = opened(table(stamps))[0]
    assert signal.x.tolist() == [moment.timestamp() for moment in moments]
    assert signal.utc_offset == 3600 * hours
    assert signal.notes == (f"The axis is in UTC. The file's own times start at UTC{hours:+}.",)


@pytest.mark.parametrize("zone", ["", " IST", " CET"])
def test_without_an_offset_or_a_change_of_zone_x_is_the_files_own_clock(opened, zone):
    signal = opened(table(f"2023-10-29 00:0{i}{zone}" for i in range(6)))[0]
    assert (signal.x[0], signal.utc_offset) == (MIDNIGHT.timestamp(), None)


def test_a_change_between_unknown_zones_is_doubted(opened):
    signals = opened(table(f"2023-10-29 00:0{i} {'XDT' if i < 3 else 'XST'}" for i in range(6)))
    assert "zones XDT and XST" in signals.account.warnings[0]


@pytest.mark.parametrize("flag", ["p", " r", "*", " (prelim.)", " [e]"])
def test_flagged_dates_are_dates(opened, flag):
    signal = opened(table(f"Jan-{10 + i}{flag * (i > 7)}" for i in range(12)))[0]
    assert signal.x.tolist() == [
        datetime(2010 + i, 1, 1, tzinfo=UTC).timestamp() for i in range(12)
    ]


@pytest.mark.parametrize(("unit", "x_unit"), [("us", "us"), ("ms", "ms"), ("s", "date")])
def test_a_stated_unit_wins_over_the_look_of_unix_time(opened, unit, x_unit):
    signal = opened(table(range(1_600_000_000, 1_600_000_009), f"time ({unit}),v"))[0]
    assert (signal.x[0], signal.x_unit) == (1_600_000_000, x_unit)


def test_a_day_that_does_not_exist_is_not_rolled_over(opened):
    signal = opened(table(f"{day}.02.2023" for day in range(22, 30)))[0]
    assert "x is missing in row 9" in signal.notes[0]
    np.testing.assert_array_equal(np.diff(signal.x), 86_400)


@pytest.mark.parametrize("half", ["\u202fAM", " a.m.", " a. m."])
def test_am_is_spelled_in_several_ways(opened, half):
    signal = opened(table(f"10/29/2023 12:0{i}:00{half}" for i in range(6)))[0]
    assert signal.x[0] == MIDNIGHT.timestamp()


@pytest.mark.parametrize(
    ("heading", "stamps", "first", "step"),
    [
        ("time", "00:10 00:11 00:12 00:13 00:14", 600, 60),
        ("time (hh:mm:ss)", "00:10 00:11 00:12 00:13 00:14", 600, 60),
        ("time", "00:10 00:10:30 00:11 00:11:30 00:12", 600, 30),
        ("time (mm:ss)", "00:10 00:11 00:12 00:13 00:14", 10, 1),
        ("time", "0:10 0:10.5 0:11 0:11.5 0:12", 10, 0.5),
        ("time", "59:57 59:58 59:59 1:00:00 1:00:01", 3597, 1),
    ],
)
def test_two_numbers_are_hours_and_minutes_unless_the_file_shows_otherwise(
    opened, heading, stamps, first, step
):
    signal = opened(table(stamps.split(), f"{heading},v"))[0]
    assert signal.x.tolist() == [first + step * i for i in range(5)]
