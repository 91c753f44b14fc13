"""The zones of one sample: stretches of different make-up, from a joint fit of its channels."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from jplse_core.arrays import Flags, Floats
from jplse_core.plateaus.analysis import Analysis
from jplse_core.plateaus.statistics import quotient
from jplse_core.plateaus.windows import omitted
from jplse_core.preparation.channels import is_bookkeeping, shares_rows
from jplse_core.preparation.joint import MOST_CHANNELS, scaled_channels
from jplse_core.solver import scale_space

MOST_ZONES = 4
FEWEST_POINTS = 5  # in a zone; or a tenth of the sample, if that is more
MOST_VALUES = 500_000  # points times channels, so that the answer comes at once
CLEAR_SES = 5.0  # by which a channel must differ between zones to be named
NOTABLE_FACTOR = 1.6
FLAGGED_FACTOR = 3.0  # more than a mineral's own zoning usually gives
MOST_SAMPLES = 1000  # of a file, that are searched for zones


class Zone(NamedTuple):
    start: float  # the x of its first point
    stop: float  # and of its last
    raised: list[tuple[str, float]]  # channels, with how many times their lowest zone they are


def zones_of(analysis: Analysis, plateau: int, skipped: Flags | None = None) -> list[Zone]:
    """Within the sample's window. There are none if it is of one make-up throughout."""
    signal, windows = analysis.trace.signal, analysis.windows
    points = np.arange(windows.starts[plateau], windows.stops[plateau])
    points = points[~(analysis.trace.is_set_aside if skipped is None else skipped)[points]]
    channels = [
        one
        for one in analysis.channels[:MOST_CHANNELS]
        if shares_rows(one, signal)
        and not is_bookkeeping(one)
        and 2 * np.count_nonzero(np.isfinite(one.y[points])) > points.size
    ]
    if len(channels) < 2 or points.size * len(channels) > MOST_VALUES:
        return []
    raws = np.array([one.y[points] for one in channels])
    is_whole = np.isfinite(raws).all(axis=0)
    raws, x = raws[:, is_whole], signal.x[points[is_whole]]
    if x.size < 2 * FEWEST_POINTS:
        return []
    raws /= _yield_of(raws)
    space = scale_space(scaled_channels(list(raws)), min_size=max(FEWEST_POINTS, x.size // 10))
    # A jump in pure noise gains about one for each channel, and 2 log n for its choice of place.
    by_chance = space.index_at(penalty=3 * (len(channels) + 2 * math.log(x.size)))
    few = int(np.searchsorted(space.segment_counts, MOST_ZONES, side="right")) - 1
    edges = space[min(by_chance, few)].edges.tolist()
    # Any change can be significant with enough counts, so neighbours that are much alike join.
    while len(edges) > 2:
        steps = [_factors(raws, edges[i : i + 3]).max() for i in range(len(edges) - 2)]
        if min(steps) > NOTABLE_FACTOR:
            break
        del edges[int(np.argmin(steps)) + 1]
    zones = [
        Zone(
            float(x[start]),
            float(x[stop - 1]),
            [
                (channels[i].name, float(own[i]))
                for i in np.argsort(-own)
                if own[i] > NOTABLE_FACTOR
            ],
        )
        for (start, stop), own in zip(pairwise(edges), _factors(raws, edges), strict=True)
    ]
    return zones if len(zones) > 1 else []


def zoned_channels(analysis: Analysis) -> dict[int, list[str]]:
    """For each sample, the channels that have no one ratio to the divisor, as at an inclusion."""
    samples = np.flatnonzero(analysis.windows.roles == "sample")[:MOST_SAMPLES]
    trace, edits = analysis.trace, analysis.method.settings.edits
    unused = trace.is_set_aside | omitted(trace.signal.x, edits)
    return {
        plateau: [
            name
            for zone in zones_of(analysis, plateau, unused)
            for name, factor in zone.raised
            if factor > FLAGGED_FACTOR
        ]
        for plateau in (samples.tolist() if analysis.method.settings.ratio_to else ())
    }


def _factors(raws: Floats, edges: list[int]) -> Floats:
    """Each zone's channels over those of their lowest zone, or 0 where that is within chance."""
    parts = [raws[:, start:stop] for start, stop in pairwise(edges)]
    means = np.array([part.mean(axis=1) for part in parts])
    errors = np.array([part.std(axis=1, ddof=1) / np.sqrt(part.shape[1]) for part in parts])
    lowest = means.argmin(axis=0), np.arange(len(raws))
    is_clear = means - means[lowest] > CLEAR_SES * np.hypot(errors, errors[lowest])
    # A channel that is absent from its lowest zone is compared with its own error.
    base = np.maximum(means[lowest], errors.max(axis=0))
    return np.where(is_clear & (base > 0), quotient(means, base), 0.0)


def _yield_of(raws: Floats) -> Floats:
    """How much is ablated at each point, by the steadiest of the strong channels.

    Without this, a signal that fades as the pit deepens would be cut into zones.
    """
    strong = raws[(raws > 0).all(axis=1)]
    if not strong.size:
        return np.ones(raws.shape[1])
    steadiest = strong[np.log(strong).std(axis=1).argmin()]
    width = min(FEWEST_POINTS, steadiest.size)  # smoothed, or it would lend its noise to all
    padded = np.pad(steadiest, width // 2, mode="edge")
    return np.asarray(np.convolve(padded, np.ones(width) / width, "valid") / steadiest.mean())
