import numpy as np
import pytest

import jplse_core as jp

Y = [0, 2, 3, 5]


@pytest.mark.parametrize(
    "y",
    [
        Y,
        tuple(Y),
        np.array(Y, np.uint8),
        np.array(Y, np.float32),
        np.array(Y, ">f8"),
        np.repeat(Y, 3).astype(float)[::3],
        np.frombuffer(np.array(Y, float).tobytes()),
    ],
    ids=["list", "tuple", "uint8", "float32", "big-endian", "strided", "read-only"],
)
def test_any_real_vector_is_taken(y):
    assert jp.scale_space(y).penalties.tolist() == pytest.approx([9, 3.5, 0.5])
    assert jp.fit(y, penalty=1).jumps.tolist() == [1, 3]


@pytest.mark.parametrize(
    ("y", "weights", "cause"),
    [
        ([], None, "empty"),
        ([1, np.nan], None, r"y\[1\] is NaN"),
        ([1, None], None, r"y\[1\] is NaN"),
        ([np.inf, 1], None, r"y\[0\] is infinite"),
        ([1j, 2], None, "complex"),
        ([[1, 2], [np.nan, 4]], None, r"y\[1, 0\] is NaN"),
        ([[], []], None, "empty"),
        ([[[1, 2], [3, 4]]], None, r"shape \(n,\) or \(n, channels\)"),
        (3.0, None, "shape"),
        ([[1, 2], [3]], None, "rows of equal length"),
        ([[0, 0], [1, 1e200]], None, "overflow"),
        ([[1, 2], [3, 4]], [[1, 1], [1, 1]], r"weights must have the shape \(n,\)"),
        (["a", "b"], None, "real numbers"),
        (np.ma.array([1, 2], mask=[0, 1]), None, "masked"),
        ([0, 1e200], None, "overflow"),
        ([-1e308, 1e308], None, "overflow"),
        ([0, 1e-200], None, "underflow"),
        ("run.csv", None, "segment"),
        (jp.Signal("a", [1, 2], [1, 2]), None, "segment"),
        ([jp.Signal("a", [1, 2], [1, 2])], None, "segment"),
        ([1, 2], 0.1, "by its name"),
        ([1, 2], [1], "length"),
        ([1, 2], [1, 0], r"positive, but weights\[1\] is 0"),
        ([1, 2], [-1, 1], "positive"),
        ([1, 2], [1, np.nan], "weights must be finite"),
        ([1, 2], [1, 1e200], "Rescale"),
    ],
)
def test_bad_input_is_refused_by_name(y, weights, cause):
    with pytest.raises(ValueError, match=cause):
        jp.scale_space(y, weights)
    with pytest.raises(ValueError, match=cause):
        jp.fit(y, weights, penalty=1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({}, "exactly one"),
        ({"gamma": 1, "penalty": 1}, "exactly one"),
        ({"gamma": -1}, "gamma must be"),
        ({"penalty": np.nan}, "penalty must be"),
        ({"penalty": "much"}, "penalty must be"),
    ],
)
def test_bad_penalties_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        jp.fit(Y, **arguments)
    with pytest.raises(ValueError, match=cause):
        jp.scale_space(Y).at(**arguments)


@pytest.mark.parametrize(
    ("min_size", "cause"),
    [(5, "only 4.*at most 4"), (0, "1 or more"), (2.5, "whole number"), (None, "whole number")],
)
def test_a_length_that_cannot_be_met_is_refused(min_size, cause):
    with pytest.raises(jp.UserError, match=cause):
        jp.scale_space(Y, min_size=min_size)
    with pytest.raises(jp.UserError, match=cause):
        jp.fit(Y, penalty=1, min_size=min_size)


def test_a_space_does_not_follow_changes_to_its_input():
    y = np.array(Y, float)
    space = jp.scale_space(y)
    y[:] = 0
    assert space[0].means.tolist() == [2.5]
