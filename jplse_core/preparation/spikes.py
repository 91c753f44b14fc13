"""Finds the points that are no measurement of any level: spikes and dropouts."""

import math

import numpy as np

from jplse_core.arrays import Flags, Floats, Indices
from jplse_core.preparation import noise

WIDEST_SPIKE = 2  # points; anything longer may be a brief event
SIDE = 5  # points on each side give the level under a spike, though two of them are wild too
SURROUNDINGS = 20  # points on each side give the local noise
# Of the changes in the surroundings, this quantile is 1.44 of their SD in Gaussian noise. It
# passes over a step and two spikes, but not over a comb of narrow events.
_QUANTILE, _QUANTILE_IN_SDS = 0.85, 1.44 * math.sqrt(2)


def find_spikes(values: Floats, raw: Floats) -> Flags:
    """Brief excursions that are large enough to earn a plateau of their own, and rare."""
    n, found = values.size, np.zeros(values.size, dtype=bool)
    sd = noise.noise_sd(values) if n > 2 * SIDE + WIDEST_SPIKE else 0.0
    if not sd:
        return found
    limit = math.sqrt(2 * noise.noise_penalty(n))  # in SD: what pays for two jumps
    padded = np.pad(values, SURROUNDINGS + WIDEST_SPIKE, mode="reflect")
    # An end has no neighbour on one side, so the other side stands for it.
    edge = SURROUNDINGS + WIDEST_SPIKE
    padded[edge - SIDE : edge] = np.median(values[:SIDE])
    padded[n + edge : n + edge + SIDE] = np.median(values[-SIDE:])
    is_sudden = np.abs(np.diff(padded)) > limit * sd / 2
    one_count = noise.resolution(raw) if is_sudden.any() else 0.0
    for width in range(1, WIDEST_SPIKE + 1):
        enters, leaves = (is_sudden[edge - 1 + shift :][: n - width + 1] for shift in (0, width))
        starts = np.flatnonzero(enters & leaves)
        starts = starts[_stands_out(padded, starts + edge, width, limit, sd)]
        # In sparse counts, one ion is no spike.
        beside = raw[np.where(starts > 0, starts - 1, width)]
        starts = starts[np.abs(raw[starts] - beside) > limit * one_count]
        found[starts[:, None] + np.arange(width)] = True
    return found


def _stands_out(padded: Floats, starts: Indices, width: int, limit: float, sd: float) -> Flags:
    def around(first: int, stop: int) -> Floats:
        return np.asarray(padded[starts[:, None] + np.arange(first, stop)])

    sides = np.median([around(-SIDE, 0), around(width, width + SIDE)], axis=2)
    own = around(0, width)
    height = np.maximum(own.min(axis=1) - sides.max(axis=0), sides.min(axis=0) - own.max(axis=1))
    changes = np.abs(np.diff(around(-SURROUNDINGS, width + SURROUNDINGS)))
    local = np.maximum(np.quantile(changes, _QUANTILE, axis=1) / _QUANTILE_IN_SDS, sd)
    # Both neighbours are back at their level, as those of a narrow peak are not.
    lingers = np.abs(np.hstack((around(-1, 0), around(width, width + 1))).T - sides).max(axis=0)
    return np.asarray((height > limit * local) & (lingers < height / 4 + 2 * sd))


def find_dropouts(raw: Floats) -> Flags:
    """Exact zeros in a signal whose noise never comes near zero, unless they are its baseline."""
    is_zero = raw == 0
    rest = raw[~is_zero]
    if raw.size < SIDE or not is_zero.any() or rest.size <= raw.size / 2 or rest.min() < 0:
        return np.zeros(raw.size, dtype=bool)
    low, high = np.quantile(rest, (0.1, 0.9))
    ground = rest[rest < 2 * low]
    sd = noise.noise_sd(ground)
    # Beside a background of zeros there are single ions and washouts. A dropout is abrupt.
    beside = raw[np.convolve(is_zero, [1, 0, 1], "same").astype(bool) & ~is_zero]
    is_clear = sd > 0 and low > 2 * noise.CHANCE_SDS * sd and beside.min() > low / 2
    # Zeros at an end are a blank, unless the rest has a longer baseline and samples of its own.
    is_blank = (is_zero[0] or is_zero[-1]) and (high < 2 * low or 2 * is_zero.sum() > ground.size)
    return np.asarray(is_zero & (is_clear and not is_blank))
