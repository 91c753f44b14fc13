"""The scans of a mass-spectrometry run, and the settings that tell their series apart."""

import math
import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.readers.wording import shortened

Peaks = tuple[Floats, Floats]
Window = tuple[tuple[float, float], ...]  # the ranges of m/z that were scanned

_FEW_WINDOWS = 3


@dataclass(frozen=True, slots=True)
class Scan:
    """What is kept of a spectrum once its peaks have been summed.

    Attributes:
        number: Counts the file's spectra from 1.
        time: In the run's unit, or NaN.
        level: The MS level, and 0 for a spectrum of light.
        polarity: 1, -1, or 0 if not stated.
        window: Empty if not stated.
        voltage: The compensation voltage of a FAIMS or SelexION device.
        drifts: Whether it is one drift time of an ion-mobility frame, whose scans share a time.
    """

    number: int
    label: str
    time: float
    level: int
    polarity: int = 0
    window: Window = ()
    voltage: float | None = None
    drifts: bool = False
    size: int = 0
    total: float = 0.0
    highest: float = 0.0

    def summing(self, intensities: Floats) -> Self:
        """The scan with the size, total and highest of these intensities."""
        total = float(np.nansum(intensities))
        highest = float(np.fmax.reduce(intensities, initial=0.0))
        if not np.isfinite(total):
            total = highest = np.nan
        label = shortened(self.label, 60)
        return replace(self, label=label, size=len(intensities), total=total, highest=highest)

    def reaches(self, low: float, high: float) -> bool:
        """Whether any of a range of m/z was scanned."""
        return not self.window or any(start <= high and low <= stop for start, stop in self.window)


def stated_voltage(value: float, scan_filter: str) -> float | None:
    """The compensation voltage from its own field, or else from a Thermo scan filter."""
    if math.isnan(value) and (written := re.search(r"\bcv=(-?\d{1,4}(?:\.\d+)?)", scan_filter)):
        value = float(written[1])
    return None if math.isnan(value) else round(value, 2)


def window_name(window: Window) -> str:
    return "m/z " + (" and ".join(f"{low:g} to {high:g}" for low, high in window) or "not stated")


def frame_starts(scans: Sequence[Scan]) -> list[int]:
    """Which of these scans, in order of time, each begin a point of a trace."""
    return [i for i, s in enumerate(scans) if not (i and s.drifts and s.time == scans[i - 1].time)]


def alternate(settings: Sequence[Hashable]) -> bool:
    """Whether a setting keeps switching back and forth, and does not just change now and then."""
    changes = sum(before != after for before, after in pairwise(settings))
    return changes >= max(len(set(settings)), len(settings) / 50)


def with_trusted_windows(scans: list[Scan]) -> list[Scan]:
    """Some converters state the range of a scan's peaks as its window, which tells nothing.

    A window that the method set comes back at regular intervals. If most do not, all are dropped.
    """
    places = defaultdict[Window, list[int]](list)
    for place, start in enumerate(frame_starts(scans)):
        places[scans[start].window].append(place)
    regular = sum(len(at) > 2 and np.mean(np.diff(at, 2) == 0) > 0.6 for at in places.values())
    if len(places) <= _FEW_WINDOWS or regular > len(places) / 2:
        return scans
    return [replace(scan, window=()) for scan in scans]
