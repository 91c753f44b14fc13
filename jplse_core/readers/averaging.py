"""Averages spectra whose peaks do not lie at quite the same m/z from one scan to the next."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from jplse_core.arrays import Flags, Floats, Indices
from jplse_core.readers.scans import Peaks, Scan, Window, frame_starts

_PPM = 1e-6
_NARROWEST = 10 * _PPM  # as for an extracted ion, so that the two agree
_UNIT_RESOLUTION = 100 * _PPM  # a scatter beyond this is alike in Da at every m/z
_WIDEST_DA = 0.4  # keeps neighbouring nominal masses apart
_CELLS = 8  # within the reach of a peak
_STRONGEST, _ENOUGH_PEAKS = 10, 2000  # of each scan, and in all, to judge the scatter by
_PENDING_PEAKS = 2**19


@dataclass(frozen=True)
class Stretch:
    """Scans in order of time, their spectra, and the factor with which their mean is added."""

    scans: Sequence[Scan]
    spectra: Iterable[Peaks]
    factor: float


def add_means(stretches: Sequence[Stretch]) -> tuple[Floats, Floats, str]:
    """The m/z and intensities, and how far apart peaks were joined, in words, if any were."""
    scatter = _Scatter()
    terms, on_grids = [], True
    for stretch in stretches:
        sums = defaultdict[Window, _Sum](_Sum)
        for scan, peaks in zip(stretch.scans, stretch.spectra, strict=True):
            scatter.compare(sums[scan.window].last, peaks)
            sums[scan.window].add(peaks)
        frames = {
            window: len(frame_starts([scan for scan in stretch.scans if scan.window == window]))
            for window in sums
        }
        for window, total in sums.items():
            mz, y = total.peaks()
            others = (count * _covers(w, mz) for w, count in frames.items() if w != window)
            terms.append((mz, stretch.factor * y / (frames[window] + sum(others))))
            on_grids &= total.is_on_a_grid
    mz, y = (np.concatenate(arrays) for arrays in zip(*terms, strict=True))
    if not len(mz):
        return mz, y, ""
    if on_grids and all(_same_or_apart(a, b) for (a, _), (b, _) in combinations(terms, 2)):
        mz, which = np.unique(mz, return_inverse=True)
        return mz, np.bincount(which, y).astype(np.float64), ""
    positions, reach = scatter.in_reaches(mz)
    return *_pooled(mz, y, _summits(positions, np.nan_to_num(np.abs(y)))), reach


def _covers(window: Window, mz: Floats) -> Flags:
    inside = np.full(len(mz), not window)
    for low, high in window:
        inside |= (low <= mz) & (mz <= high)
    return inside


def _same_or_apart(one: Floats, other: Floats) -> bool:
    if not (len(one) and len(other)) or np.array_equal(one, other):
        return True
    return bool(one.max() < other.min() or other.max() < one.min())


def _logarithm(mz: Floats) -> Floats:
    return np.log(np.maximum(mz, 1e-9))


def _pooled(mz: Floats, y: Floats, groups: Floats | Indices) -> Peaks:
    """One peak for each group, at its centre of mass, so that the total is kept."""
    _, which = np.unique(groups, return_inverse=True)
    weights = np.nan_to_num(np.abs(y)) + 1e-100
    centres = np.bincount(which, weights * mz) / np.bincount(which, weights)
    return centres, np.bincount(which, y).astype(np.float64)


def _summits(positions: Floats, heights: Floats) -> Indices:
    """Each peak climbs to the highest place within a distance of 1, until there is none higher.

    Peaks that reach one summit are one ion. Unlike a bin, it has no edge to cut an ion in two,
    and unlike a search for gaps, it does not chain ions together through the noise between them.
    """
    cells, which = np.unique(np.floor(positions * _CELLS), return_inverse=True)
    heights = np.bincount(which, heights).astype(np.float64)
    own = np.arange(len(cells))
    best = own
    for step in range(-_CELLS, _CELLS + 1):
        other = np.clip(own + step, 0, len(cells) - 1)
        ties = (heights[other] == heights[best]) & (other < best)
        is_higher = (heights[other] > heights[best]) | ties
        best = np.where(is_higher & (np.abs(cells[other] - cells) <= _CELLS), other, best)
    while not np.array_equal(best, further := best[best]):
        best = further
    return best[which]


class _Sum:
    """Spectra added point by point while they share a grid, and then in bins of 1 ppm."""

    def __init__(self) -> None:
        self.is_on_a_grid = True
        self.last: Peaks = (np.empty(0), np.empty(0))
        self._total = self.last
        self._pending: list[Peaks] = []
        self._pending_size = 0

    def add(self, peaks: Peaks) -> None:
        self.last = mz, y = peaks
        if not len(mz):
            return
        if not len(self._total[0]):
            self._total = peaks
        elif self.is_on_a_grid and np.array_equal(mz, self._total[0]):
            self._total = mz, self._total[1] + y
        else:
            self.is_on_a_grid = False
            self._pending.append(peaks)
            self._pending_size += len(mz)
            # Waiting until as much is pending as is held keeps the time linear.
            if self._pending_size > max(_PENDING_PEAKS, len(self._total[0])):
                self.peaks()

    def peaks(self) -> Peaks:
        if self._pending:
            mz, y = (np.concatenate(a) for a in zip(self._total, *self._pending, strict=True))
            self._total = _pooled(mz, y, np.floor(_logarithm(mz) / _PPM))
            self._pending, self._pending_size = [], 0
        return self._total


class _Scatter:
    """How far the strongest ions move from one scan to the next."""

    def __init__(self) -> None:
        self._tried = 0
        self._moves: list[tuple[float, float]] = []  # in Da, and as a share of m/z

    def compare(self, before: Peaks, after: Peaks) -> None:
        if self._tried > _ENOUGH_PEAKS or not len(after[0]):
            return
        order = np.argsort(after[0], kind="stable")
        mz, y = after[0][order], after[1][order]
        for strong in np.argsort(before[1])[-_STRONGEST:]:
            own, height = before[0][strong], before[1][strong]
            at = int(np.searchsorted(mz, own))
            near = slice(max(at - 2, 0), at + 2)
            distances = np.abs(mz[near] - own)
            move, rival = np.sort(np.r_[distances, np.inf])[:2]
            is_alike = height / 3 < y[near][distances.argmin()] < 3 * height
            self._tried += 1
            if is_alike and move < min(rival / 3, _WIDEST_DA) and own > 0:
                self._moves.append((move, move / own))

    def in_reaches(self, mz: Floats) -> tuple[Floats, str]:
        """Each m/z on a scale on which one ion's peaks lie within 1, and that reach in words."""
        da = share = 0.0
        if len(self._moves) > self._tried / 2:  # else the strongest peaks are noise
            da, share = 2 * np.quantile(self._moves, 0.9, axis=0)
        if share > _UNIT_RESOLUTION:
            da = min(da, _WIDEST_DA)
            return mz / da, f"{da:.2g} Da"
        share = max(share, _NARROWEST)
        return _logarithm(mz) / share, f"{share / _PPM:.0f} ppm"
