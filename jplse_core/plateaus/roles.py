"""First guesses that save an analyst clicks: roles, trims, and the channel to fit."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from jplse_core.arrays import Flags, Floats
from jplse_core.plateaus.statistics import Groups
from jplse_core.preparation import noise
from jplse_core.preparation.trace import Trace, prepare
from jplse_core.signal import Signal

SLOPE_SHARE = 0.25  # a stair this much shorter than the longer neighbour is part of a slope
BLANK_BAND = 0.25  # blanks lie in this lowest share of the range of levels
BLANK_SDS = 3.0
SETTLED_SDS = 3.0
CLEAR_SDS = 8.0
SHORTEST_TRIMMED = 12
MOST_COMPARED_SAMPLES = 5_000_000


def proposed_roles(trace: Trace, edges: NDArray[np.intp], too_short: Flags) -> NDArray[np.object_]:
    """Blank for plateaus at the baseline, ignored for short stairs, and otherwise sample."""
    lengths = np.diff(np.searchsorted(trace.kept, edges))
    groups = Groups(np.repeat(np.arange(lengths.size), lengths), lengths.size)
    levels = groups.mean(trace.values)
    scatter = np.sqrt(groups.mean((trace.values - levels[groups.owners]) ** 2))

    roles = np.full(lengths.size, "sample", dtype=object)
    roles[_is_stair(levels, lengths) | (lengths == 0)] = "ignored"
    roles[too_short] = "transition"
    rest = np.flatnonzero(roles == "sample")
    if rest.size > 1:
        roles[rest[_is_blank(trace, levels[rest], scatter[rest], lengths[rest])]] = "blank"
    return roles


def proposed_trims(trace: Trace, edges: NDArray[np.intp]) -> tuple[int, int]:
    """How many samples to trim at starts and at ends for nine plateaus in ten to have settled."""
    plateaus = np.split(trace.values, np.searchsorted(trace.kept, edges[1:-1]))
    counts = [_unsettled(values) for values in plateaus if values.size >= SHORTEST_TRIMMED]
    if not counts:
        return 0, 0
    # Now and then noise alone puts an end out of line.
    is_habit = np.count_nonzero(counts, axis=0) >= max(2, len(counts) / 4)
    start, end = np.quantile(counts, 0.9, axis=0, method="higher") * is_habit
    # Both trims together leave half of the shortest plateau that was looked at.
    room = min(values.size for values in plateaus if values.size >= SHORTEST_TRIMMED) // 2
    share = min(1.0, room / max(start + end, 1))
    return round(start * share), round(end * share)


def is_bookkeeping(channel: Signal) -> bool:
    """Whether a column counts the rows or holds a small code, such as a detector's mode."""
    y = channel.y[np.isfinite(channel.y)]
    if y.size < 20 or np.any(y != np.round(y)):
        return False
    return bool(np.all(np.diff(y) == 1) or (y.min() >= 1 and y.max() <= 3))


def clearer_channel(current: Signal, channels: Sequence[Signal]) -> str | None:
    """The channel whose steps stand out best, if they are far clearer than the current one's."""
    if len(channels) * current.y.size > MOST_COMPARED_SAMPLES or len(channels) > 300:
        return None
    scores = {channel.name: _clarity(channel) for channel in channels}
    best = max(scores, key=scores.__getitem__)
    own = scores.get(current.name, 0.0)
    return best if own < CLEAR_SDS < scores[best] and scores[best] > 4 * own else None


def _clarity(channel: Signal) -> float:
    """The distance between the quartiles in units of the noise; 0 for what is no measurement."""
    if is_bookkeeping(channel) or np.count_nonzero(np.isfinite(channel.y)) < 20:
        return 0.0
    values = prepare(channel).values
    # Smooth columns, such as a second clock, have no noise to stand out from.
    if np.mean(np.diff(np.sign(np.diff(values))) != 0) < 0.2:
        return 0.0
    sd = noise.noise_sd(values)
    return float(np.ptp(np.quantile(values, (0.25, 0.75)))) / sd if sd else 0.0


def _is_stair(levels: Floats, lengths: NDArray[np.intp]) -> Flags:
    """Short, and on the way from one neighbour's level to the other's."""
    between = (levels[1:-1] - levels[:-2]) * (levels[2:] - levels[1:-1]) > 0
    before, own, after = lengths[:-2], lengths[1:-1], lengths[2:]
    short = (own < SLOPE_SHARE * np.maximum(before, after)) & (own < np.median(lengths) / 2)
    stairs = np.zeros(levels.size, dtype=bool)
    stairs[1:-1] = between & short
    return stairs


def _is_blank(trace: Trace, levels: Floats, scatter: Floats, lengths: NDArray[np.intp]) -> Flags:
    """Low, and either within the baseline's noise or below both neighbours, as blanks drift."""
    base = np.quantile(levels, 0.05, weights=lengths, method="inverted_cdf")
    raw_base, raw_top = trace.transform.invert(np.array([base, levels.max()]))
    if abs(raw_base) > raw_top / 2:
        return np.zeros(levels.size, dtype=bool)
    padded = np.pad(levels, 1, constant_values=np.inf)
    in_valley = (levels < padded[:-2]) & (levels < padded[2:])
    in_noise = levels <= base + BLANK_SDS * scatter[np.argmax(levels == base)]
    return np.asarray(
        (levels <= base + BLANK_BAND * (levels.max() - base)) & (in_valley | in_noise)
    )


def _unsettled(values: Floats) -> tuple[int, int]:
    """The runs at both ends that stray from the line through the middle half."""
    quarter = values.size // 4
    positions = np.arange(values.size)
    middle = slice(quarter, -quarter)
    line = np.polyfit(positions[middle], values[middle], 1)
    departures = np.abs(values - np.polyval(line, positions))
    limit = SETTLED_SDS * np.sqrt(np.mean(departures[middle] ** 2))
    settled = departures <= limit + 1e-12 * np.abs(values).max()
    return min(int(settled.argmax()), quarter), min(int(settled[::-1].argmax()), quarter)
