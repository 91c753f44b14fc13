"""A pandas input keeps its index, and results print as tables."""

import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import jplse_core as jp

Y = [0.0, 0.0, 4.0, 4.0, 4.0, 1.0]


@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2026-03-28", periods=6, tz="Europe/Berlin"),
        pd.Index(list("fedcba")),
        pd.Index([7, 7, 3, 9, 9, 1]),
        pd.period_range("2020Q1", periods=6, freq="Q"),
        pd.MultiIndex.from_product([["a", "b"], [1, 2, 3]]),
    ],
)
def test_every_way_to_a_fit_keeps_the_index(index):
    y = pd.Series(Y, index)
    space = pickle.loads(pickle.dumps(jp.scale_space(y)))
    found = jp.segment(y, gamma=0.01, transform="none", spikes=False)
    for fit in jp.fit(y, penalty=0.1), space.at(gamma=0.01), space.with_segments(3), found:
        frame = fit.to_frame()
        assert list(frame)[:4] == ["start", "end", "n", "mean"]
        assert frame["start"].tolist() == index[[0, 2, 5]].tolist()
        assert frame["end"].tolist() == index[[1, 4, 5]].tolist()
        assert (frame["n"].tolist(), frame["mean"].tolist()) == ([2, 3, 1], [0, 4, 1])


def test_each_channel_has_a_column_and_an_array_has_positions():
    table = pd.DataFrame({"a": Y, "b": [1, 1, 1, 1, 1, 3]})
    frame = jp.fit(table, penalty=0.1).to_frame()
    assert frame[["mean_a", "mean_b"]].values.tolist() == [[0, 1], [4, 1], [1, 3]]
    assert len(jp.fit(table.set_axis(["a", "a"], axis=1), penalty=0.1).to_frame().columns) == 5
    plain = jp.fit(table.to_numpy(), penalty=0.1).to_frame()
    assert (plain["end"].tolist(), plain["mean_1"].tolist()) == ([1, 4, 5], [1, 1, 3])


def test_weights_in_another_order_are_refused():
    y = pd.Series(Y)
    with pytest.raises(jp.UserError, match="different indexes"):
        jp.scale_space(y, pd.Series(np.arange(1, 7))[::-1])


def test_results_print_as_tables_that_say_what_they_leave_out():
    lines = str(jp.fit(np.add(Y, 1e9), penalty=0.1)).splitlines()
    assert [line.split() for line in lines[1:4]] == [
        ["start", "end", "n", "mean"],
        ["0", "1", "2", "1000000000"],
        ["2", "4", "3", "1000000004"],
    ]
    assert "... 30 more ..." in str(jp.fit(np.arange(50), penalty=0))
    assert str(jp.scale_space([0, 2, 3, 5])).splitlines()[3].split() == "1 2 0.875 3.5 4".split()  # noqa: SIM905


def test_only_a_frame_needs_pandas_and_only_show_needs_the_web():
    code = """
import sys
sys.modules["pandas"] = None
import jplse
found = jplse.segment([0, 0, 1, 1], gamma=0.01)
assert "2 segments" in str(found)
assert not {"dash", "flask", "plotly", "waitress"} & sys.modules.keys()
found.to_frame()
"""
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert ran.stderr.endswith("to_frame() needs pandas: pip install pandas\n")
