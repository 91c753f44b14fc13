"""Statistics of one channel on all plateaus at once. What cannot be computed is NaN."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from jplse_core.arrays import Flags, Floats
from jplse_core.lazy import cached_property
from jplse_core.preparation.noise import CHANCE_SDS, MAD_TO_SD, resolution, variance_inflation

SPIKE_WINDOW = 7
FEWEST_FOR_CHECKS = 8  # with fewer points, nothing is flagged or masked
SLOW_WAVES = 4  # fewer give a noisy estimate, and more reach beyond what is slow
CORRELATION_SES = 2.5
WEAKEST_CORRELATION = 0.2  # which makes the true SE a fifth larger


def quotient(top: Floats, bottom: Floats | NDArray[np.intp]) -> Floats:
    """`top / bottom`, and NaN where `bottom` is 0."""
    return np.asarray(top / np.where(bottom == 0, np.nan, bottom))


@dataclass(frozen=True, eq=False)
class Groups:
    """Which of `count` groups each value belongs to, in ascending order. Groups may be empty."""

    owners: NDArray[np.intp]
    count: int

    @cached_property
    def sizes(self) -> NDArray[np.intp]:
        return np.bincount(self.owners, minlength=self.count)

    def sum(self, values: Floats) -> Floats:
        return np.bincount(self.owners, values, self.count).astype(np.float64)

    def mean(self, values: Floats) -> Floats:
        # The second pass takes out the first one's rounding, so a constant has no scatter.
        rough = quotient(self.sum(values), self.sizes)
        return rough + quotient(self.sum(values - rough[self.owners]), self.sizes)

    def median(self, values: Floats) -> Floats:
        stops = np.cumsum(self.sizes)
        if self.count * 200 < values.size:
            parts = np.split(values, stops[:-1])
            return np.array([np.median(part) if part.size else np.nan for part in parts])
        ordered = values[np.lexsort((values, self.owners))]
        filled = self.sizes > 0
        ends = (2 * stops - self.sizes)[filled]
        medians = np.full(self.count, np.nan)
        medians[filled] = (ordered[(ends - 1) // 2] + ordered[ends // 2]) / 2
        return medians

    def span(self, ascending: Floats) -> Floats:
        """The last value of each group minus its first."""
        return self.sum(np.where(self.continues, np.diff(ascending, prepend=ascending[:1]), 0.0))

    @cached_property
    def continues(self) -> Flags:
        """Whether each value is in the same group as the one before."""
        return np.asarray(np.diff(self.owners, prepend=-1) == 0)


class Summary:
    """The values `y[used]`, summed up for each plateau."""

    def __init__(self, x: Floats, y: Floats, used: Flags, plateaus: Groups) -> None:
        self.x, self.y, self.used, self.plateaus = x, y, used, plateaus
        self._x = x[used]
        self._groups = groups = Groups(plateaus.owners[used], plateaus.count)
        self.n = groups.sizes
        self.mean = groups.mean(y[used])
        self._centred = y[used] - self.mean[groups.owners]
        self.sd = np.sqrt(quotient(groups.sum(self._centred**2), np.maximum(self.n - 1, 0)))
        self.se = quotient(self.sd, np.sqrt(self.n))

    @cached_property
    def median(self) -> Floats:
        return self._groups.median(self.y[self.used])

    @property
    def has_burst(self) -> Flags:
        """Whether a few points make most of the scatter, and are more than a count or two."""
        y, groups = self.y[self.used], self._groups
        usual = MAD_TO_SD * groups.median(np.abs(y - self.median[groups.owners]))
        return np.asarray(self.sd > CHANCE_SDS * np.maximum(usual, resolution(y)))

    @cached_property
    def centre(self) -> Floats:
        """The mean x."""
        return self._groups.mean(self._x)

    @property
    def drift(self) -> Floats:
        """How far the least squares line rises from the first point to the last."""
        return self._line[0] * self._groups.span(self._x)

    @property
    def drifts(self) -> Flags:
        """Whether the line's slope is beyond chance."""
        slope, leverage, residuals = self._line
        variance = quotient(self._groups.sum(residuals**2), np.maximum(self.n - 2, 0))
        return np.asarray((slope**2 * leverage > CHANCE_SDS**2 * variance) & self._checkable)

    @cached_property
    def correlation(self) -> Floats:
        """Of each departure from the line with the next."""
        residuals, groups = self._line[2], self._groups
        products = np.where(groups.continues, residuals * np.roll(residuals, 1), 0.0)
        return np.where(
            self._checkable, quotient(groups.sum(products), groups.sum(residuals**2)), np.nan
        )

    @property
    def is_correlated(self) -> Flags:
        chance = CORRELATION_SES / np.sqrt(np.maximum(self.n, 1))
        return np.asarray(self.correlation > np.maximum(chance, WEAKEST_CORRELATION))

    @cached_property
    def inflation(self) -> Floats:
        """How many times `se` squared the variance of the mean is, allowing for correlation.

        It is the larger of two estimates, and at least 1. One takes the noise for AR(1). The other
        is the power at the slowest few frequencies, which also sees drift and slow wandering.
        """
        groups, n, centred = self._groups, np.maximum(self.n, 1), self._centred
        squares = groups.sum(centred**2)
        products = groups.sum(np.where(groups.continues, centred * np.roll(centred, 1), 0.0))
        lag_one = np.nan_to_num(quotient(products, squares))
        lag_one += (1 + 4 * lag_one) / n  # the bias of that estimate (Kendall, 1954)
        place = np.arange(centred.size) - (np.cumsum(self.n) - self.n)[groups.owners]
        cosine = np.cos(np.pi * (place + 0.5) / n[groups.owners])
        power, before, wave = np.zeros(groups.count), np.ones(cosine.size), cosine
        for _ in range(SLOW_WAVES):
            power += 2 * groups.sum(wave * centred) ** 2 / n
            before, wave = wave, 2 * cosine * wave - before
        slow = np.nan_to_num(quotient(power / SLOW_WAVES * (n - 1), squares))
        both = np.maximum(np.minimum(variance_inflation(lag_one), n), slow)
        return np.where(self._checkable, np.maximum(both, 1.0), 1.0)

    def covariance(self, other: "Summary") -> Floats:
        """Of this mean and another channel's. It is 0 unless their points come in pairs."""
        if other.y.size != self.y.size:
            return np.zeros(self.plateaus.count)
        return self.plateaus.sum(self._errors * other._errors)

    @cached_property
    def _errors(self) -> Floats:
        """Each point's share in the error of its mean: their squares add up to the SE squared."""
        scale = np.sqrt(self.n * np.maximum(self.n - 1.0, 0))
        errors = np.zeros(self.y.size)
        errors[self.used] = quotient(self._centred, scale[self._groups.owners])
        return errors

    @cached_property
    def _line(self) -> tuple[Floats, Floats, Floats]:
        """The slope, the sum of squares of the centred x, and the departures from the line."""
        groups = self._groups
        offsets = self._x - self.centre[groups.owners]
        leverage = groups.sum(offsets**2)
        slope = quotient(groups.sum(offsets * self._centred), leverage)
        return slope, leverage, self._centred - np.nan_to_num(slope)[groups.owners] * offsets

    @property
    def _checkable(self) -> Flags:
        return np.asarray(self.n >= FEWEST_FOR_CHECKS)


