"""The order in which the files of a batch were measured."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PureWindowsPath
from typing import Self

import numpy as np

from jplse_core.arrays import Flags, Floats
from jplse_core.plateaus.report import Report, Timing
from jplse_core.readers.acquisition import seconds_of
from jplse_core.readers.wording import listed

STRAY = (
    "Left out, as it has other channels than most of the files and, unlike them, no acquisition "
    "time. If it is a measurement, open it on its own."
)


@dataclass(frozen=True, eq=False)
class RunOrder:
    """`origins` has the time at which each report's x is 0, if the files give their times."""

    origins: Floats | None
    count: int
    why_not: str = ""

    @classmethod
    def of(cls, reports: Sequence[Report]) -> Self:
        origins = _origins(reports)
        lacking = [
            PureWindowsPath(r.record["file"]).name
            for r, at in zip(reports, origins, strict=True)
            if np.isnan(at)
        ]
        if len(lacking) == len(reports):
            return cls(None, len(reports), "the files give no acquisition time")
        if lacking:
            return cls(None, len(reports), f"there is no acquisition time in {listed(lacking)}")
        if len(reports) > 1 and origins[0] and np.ptp(origins) == 0:
            return cls(None, len(reports), "all the files give the same acquisition time")
        return cls(origins, len(reports))

    @property
    def clock(self) -> str:
        """What drift is measured against."""
        if self.origins is not None or self.count == 1:
            return "time"
        return f"the order of the files, as {self.why_not}"

    def time_of(self, number: int, timing: Timing, x: float) -> float:
        """In seconds if the files give times. Otherwise in files, with a lone sample at 1, 2, 3…"""
        if self.origins is not None:
            return float(self.origins[number] + x * timing.seconds_per_x)
        if self.count == 1:
            return x
        first, last = timing.extent
        if timing.samples == 1 or last == first:
            return number + 1.0
        return number + 0.5 + (x - first) / (last - first)


def have_odd_channels(reports: Sequence[Report]) -> Flags:
    """Whether each has other channels than the commonest set."""
    channels = [frozenset(report.measured) for report in reports]
    ((usual, _),) = Counter(channels).most_common(1)
    return np.array([own != usual for own in channels])


def strays(reports: Sequence[Report]) -> Flags:
    """Tables that only lie in the same folder as a run. Either sign alone would not prove it."""
    is_odd, has_time = have_odd_channels(reports), ~np.isnan(_origins(reports))
    is_one_run = has_time[~is_odd].all() and is_odd.mean() < 0.5
    return np.asarray(is_odd & ~has_time & is_one_run)


def in_run_order(reports: Sequence[Report]) -> tuple[list[int], str]:
    """The places of reports that come sorted by name, and a sentence that says how they now are."""
    order = RunOrder.of(reports)
    if order.origins is None:
        return list(range(len(reports))), f"Ordered by name, as {order.why_not}."
    starts = [order.time_of(i, one.timing, one.timing.extent[0]) for i, one in enumerate(reports)]
    return sorted(range(len(reports)), key=starts.__getitem__), "Ordered by acquisition time."


def _origins(reports: Sequence[Report]) -> Floats:
    origins = seconds_of([report.timing.stamp for report in reports])
    origins[[report.timing.x_is_date for report in reports]] = 0
    return origins
