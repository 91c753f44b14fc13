"""One trace, laid out as many instruments lay it out. It must come first, whole, unwarned."""

from datetime import datetime, timedelta

import numpy as np
import pytest

N = 60
T = np.round(0.25 + 0.5 * np.arange(N), 2)
Y = np.round(np.repeat([3.0, 1800.0, -40.0], N // 3) + np.random.default_rng(1).normal(0, 9, N), 2)
Z = np.round(np.random.default_rng(2).normal(50, 9, N), 2)
STAMPS = [datetime(2024, 3, 14, 23, 59, 40) + timedelta(seconds=i) for i in range(N)]


def rows(template, start=0, stop=N):
    return "".join(
        template.format(i=i + 1, t=T[i], y=Y[i], z=Z[i], d=STAMPS[i], back=T[::-1][i]) + "\n"
        for i in range(start, stop)
    )


def european(text):
    return text.translate(str.maketrans(".,", ",."))


PAIRS = rows("{t},{y}")
SETTINGS = "".join(f"Setting {i},{i * 1.5}\n" for i in range(25))
PEAKS = "Peak,R.Time,Area,Height\n" + "".join(
    f"{i},{i * 2.1},{900 - i},{i % 3}\n" for i in range(1, 8)
)

# name of the layout: the text, and the name that the trace should get
LAYOUTS = {
    "plain": ("t,A\n" + PAIRS, "A"),
    "no header": (PAIRS, "column 2"),
    "semicolons and decimal commas": ("Zeit;A\n" + european(rows("{t};{y}")), "A"),
    "tabs and decimal commas": (european(rows("{t}\t{y}")), "column 2"),
    "spaces and decimal commas": (european(rows("{t} {y}")), "column 2"),
    "quoted decimal commas": ("t,A\n" + european(rows('"{t}";"{y}"')).replace(";", ","), "A"),
    "quoted thousands": ("t,A\n" + rows('{t},"{y:,.2f}"'), "A"),
    "points for thousands": ("t;A\n" + european(rows("{t};{y:,.2f}")), "A"),
    "spaces for thousands": ("t;A\n" + rows("{t};{y:,.2f}").replace(",", " "), "A"),
    "a mark for each column": (
        "t;A\n" + "".join(f"{t};{european(str(y))}\n" for t, y in zip(T, Y, strict=True)),
        "A",
    ),
    "comma and tab": ("t,\tA\n" + rows("{t},\t{y}"), "A"),
    "comma and space": ("t, A\n" + rows("{t}, {y}"), "A"),
    "bars": ("| t | A |\n|---|---|\n" + rows("| {t} | {y} |"), "A"),
    "tabs that align": ("t\tA\n" + rows("{t}\t\t{y}", 0, 20) + rows("{t}\t{y}", 20), "A"),
    "a declared separator": ("sep=;\nt;A\n" + rows("{t};{y}"), "A"),
    "long exponents": (
        rows("{t:.6e}\t{y:.6e}").replace("e+", "e+0").replace("e-", "e-0"),
        "column 2",
    ),
    "Fortran exponents": (rows("  {t:.6E}  {y:.6E}").replace("E", "D"), "column 2"),
    "currency": ("t,A\n" + rows("{t},${y}").replace("$-", "-$"), "A"),
    "a unit in each cell": ("t,A\n" + rows("{t},{y} mV"), "A"),
    "typeset minus": ("t,A\n" + PAIRS.replace("-", "\u2212"), "A"),
    "a preamble of settings": (SETTINGS + "t,A\n" + PAIRS, "A"),
    "settings and no header": (SETTINGS + PAIRS, "column 2"),
    "a padded preamble": ("Run 7,,\nGain,2,\n,,\nt,A,B\n" + rows("{t},{y},{z}"), "A"),
    "a numeric preamble": ("4\n60\n0.5 1 7 9\n" + rows("{t} {y}"), "column 2"),
    "a preamble with other separators": ("a;b;c=1;d=2\n" * 9 + "\nt,A,\n" + rows("{t},{y},"), "A"),
    "markers around the data": (
        "Pixels: 60\n>>>>>Begin<<<<<\n" + rows("{t}\t{y}") + ">>>>>End<<<<<\n",
        "column 2",
    ),
    "a preamble longer than the data": (SETTINGS * 4 + "\nt,A\n" + PAIRS, "A"),
    "a footer": ("t,A\n" + PAIRS + "\n\n   Printed: 2024-03-14 10:00\n", "A"),
    "a footer of settings": ("XYDATA\n" + PAIRS + "\n[Details]\n" + SETTINGS, "column 2"),
    "comments amid the data": (
        "# t A\n" + rows("{t} {y}", 0, 9) + "# valve 2\n" + rows("{t} {y}", 9),
        "A",
    ),
    "a repeated header": ("t,A\n" + rows("{t},{y}", 0, 30) + "t,A\n" + rows("{t},{y}", 30), "A"),
    "blank lines": (("t,A\n" + PAIRS).replace("\n", "\n\n"), "A"),
    "doubled carriage returns": (("t,A\n" + PAIRS).replace("\n", "\r\r\n"), "A"),
    "bare carriage returns": (("t,A\n" + PAIRS).replace("\n", "\r"), "A"),
    "a header behind a hash": ("# made today\n#t,A\n" + PAIRS, "A"),
    "a header behind a percent sign": ("% t A\n" + rows("{t} {y}"), "A"),
    "a row of units": ("Time,A\ns,mV\n" + PAIRS, "A"),
    "units in brackets": ("Time\tA\tB\n[s]\t[cps]\t[cps]\n" + rows("{t}\t{y}\t{z}"), "A"),
    "a row of dwell times": ("Time,A,B\n,dwell=0.1,dwell=0.2\n" + rows("{t},{y},{z}"), "A"),
    "rows that describe the columns": (
        "Trace for Mass:\tA\tB\nResolution\tLow\tLow\nMass window\t10\t10\n\n"
        "Time\tIntensity\tIntensity\n[sec]\t[cps]\t[cps]\n" + rows("{t}\t{y}\t{z}"),
        "A Intensity",
    ),
    "a logger's four header rows": (
        '"TOA5","site","CR1000","7","OS","prog","1","Tab"\n'
        '"TS","RECORD","Time","A","B"\n'
        '"TS","RN","s","mV","Deg C"\n"","","Smp","Avg","Avg"\n' + rows('"{d}",{i},{t},{y},{z}'),
        "A",
    ),
    "groups over names": (
        ",Left,,Right,\nt,mean,max,mean,max\n" + rows("{t},{y},{z},{z},{z}"),
        "Left mean",
    ),
    "a name that spans lines": ('"Time\n(s)","A\n(mV)"\n' + PAIRS, "A (mV)"),
    "numeric names": ("Time,43,44\n" + rows("{t},{y},{z}"), "43"),
    "numeric names and an empty corner": (",254,280\n" + rows("{t},{y},{z}"), "254"),
    "names with spaces": (
        "  Run time   Ion current\n" + rows("  {t:8.2f}   {y:11.2f}"),
        "Ion current",
    ),
    "units apart from names": ("Time (s) A (mV)\n" + rows("{t} {y}"), "A (mV)"),
    "one name over each x and y": ("UV,,Cond,\nml,mAU,ml,mS/cm\n" + rows("{t},{y},{t}1,{z}"), "UV"),
    "a key before the names": ("PK$PEAK: m/z int.\n" + rows("  {t} {y}") + "//\n", "int."),
    "traces under comments": ("#TIC\n#t,A\n" + PAIRS + "#EIC\n#t,A\n" + rows("{t},{z}"), "TIC: A"),
    "a ruled header": ("t     A\n----  -----\n" + rows("{t}  {y}"), "A"),
    "a header with more cells": (
        "X,A,Start,Step,\nSequence,Volt,0.1,0.2\n" + rows("{t},{y},"),
        "A",
    ),
    "a header with fewer cells": ('"t" "A"\n' + rows('"{i}" {t} {y}'), "A"),
    "a header with another separator": ("t, A\n" + rows("{t}\t{y}"), "A"),
    "an index first": ("No,Time,A\n" + rows("{i},{t},{y}"), "A"),
    "an unnamed index first": (rows("{i},{t},{y}"), "column 3"),
    "a clock first": ("Clock,Elapsed (s),A\n" + rows("{d:%H:%M:%S},{t},{y}"), "A"),
    "a label first": ("Sample,t,A\n" + rows("run 1,{t},{y}"), "A"),
    "a label with digits, and tabs": ("Sample\tt\tA\n" + rows("Spot 12 345\t{t}\t{y}"), "A"),
    "flags before the time": ("mode\terror\ttime/s\tA\n" + rows("2\t0\t{t}\t{y}"), "A"),
    "time last": ("A,B,Time\n" + rows("{y},{z},{t}"), "A"),
    "a constant before the trace": ("Time,Step,A\n" + rows("{t},1,{y}"), "A"),
    "a ramp before the trace": ("Time,Stage,A\n" + rows("{t},{back},{y}"), "A"),
    "a named measurement last": ("Time,Oven,Intensity\n" + rows("{t},{z},{y}"), "Intensity"),
    "an empty first column": (",t,A\n" + rows(",{t},{y}"), "A"),
    "events in the last column": (
        "t,A,Event\n" + rows("{t},{y}", 0, 7) + rows("{t},{y},inject", 7, 8) + rows("{t},{y}", 8),
        "A",
    ),
    "settings beside the data": (
        rows("Length,60,,{t},{y},", 0, 1)
        + rows("Interval,0.5,,{t},{y},", 1, 2)
        + rows(",,,{t},{y},", 2, 4)
        + rows("Source,CH1,,{t},{y},", 4, 5)
        + rows("Scale,2,,{t},{y},", 5, 6)
        + rows(",,,{t},{y},", 6),
        "column 5",
    ),
    "a table of peaks first": (PEAKS + "\nTime,A\n" + PAIRS, "A"),
    "a table of peaks right above": (PEAKS + PAIRS, "column 2"),
    "sections": (
        "[Header]\nVersion,5\n\n[Peaks]\n" + PEAKS + "\n[Trace]\nPoints,60\nTime,A\n" + PAIRS,
        "A",
    ),
    "a well log": (
        "~Version\nVERS.  2.0 : LAS\n~Well\n"
        "STRT.M  0.25 : start\nSTEP.M  0.5 : step\n~A  DEPT  A  B\n" + rows("  {t}  {y}  {z}"),
        "A",
    ),
    "a row for each variable": (
        "time," + ",".join(map(str, T)) + "\nA," + ",".join(map(str, Y)),
        "A",
    ),
    "two bare rows": (" ".join(map(str, T)) + "\n" + " ".join(map(str, Y)), "row 2"),
    "rows under a header of positions": (
        "id,class,"
        + ",".join(map(str, T))
        + "\n"
        + "".join(f"s{k},{k % 2}," + ",".join(map(str, Y + k)) + "\n" for k in range(200)),
        "s0",
    ),
    "rows under prefixed positions": (
        "name\t"
        + "\t".join(f"mz_{t}" for t in T)
        + "\n"
        + "".join(f"s{k}\t" + "\t".join(map(str, Y + k)) + "\n" for k in range(6)),
        "s0",
    ),
    "a matrix of times by wavelengths": (
        "R.Time (min)\n,"
        + ",".join(map(str, range(200, 400, 2)))
        + "\n"
        + rows("{t}" + ",{y},{z}" * 50),
        "200",
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_trace_comes_first(opened, layout):
    text, name = LAYOUTS[layout]
    signals = opened(text)
    np.testing.assert_array_equal(signals[0].y, Y)
    np.testing.assert_array_equal(signals[0].x, T)
    assert signals[0].name == name
    assert signals.account.warnings == ()


WITHOUT_X = {
    "one column": rows("{y}"),
    "one named column": "Level, as measured\n" + rows("{y}"),
    "one column with a trailing comma": "Au,\n" + rows("{y},"),
    "one column with decimal commas": european(rows("{y:.2f}")),
    "one named column with decimal commas": "Wert\n" + european(rows("{y}")),
    "one column with thousands": "Sales\n" + rows("{y:,.2f}"),
    "one column under settings": "Rate: 100\nChannels: 1\n\n" + rows("{y}"),
    "one row": ",".join(map(str, Y)),
    "one row with spaces": " ".join(map(str, Y)) + "\n",
    "a list in brackets": str(Y.tolist()),
    "one column, then sections": "$DATA:\n0 59\n" + rows("{y}") + "$PRESETS:\n0\n0\n0\n",
    "rows after a class": "".join(
        f"{k % 2}," + ",".join(map(str, np.roll(Y, k))) + "\n" for k in range(8)
    ),
    "two noisy columns": rows("{y},{z}"),
    "labels that differ": "Name,A\n" + rows("item {i},{y}"),
    "a series wrapped over lines": "\n".join(
        " ".join(map(str, Y[i : i + 8])) for i in range(0, N, 8)
    ),
}


@pytest.mark.parametrize("layout", WITHOUT_X)
def test_points_are_numbered_where_there_is_no_x(opened, layout):
    signal = opened(WITHOUT_X[layout])[0]
    np.testing.assert_array_equal(signal.y, Y)
    np.testing.assert_array_equal(signal.x, np.arange(1, N + 1))


@pytest.mark.parametrize(
    "stamp",
    [
        "{d:%Y-%m-%d %H:%M:%S}",
        "{d:%Y-%m-%dT%H:%M:%S}.000Z",
        "{d:%Y-%m-%dT%H:%M:%S}+00:00",
        "{d:%d.%m.%Y %H:%M:%S}",
        "{d:%m/%d/%y %I:%M:%S %p}",
        "{d:%d/%m/%Y},{d:%H:%M:%S}",
        "{d:%H:%M:%S} {d:%d/%m/%Y}",
        "{d:%d-%b-%Y %H:%M:%S}",
        '"{d:%B %d, %Y %H:%M:%S}"',
        "{d:%a %b %d %H:%M:%S %Y}",
        "{d:%Y/%m/%d %H:%M:%S}:000",
    ],
)
def test_dates_become_seconds_since_1970(opened, stamp):
    signal = opened(rows(stamp + ",{y}"))[0]
    assert signal.x_is_date
    np.testing.assert_array_equal(signal.x, 1_710_460_780 + np.arange(N))
    np.testing.assert_array_equal(signal.y, Y)


@pytest.mark.parametrize(
    ("stamp", "start"),
    [("{d:%H:%M:%S}", 86_380), ("0 days 00:{i:02}:00", 60), ("00:{i:02}.5", 1.5), ("PT{i}S", 1)],
)
def test_clock_times_and_durations_become_seconds(opened, stamp, start):
    signal = opened("Time,A\n" + rows(stamp + ",{y}", 0, 59))[0]
    assert signal.x_unit == "s"
    np.testing.assert_array_equal(signal.x, start + np.arange(59) * (60 if start == 60 else 1))
