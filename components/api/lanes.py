"""Stacks the channels of a joint fit on one axis, each in a lane of height 1, the first on top."""

from typing import Any

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.preparation.trace import Trace

_FILLED = 0.86  # of a lane's height


def describe(trace: Trace) -> list[dict[str, Any]]:
    """For each lane, how its heights turn back into raw values. Empty for one channel."""
    if not trace.members:
        return []
    gains, offsets = (one.tolist() for one in _scales(trace))
    return [
        {
            "name": member.name,
            "transform": {"name": member.transform.name, "knee": member.transform.knee},
            "gain": gain / member.noise,
            "offset": offset,
            "noise": gain,
        }
        for member, gain, offset in zip(trace.members, gains, offsets, strict=True)
    ]


def stacked(trace: Trace, arrays: dict[str, Any]) -> dict[str, Any]:
    """`arrays` with `y` and `mean` as the first lane's, and the others' under `lanes_…`."""
    if not trace.members:
        return arrays
    gains, offsets = _scales(trace)
    for name in {"y", "mean"} & arrays.keys():
        heights = (arrays[name] * gains + offsets).T
        arrays = arrays | {name: heights[0], f"lanes_{name}": heights[1:].ravel()}
    return arrays


def _scales(trace: Trace) -> tuple[Floats, Floats]:
    low, high = trace.extent
    gains = _FILLED / np.where(high > low, high - low, 1.0)
    return gains, np.arange(low.size)[::-1] + 0.5 - gains * (low + high) / 2
