"""Subtracts the blanks from the samples of one channel, and carries their errors along."""

import numpy as np

from jplse_core.arrays import Flags, Floats, Indices, Texts
from jplse_core.lazy import cached_property
from jplse_core.plateaus.statistics import Summary, quotient

DETECTION_SDS = 3.0
UNSTEADY_SHARE = 0.01  # of the net value; less is below the precision of most analyses


class Net:
    """Each sample's mean over the line between the nearest blank before it and the one after."""

    def __init__(self, summary: Summary, roles: Texts) -> None:
        self.summary = summary
        is_sample = roles == "sample"
        blanks = np.flatnonzero((roles == "blank") & (summary.n > 0))
        self.has_blank = is_sample & (blanks.size > 0)
        self.sides = _nearest_blanks(blanks, summary.centre) if blanks.size else []
        self.blank = np.where(self.has_blank, self.under(summary.mean), np.nan)
        self.value = np.where(is_sample, summary.mean - self.under(summary.mean), np.nan)

    def under(self, measure: Floats) -> Floats:
        """A measure of the blanks, interpolated to each plateau."""
        return sum((share * measure[side] for side, share in self.sides), np.zeros(measure.size))

    def covariance(self, other: "Net") -> Floats:
        """Of two channels' net values: from the sample, and from each blank that both use."""
        of_means = self.summary.covariance(other.summary)
        return np.where(
            np.isfinite(self.value + other.value), self._with_blanks(of_means, other), np.nan
        )

    @cached_property
    def adjusted_variance(self) -> Floats:
        """Of the net value, allowing for correlation in the sample and in its blanks."""
        return self._with_blanks(self.summary.se**2 * self.summary.inflation, self)

    @property
    def detection_limit(self) -> Floats:
        """The least net value that stands out from the blanks (Longerich and others, 1996).

        A blank with no scatter at all is taken to hold one count, or its limit would be 0.
        """
        own = self.summary
        variance, sizes = own.sd**2, np.maximum(own.n, 1)
        if any(np.any(variance[side] == 0) for side, _ in self.sides):
            gaps = np.diff(np.unique(own.y[np.isfinite(own.y)]))
            one_count = gaps.min() if gaps.size else np.nan
            variance = np.where(variance == 0, one_count**2 / sizes, variance)
        of_mean = variance / sizes
        of_blanks = self._with_blanks(np.where(self.has_blank, 0.0, of_mean), self)
        limit = DETECTION_SDS * np.sqrt(of_blanks + quotient(self.under(variance), own.n))
        return np.where(self.has_blank, limit, np.nan)

    @property
    def blank_inflation(self) -> Floats:
        return np.maximum(self.under(self.summary.inflation), 1.0)

    @property
    def has_unsteady_blank(self) -> Flags:
        """Whether a burst in a blank moves its mean by enough to matter to the sample."""
        own = self.summary
        shift = self.under(np.where(own.has_burst, np.abs(own.mean - own.median), 0.0))
        return np.asarray(self.has_blank & (shift > UNSTEADY_SHARE * np.abs(self.value)))

    def _with_blanks(self, of_means: Floats, other: "Net") -> Floats:
        total = of_means.copy()
        for side, share in self.sides:
            for other_side, other_share in other.sides:
                common = (side == other_side) & (share * other_share != 0)
                total += np.where(common, share * other_share * of_means[side], 0.0)
        return total


def _nearest_blanks(blanks: Indices, centres: Floats) -> list[tuple[Indices, Floats]]:
    """For each plateau the blank before and the blank after, each with its share."""
    following = np.searchsorted(blanks, np.arange(centres.size))
    before = blanks[np.maximum(following - 1, 0)]
    after = blanks[np.minimum(following, blanks.size - 1)]
    way = quotient(centres - centres[before], centres[after] - centres[before])
    share = np.nan_to_num(way, nan=0.5)
    return [(before, 1 - share), (after, share)]