def spikes(y: Floats, used: Flags, plateaus: Groups, sds: float) -> Flags:
    """The used points over `sds` times their plateau's noise from the running median.

    A plateau of sparse counts, where most neighbours are equal, has none.
    """
    found = np.zeros(y.size, dtype=bool)
    values, groups = y[used], Groups(plateaus.owners[used], plateaus.count)
    if values.size < FEWEST_FOR_CHECKS:
        return found
    changes = np.abs(np.diff(values, prepend=values[0]))[groups.continues]
    typical = Groups(groups.owners[groups.continues], groups.count).median(changes)
    checkable = (typical > 0) & (groups.sizes >= FEWEST_FOR_CHECKS)
    limits = np.where(checkable, sds * MAD_TO_SD * typical / np.sqrt(2), np.inf)
    found[used] = np.abs(values - _running_median(values, groups)) > limits[groups.owners]
    return found


def _running_median(values: Floats, groups: Groups) -> Floats:
    """Of a window that stops at the ends of its group rather than reach into the next."""
    medians = np.median(sliding_window_view(values, SPIKE_WINDOW), axis=1)
    stops = np.cumsum(groups.sizes)[groups.owners]
    first = np.maximum(
        np.arange(values.size) - SPIKE_WINDOW // 2, stops - groups.sizes[groups.owners]
    )
    return np.asarray(medians[np.maximum(np.minimum(first, stops - SPIKE_WINDOW), 0)])
