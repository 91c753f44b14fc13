"""What is kept of one file's analysis: its tables without its data."""

from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from jplse_core.arrays import Floats, Indices
from jplse_core.errors import UserError
from jplse_core.plateaus.analysis import Analysis
from jplse_core.plateaus.table import ResultTable, x_column
from jplse_core.plateaus.zones import zoned_channels
from jplse_core.preparation.channels import is_bookkeeping
from jplse_core.readers.units import SECONDS


@dataclass(frozen=True, eq=False)
class Timing:
    """Where a file's plateaus lie in x, and what places them in a batch's time."""

    stamp: str  # when the file was measured, as it spells that; or empty
    plateaus: Floats  # the first and the last x of each
    windows: Floats
    seconds_per_x: float
    x_is_date: bool
    samples: int

    @classmethod
    def of(cls, analysis: Analysis, stamp: str) -> Self:
        signal, windows = analysis.trace.signal, analysis.windows
        whole = np.column_stack([windows.edges[:-1], windows.edges[1:] - 1])
        trimmed = np.column_stack([windows.starts, windows.stops - 1])
        trimmed = np.where((windows.starts < windows.stops)[:, None], trimmed, whole)
        seconds = SECONDS.get(signal.x_unit, 1.0)
        samples = int(np.count_nonzero(windows.roles == "sample"))
        return cls(stamp, signal.x[whole], signal.x[trimmed], seconds, signal.x_is_date, samples)

    @property
    def extent(self) -> tuple[float, float]:
        return float(self.plateaus[0, 0]), float(self.plateaus[-1, 1])


@dataclass(frozen=True, eq=False)
class Report:
    """Small enough to send between machines, and to keep for every file of a batch."""

    record: dict[str, Any]
    segments: ResultTable
    plateaus: ResultTable
    jumps: ResultTable
    masked: ResultTable
    measured: tuple[str, ...]  # the channels that are neither counters nor codes
    timing: Timing
    unlisted: ResultTable  # stretches in doubt that are no sample or peak, and so have no result
    peaks: ResultTable | None = None  # if the fit is read as peaks; there are no plateaus then
    # For a plateau, counted from 0, the channels that have zones within its window.
    zoned: dict[int, list[str]] = field(default_factory=dict)

    @classmethod
    def of(cls, analysis: Analysis, stamp: str = "") -> Self:
        record, timing = analysis.record() | {"acquired": stamp}, Timing.of(analysis, stamp)
        unlisted = _unlisted(analysis)
        if analysis.trace.as_peaks:
            return cls(record, analysis.segments, {}, {}, {}, (), timing, unlisted, analysis.peaks)
        channels = analysis.channels
        measured = tuple(one.name for one in channels if not is_bookkeeping(one))
        tables = analysis.segments, analysis.plateaus, analysis.jumps, analysis.masked(channels)
        return cls(record, *tables, measured, timing, unlisted, zoned=zoned_channels(analysis))

    @property
    def channel_count(self) -> int:
        if self.peaks:
            raise UserError("Calibrations and laser logs are for plateaus, and these are peaks.")
        return self.plateaus["plateau"].size // len(self.timing.plateaus)

    @property
    def sample_plateaus(self) -> Indices:
        """Counted from 0."""
        count = self.channel_count
        return np.flatnonzero(self.plateaus["role"][::count] == "sample")

    @property
    def doubts(self) -> list[str]:
        """One for each plateau, and most are empty."""
        return list(self.plateaus["doubt"][:: self.channel_count])

    def labelled(self, table: ResultTable) -> ResultTable:
        """`table` with the file's name in a first column."""
        return {"file": np.full(length_of(table), self.record["file"], dtype=object)} | table


@dataclass(frozen=True)
class Failure:
    """A file that gave no table, and why."""

    file: str
    error: str


def _unlisted(analysis: Analysis) -> ResultTable:
    signal, windows = analysis.trace.signal, analysis.windows
    chosen = np.flatnonzero((windows.roles != "sample") & (windows.doubts != ""))
    return {
        "start_x": x_column(signal, windows.edges[chosen]),
        "end_x": x_column(signal, windows.edges[chosen + 1] - 1),
        "doubt": windows.doubts[chosen],
    }


def length_of(table: ResultTable) -> int:
    return len(next(iter(table.values())))
