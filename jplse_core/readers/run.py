"""A mass-spectrometry run, whatever its format: its scans, and what is computed from them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from jplse_core.readers.averaging import Stretch, add_means
from jplse_core.readers.errors import ReadError
from jplse_core.readers.ions import IonQuery, Mode
from jplse_core.readers.scans import (
    Peaks,
    Scan,
    alternate,
    frame_starts,
    window_name,
    with_trusted_windows,
)
from jplse_core.readers.units import SECONDS
from jplse_core.readers.wording import counted
from jplse_core.signal import Signal


class Run:
    """The scans of a run. `peaks` reads the m/z and intensities of the scans it is given.

    Attributes:
        level: The MS level of the survey scans, from which traces are computed.
        surveys: The survey scans of each mode, in order of time.
    """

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
        survey = sorted((s for s in timed if s.level == self.level), key=lambda s: s.time)
        self.polarities = sorted({scan.polarity for scan in survey}, reverse=True)
        self.surveys: dict[Mode, list[Scan]] = {}
        for polarity in self.polarities:
            same = with_trusted_windows([scan for scan in survey if scan.polarity == polarity])
            switches = alternate([scan.voltage for scan in same])
            for scan in same:
                mode = Mode(polarity, scan.voltage if switches else None)
                self.surveys.setdefault(mode, []).append(scan)

    def _checked_peaks(self, scans: Sequence[Scan]) -> Iterator[Peaks]:
        for scan, (x, y) in zip(scans, self._peaks(scans), strict=True):
            if len(x) != len(y) or not np.isfinite(x).all():
                raise ReadError(f"Spectrum {scan.number} is damaged. Convert the file again.")
            yield x, np.where(np.isinf(y), np.nan, y)

    def _mode_like(self, wanted: Mode) -> Mode:
        """The first of the run's modes that agrees with whatever `wanted` states."""
        if wanted in self.surveys:
            return wanted
        for mode in self.surveys:
            if wanted.polarity in (0, mode.polarity) and wanted.voltage in (None, mode.voltage):
                return mode
        raise ReadError(f"The file has no series of {wanted.suffix[2:] or 'timed'} scans.")

    def shown(self, mode: Mode) -> Mode:
        """A mode as names show it: the polarity goes without saying if there is but one."""
        return mode if len(self.polarities) > 1 else replace(mode, polarity=0)

    def trace(
        self, name: str, scans: Sequence[Scan], values: Sequence[float], join: np.ufunc = np.add
    ) -> Signal:
        """The scans' values against time. Those of one ion-mobility frame are joined."""
        starts = frame_starts(scans)
        times = np.array([scans[i].time for i in starts], np.float64)
        rows = np.array([scans[i].number for i in starts], np.int64)
        y = join.reduceat(np.array(values, np.float64), starts)
        notes = []
        if len(starts) < len(scans):
            how = "sums" if join is np.add else "is the highest of"
            notes.append(f"Each point {how} the ion-mobility scans that share its time.")
        elif shared := np.count_nonzero(np.diff(times) == 0):
            notes.append(
                f"The time stands still at {counted(int(shared), 'scan')}, each a point of its "
                "own. If they are drift times, convert the file again with them combined."
            )
        if (windows := len({scan.window for scan in scans})) > 1:
            notes.append(f"The scans have {windows:,} different m/z windows, which can make steps.")
        if (voltages := len({scan.voltage for scan in scans})) > 1:
            notes.append(f"The scans have {voltages:,} different voltages, which can make steps.")
        return Signal(name, times, y, "time", self.time_unit, rows=rows, notes=tuple(notes))

    def spectrum(self, name: str, scan: Scan) -> Signal:
        ((x, y),) = self._checked_peaks([scan])
        order = np.argsort(x, kind="stable")
        notes = ("The peaks were sorted by m/z.",) if (np.diff(x) < 0).any() else ()
        x_name, x_unit = ("m/z", "m/z") if scan.level else ("wavelength", "nm")
        return Signal(name, x[order], y[order], x_name, x_unit, rows=order + 1, notes=notes)

    def extracted_ion(self, query: IonQuery) -> Signal:
        """The summed intensity near an m/z, in each survey scan that could have seen it."""
        mode = self._mode_like(query.mode)
        survey, (low, high) = self.surveys[mode], query.window
        if len(self.surveys) > 1:
            query = replace(query, mode=self.shown(mode))
        sums = [float(y[(x >= low) & (x <= high)].sum()) for x, y in self._checked_peaks(survey)]
        # A peak outside the stated window shows that the statement is wrong.
        belied = {scan.window for scan, total in zip(survey, sums, strict=True) if total}
        kept = [i for i, s in enumerate(survey) if s.window in belied or s.reaches(low, high)]
        if not kept:
            windows = list(dict.fromkeys(window_name(scan.window) for scan in survey))
            raise ReadError(
                f"No scan reaches m/z {query.mz:.12g}. Choose from {', '.join(windows[:6])}."
            )
        signal = self.trace(query.name, [survey[i] for i in kept], [sums[i] for i in kept])
        notes = list(signal.notes)
        if blind := len(survey) - len(kept):
            notes.append(f"Left out: {counted(blind, 'scan')} whose m/z window excludes this ion.")
        if not any(sums):
            notes.append("No scan has a peak there. Try a wider tolerance.")
        return replace(signal, notes=tuple(notes))

    def mean_spectrum(
        self,
        start: float,
        stop: float,
        like: Signal | None = None,
        less: Sequence[tuple[float, float, float]] = (),
    ) -> Signal:
        """The mean of the survey scans from time `start` to `stop`, both included.

        Each m/z is averaged over the scans whose window covers it.

        Args:
            like: The trace on which the times were picked. Its unit and mode are used.
            less: The start, stop and share of blank stretches. Their mean spectra, times their
                shares, are subtracted, which can leave peaks below zero.
        """
        unit = like.x_unit if like else self.time_unit
        scale = SECONDS.get(unit, 1) / SECONDS.get(self.time_unit, 1)
        mode = self._mode_like(Mode.named_in(like.name) if like else Mode())

        def stretch(start: float, stop: float, factor: float) -> Stretch:
            scans = [s for s in self.surveys[mode] if start * scale <= s.time <= stop * scale]
            if not scans:
                raise ReadError(f"No MS{self.level} scan lies between {start:g} and {stop:g}.")
            return Stretch(scans, self._checked_peaks(scans), factor)

        own = stretch(start, stop, 1.0)
        blanks = [stretch(first, last, -share) for first, last, share in less if share]
        mz, y, reach = add_means([own, *blanks])
        note = f"The mean of {counted(len(own.scans), 'scan')}{self.shown(mode).suffix}"
        if blanks:
            note += f", less the blank from {counted(sum(len(b.scans) for b in blanks), 'scan')}"
        if reach:
            note += f", with peaks within {reach} of a higher one joined to it"
        name = f"Mean spectrum, {start:g} to {stop:g} {unit}"
        return Signal(name, mz, y, "m/z", "m/z", notes=(f"{note}.",))
