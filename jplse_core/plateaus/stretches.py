"""Stretches of a trace, with measures that a washout at one end or a spike does not disturb."""

from dataclasses import dataclass

import numpy as np

from jplse_core.arrays import Floats, Indices
from jplse_core.lazy import cached_property
from jplse_core.plateaus.statistics import Groups
from jplse_core.preparation.noise import CHANCE_SDS, MAD_TO_SD


@dataclass(frozen=True, eq=False)
class Stretches:
    """Stretch i is `raw[edges[i]:edges[i + 1]]`. None is empty."""

    raw: Floats
    edges: Indices

    def __len__(self) -> int:
        return self.edges.size - 1

    @cached_property
    def lengths(self) -> Indices:
        return np.diff(self.edges)

    @cached_property
    def levels(self) -> Floats:
        return self._groups.median(self.raw)

    @cached_property
    def noises(self) -> Floats:
        """The SD of the noise, from neighbours' differences."""
        within = self._groups.continues
        changes = np.abs(np.diff(self.raw, prepend=self.raw[0]))[within]
        groups = Groups(self._groups.owners[within], len(self))
        # In sparse counts most neighbours are equal.
        typical = np.where((median := groups.median(changes)) > 0, median, groups.mean(changes))
        return np.asarray(np.nan_to_num(typical) * MAD_TO_SD / np.sqrt(2))

    @cached_property
    def local_noises(self) -> Floats:
        """The middle of three neighbours' noises, as a short stretch's own is mostly its slope."""
        padded = np.pad(self.noises, 1, mode="edge")
        return np.asarray(np.median([padded[:-2], self.noises, padded[2:]], axis=0))

    @cached_property
    def scatters(self) -> Floats:
        """The SD about the level, with any slow wandering."""
        departures = np.abs(self.raw - self.levels[self._groups.owners])
        return MAD_TO_SD * self._groups.median(departures)

    @cached_property
    def drifts(self) -> Floats:
        """The level of the second half less that of the first."""
        halves = np.column_stack((self.lengths // 2, self.lengths - self.lengths // 2)).ravel()
        levels = Groups(np.repeat(np.arange(halves.size), halves), halves.size).median(self.raw)
        return np.asarray(np.nan_to_num(levels[1::2] - levels[::2]))

    @property
    def chance_drifts(self) -> Floats:
        """The most that noise makes of `drifts`. Its SD is 2.5·σ/√n, for two halves' medians."""
        return np.asarray(CHANCE_SDS * 2.5 * self.local_noises / np.sqrt(self.lengths))

    def above(self, base: float, first: int, stop: int) -> "Stretches":
        """Some of the stretches, with `base` taken off."""
        edges = self.edges[first : stop + 1]
        return Stretches(self.raw[edges[0] : edges[-1]] - base, edges - edges[0])

    @cached_property
    def _groups(self) -> Groups:
        return Groups(np.repeat(np.arange(len(self)), self.lengths), len(self))


def rims(levels: Floats) -> Floats:
    """For each level, how high one must climb to reach a lower one, or else the end of the trace.

    Only a valley's rim is above its own level. At an end, the one side counts alone.
    """
    left, right = _climbs(levels), _climbs(levels[::-1])[::-1]
    left[0], right[-1] = right[0], left[-1]
    return np.minimum(left, right)


def _climbs(levels: Floats) -> Floats:
    climbs = np.empty(levels.size)
    lower: list[tuple[float, float]] = []
    for index, level in enumerate(levels.tolist()):
        highest = level
        while lower and lower[-1][0] >= level:
            highest = max(highest, lower.pop()[1])
        lower.append((level, highest))
        climbs[index] = highest
    return climbs
