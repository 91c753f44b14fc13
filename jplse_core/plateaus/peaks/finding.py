"""Finds the peaks of a fit, and how far each one reaches."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from jplse_core.arrays import Floats, Indices
from jplse_core.fits import Fit
from jplse_core.plateaus.peaks.centroids import is_centroided
from jplse_core.plateaus.settings import Proposal
from jplse_core.preparation.noise import noise_sd
from jplse_core.preparation.trace import Trace

REACH = 3.0  # half widths, or 3.5 SD of a Gaussian: a flank goes at least so far
FAINT = 5e-4  # of the height: a tail ends where it bends by less than this, or than the noise
GAP = 10  # usual steps of x
HUMP = "taken for baseline"
BROAD = 10.0  # times as wide as the usual peak, a hump is part of the baseline


class Extent(NamedTuple):
    """The kept points `start` up to `stop`."""

    start: int
    stop: int
    width: int  # at half height
    kind: str = "sample"


def propose_peaks(trace: Trace, fit: Fit, key: str) -> Proposal:
    """Each peak as a plateau with the role of a sample, and the baseline between them."""
    if is_centroided(trace.signal):
        extents = [Extent(i, i + 1, 1) for i in np.flatnonzero(trace.raw > 0).tolist()]
    else:
        extents = find_extents(trace.x, trace.raw, fit)
    starts = {one.start: one.kind for one in extents}
    cuts = np.unique([0, *starts, *(one.stop for one in extents), trace.kept.size])
    kinds = tuple(starts.get(cut, "baseline") for cut in cuts[:-1].tolist())
    edges, none = tuple(trace.signal_edges(cuts[1:-1]).tolist()), (0,) * len(kinds)
    doubts = tuple(HUMP if kind == "hump" else "" for kind in kinds)
    return Proposal(key, "", edges, kinds, none, none, doubts)


def tops_of(fit: Fit) -> Indices:
    """The segments that are higher than both their neighbours."""
    rises = np.diff(fit.means) > 0
    return np.flatnonzero(rises[:-1] & ~rises[1:]) + 1


def find_extents(x: Floats, raw: Floats, fit: Fit) -> list[Extent]:
    """Each local maximum of the fit, out to the baseline or to the valley before the next."""
    tops = tops_of(fit)
    if not tops.size:
        return []
    ends = [0, *tops.tolist(), len(fit.means) - 1]
    floors = [a + int(fit.means[a : b + 1].argmin()) for a, b in pairwise(ends)]
    sums, sd = np.cumsum(np.append(0.0, raw - np.median(raw))), noise_sd(raw)
    valleys = [0, *(_valley(sums, *fit.edges[i : i + 2]) for i in floors[1:-1]), raw.size]
    levels = np.diff(sums[fit.edges]) / np.diff(fit.edges)
    found = []
    for i, top in enumerate(tops.tolist()):
        first, stop = fit.edges[top : top + 2].tolist()
        # Half height is taken over the higher valley, so that both flanks come down to it.
        floor = max(levels[floors[i]], levels[floors[i + 1]])
        apex, height = (first + stop - 1) // 2, max(levels[top] - floor, 0.0)
        low = (
            np.flatnonzero(levels[floors[i] : floors[i + 1] + 1] <= floor + height / 2) + floors[i]
        )
        left = fit.edges[low[low < top].max(initial=floors[i]) + 1]
        right = fit.edges[low[low > top].min(initial=floors[i + 1])]
        width, limit = int(right - left), max(FAINT * height, 0.0)
        back = _flank(-sums[valleys[i] : apex + 1][::-1], apex - left + 1, width, limit, sd)
        on = _flank(sums[apex + 1 : valleys[i + 1] + 1], right - apex, width, limit, sd)
        highest = first + int(raw[first:stop].argmax())
        ends_of_peak = between_gaps(
            x, highest, min(apex - back, highest), max(apex + on, highest) + 1
        )
        found.append((Extent(*ends_of_peak, width), height))
    return _with_humps_marked(found, raw.size)


def between_gaps(x: Floats, point: int, start: int, stop: int) -> tuple[int, int]:
    """The part of a stretch that no gap in x parts from `point`. Instruments leave out zeros."""
    near = np.diff(x[max(point - GAP, 0) : point + GAP])
    usual = np.median(near[near > 0]) if near.any() else np.inf
    gaps = start + 1 + np.flatnonzero(np.diff(x[start:stop]) > GAP * usual)
    return int(gaps[gaps <= point].max(initial=start)), int(gaps[gaps > point].min(initial=stop))


def _valley(sums: Floats, first: int, stop: int) -> int:
    """The middle of the lowest third of a segment, which is where two neighbours part."""
    width = max((stop - first) // 3, 1)
    thirds = sums[first + width : stop + 1] - sums[first : stop + 1 - width]
    return int(first + thirds.argmin() + (width + 1) // 2)


def _flank(sums: Floats, half: int, width: int, faint: float, sd: float) -> int:
    """How many points a flank has, from the running sum of those between its apex and valley."""
    room, least, stride = sums.size - 1, int(REACH * max(half, width / 2)), max(width // 2, 1)
    means = np.diff(sums[least::stride]) / stride
    # A tail bends, and a baseline, even a sloping one, does not.
    is_tail = np.diff(means, 2) > max(faint, 2 * sd * np.sqrt(6 / stride))
    tail = int(np.argmin(np.append(is_tail, False)))
    reach = least + (tail + 1) * stride if tail else least
    return room if reach + stride > room else reach


def _with_humps_marked(found: list[tuple[Extent, float]], points: int) -> list[Extent]:
    widths, heights = np.array([(extent.width, height) for extent, height in found]).T
    # By height over width, as a hump of the baseline may well be the tallest thing.
    usual = np.quantile(widths, 0.5, weights=heights / widths + 1e-300, method="inverted_cdf")
    widest = max(BROAD * usual, points / BROAD / 2)
    return [one._replace(kind="hump") if one.width > widest else one for one, _ in found]
