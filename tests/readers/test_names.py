"""Names that stand far from their columns, false names, and the choice of the default."""

import numpy as np
import pytest

from tests.readers.test_layouts import PAIRS, SETTINGS, T, Y, Z, rows

TWO = rows("{t}\t{y}\t{z}")
SUMMARY = "".join(
    f"{word}\t{i}.5\t{i * 7 % 3}.25\n" for i, word in enumerate(["Mean", "SD", "RSD %"])
)

# The channels should be called A and B. Beside each text is what the header alone calls A.
NAMED = {
    "above summaries": (f"\tA\tB\n\n\t[cps]\t[cps]\n\n{SUMMARY}\nTime [s]\n\n{TWO}", "column 2"),
    "above many summaries": (f"Isotope\tA\tB\n{SUMMARY * 5}\n\nData\n\n\n{TWO}", "column 2"),
    "in a numbered list": (f"No,  Mass,  Name\n1,  4,  A\n2,  28,  B\n\n{TWO}", "column 2"),
    "in captions": (
        f"Number of answers\t3\nCaption (1)\tt\nCaption (2)\tA\nCaption (3)\tB\n{TWO}",
        "column 2",
    ),
    "in comments": (f"# Column 1: time\n# Column 2: A\n# Column 3: B\n{TWO}", "column 2"),
    "for the numbers in a header": (
        f"1    4.00    A    1.0\n2    18.00    off    1.0\n3    28.00    B    1.0\n\n"
        f"Time(s)\tChannel#1\tChannel#3\n{TWO}",
        "Channel#1",
    ),
}


@pytest.mark.parametrize("case", NAMED)
def test_names_are_found_away_from_the_header(opened, case):
    text, former = NAMED[case]
    signals = opened(text)
    assert signals.names[:2] == ("A", "B")
    np.testing.assert_array_equal([signals[0].x, signals[0].y, signals[1].y], [T, Y, Z])
    assert signals[former].name == "A"
    assert not signals.account.warnings
    assert opened(text, signals.account.used).names[:2] == ("A", "B")


@pytest.mark.parametrize(
    "preamble",
    [
        "Results of today\n",
        "Scan count\t3\n",
        "Operator:\tAda\tLab\nGain\t2.5\t3.5\n\nStart\n\n\nGo\nNow\n",
        "Step 1\tpurge\nStep 2\theat\n\n",
        '<?xml version="1.0"?>\n<Setup>\n  <Scan speed="10"/>\n</Setup>\n',
    ],
)
def test_a_preamble_gives_no_names(opened, preamble):
    signals = opened(preamble + TWO)
    assert signals.names == ("column 2", "column 3")
    np.testing.assert_array_equal(signals[0].y, Y)


def test_a_few_masses_may_be_the_header(opened):
    signals = opened("0,202,204,206\n" + rows("{t},{y},{z},{z}"))
    assert signals.names == ("202", "204", "206")
    np.testing.assert_array_equal(signals["column 2"].y, Y)
    assert "was read as names" in signals.account.warnings[0]


def test_masses_over_whole_counts_are_doubted(opened):
    signals = opened("0,202,204,206\n" + rows("{i},{z:.0f},{z:.0f},{z:.0f}"))
    assert "set the header rows to 1" in signals.account.warnings[0]
    assert not opened("0,0,0,0\n" + rows("{t},{y},{z},{z}")).account.warnings


WIDE = "Table," + ",".join(map(str, range(1, 301))) + "\n" + ("A,2.5,7" + ",0" * 298 + "\n")


@pytest.mark.parametrize("settings", [SETTINGS, SETTINGS[:99].rpartition("\n")[0] + "\n", WIDE])
@pytest.mark.parametrize("length", [3, 5, 18, 60])
def test_the_data_win_over_settings(opened, settings, length):
    signal = opened(f"{settings}\nt,Fe,Zn\n" + rows("{t},{y},{z}", 0, length))[0]
    np.testing.assert_array_equal(signal.y, Y[:length])


def test_a_long_labelled_table_is_not_taken_for_settings(opened):
    values = np.random.default_rng(0).normal(size=150).round(3)
    text = "gene,level\n" + "".join(f"g{i},{value}\n" for i, value in enumerate(values))
    np.testing.assert_array_equal(opened(f"{text}\nt,A\n{PAIRS[:60]}")[0].y, values)


@pytest.mark.parametrize(("name", "unit"), [("Flow smL/min", "smL/min"), ("counts/s", "counts/s")])
def test_a_rate_is_no_time(opened, name, unit):
    signal = opened(f"No,{name},Oven,Time\n" + rows("{i},{y},{z},{d:%H:%M:%S}"))[0]
    assert (signal.name, signal.y_unit) == (name, unit)
