"""A mass-spectrometry run, whatever its format: scans, and the traces computed from them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.readers.errors import ReadError
from jplse_core.readers.ions import POLARITY_NAMES, IonQuery, polarity_in
from jplse_core.readers.units import SECONDS
from jplse_core.signal import Signal

Peaks = tuple[Floats, Floats]

# Spectra on different m/z grids are averaged in bins this wide, as a share of m/z.
BIN_WIDTH = 10e-6


@dataclass(frozen=True, slots=True)
class Scan:
    """What is kept of a spectrum once its peaks have been summed.

    `number` counts the file's spectra from 1. `time` is in the run's unit, or NaN. `level` is
    the MS level, and 0 for a spectrum of light. `polarity` is 1, -1, or 0 if not stated.
    """

    number: int
    label: str
    time: float
    level: int
    polarity: int
    size: int
    total: float
    highest: float


class Run:
    """The scans of a run. `peaks` reads the m/z and intensities of the scans it is given."""

    def __init__(
        self,
        scans: Sequence[Scan],
        time_unit: str,
        peaks: Callable[[Sequence[Scan]], Iterator[Peaks]],
    ) -> None:
        self.scans = scans
        self.time_unit = time_unit
        self._peaks = peaks
        timed = [scan for scan in scans if scan.level and np.isfinite(scan.time)]
        # A targeted run has no MS1 scans; its lowest level then stands in.
        self.level = min((scan.level for scan in timed), default=1)
        self._survey = sorted((s for s in timed if s.level == self.level), key=lambda s: s.time)
        self.polarities = sorted({scan.polarity for scan in self._survey}, reverse=True)

    def _checked_peaks(self, scans: Sequence[Scan]) -> Iterator[Peaks]:
        for scan, (x, y) in zip(scans, self._peaks(scans), strict=True):
            if len(x) != len(y) or not np.isfinite(x).all():
                raise ReadError(f"Spectrum {scan.number} is damaged. Convert the file again.")
            yield x, np.where(np.isinf(y), np.nan, y)

    def survey(self, polarity: int = 0) -> list[Scan]:
        """The MS1 scans of one polarity in order of time; 0 stands for the first polarity."""
        if polarity == 0 and 0 not in self.polarities and self.polarities:
            polarity = self.polarities[0]
        return [scan for scan in self._survey if scan.polarity == polarity]

    def trace(self, name: str, scans: Sequence[Scan], values: Sequence[float]) -> Signal:
        """One value for each scan, against time."""
        times = np.array([scan.time for scan in scans], np.float64)
        rows = np.array([scan.number for scan in scans], np.int64)
        return Signal(name, times, np.array(values, np.float64), "time", self.time_unit, rows=rows)

    def spectrum(self, name: str, scan: Scan) -> Signal:
        ((x, y),) = self._checked_peaks([scan])
        order = np.argsort(x, kind="stable")
        notes = ("The peaks were sorted by m/z.",) if (np.diff(x) < 0).any() else ()
        x_name, x_unit = ("m/z", "m/z") if scan.level else ("wavelength", "nm")
        return Signal(name, x[order], y[order], x_name, x_unit, rows=order + 1, notes=notes)

    def extracted_ion(self, query: IonQuery) -> Signal:
        """The summed intensity within an m/z window, for each MS1 scan."""
        scans = self.survey(query.polarity)
        if not scans:
            kind = POLARITY_NAMES.get(query.polarity, "timed")
            raise ReadError(f"The file has no {kind} scans to extract an ion from.")
        if len(self.polarities) > 1:
            query = replace(query, polarity=scans[0].polarity)
        low, high = query.window
        sums = [float(y[(x >= low) & (x <= high)].sum()) for x, y in self._checked_peaks(scans)]
        signal = self.trace(query.name, scans, sums)
        if any(sums):
            return signal
        return replace(signal, notes=("No scan has a peak there. Try a wider tolerance.",))

    def mean_spectrum(self, start: float, stop: float, like: Signal | None = None) -> Signal:
        """The mean of the MS1 scans from time `start` to `stop`, both included.

        If `like` is the trace on which the times were picked, its unit and polarity are used.
        """
        scale = SECONDS.get(like.x_unit, 1) / SECONDS.get(self.time_unit, 1) if like else 1
        polarity = polarity_in(like.name) if like else 0
        scans = [s for s in self.survey(polarity) if start * scale <= s.time <= stop * scale]
        if not scans:
            raise ReadError(f"No MS1 scan lies between {start:g} and {stop:g}.")
        mz, sums, binned = _sum_spectra(self._checked_peaks(scans))
        how = f", in bins of {BIN_WIDTH * 1e6:g} ppm" if binned else ""
        note = f"The mean of {len(scans):,} scans{how}."
        name = f"Mean spectrum, {start:g} to {stop:g} {like.x_unit if like else self.time_unit}"
        return Signal(name, mz, sums / len(scans), "m/z", "m/z", notes=(note,))


def _sum_spectra(spectra: Iterator[Peaks]) -> tuple[Floats, Floats, bool]:
    """Adds point by point while the spectra share a grid, and in bins once they do not."""
    mz, sums = next(spectra)
    binned = False
    for x, y in spectra:
        if not binned and np.array_equal(x, mz):
            sums = sums + y
        else:
            mz, sums = _binned(np.concatenate([mz, x]), np.concatenate([sums, y]))
            binned = True
    order = np.argsort(mz, kind="stable")
    return mz[order], sums[order], binned


def _binned(mz: Floats, intensity: Floats) -> Peaks:
    """One peak for each bin, at its centre of mass, so that the total is kept."""
    bins = np.floor(np.log(np.maximum(mz, 1e-9)) / BIN_WIDTH)
    _, which = np.unique(bins, return_inverse=True)
    weights = np.abs(intensity) + 1e-100
    centres = np.bincount(which, weights * mz) / np.bincount(which, weights)
    return centres, np.bincount(which, intensity).astype(np.float64)
