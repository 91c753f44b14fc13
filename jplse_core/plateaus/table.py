"""The table: a row for every plateau and channel, in raw units, as docs/plateaus.md defines it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jplse_core.arrays import Flags, Floats, Indices
from jplse_core.errors import UserError
from jplse_core.plateaus.settings import TableSettings
from jplse_core.plateaus.statistics import Groups, Summary, quotient, spikes
from jplse_core.plateaus.windows import Windows, joined_labels
from jplse_core.signal import Signal

ResultColumn = NDArray[Any]
ResultTable = dict[str, ResultColumn]

MOST_ROWS = 5_000_000


class Tabulator:
    """Measures any channel that shares the rows of `signal` in the same windows."""

    def __init__(self, signal: Signal, windows: Windows, settings: TableSettings) -> None:
        self.signal, self.windows, self.settings = signal, windows, settings
        self._plateaus = Groups(windows.owners(), len(windows))
        self._in_window = windows.used()

    def table(self, channels: Sequence[Signal]) -> ResultTable:
        """The rows for `channels`, plateau by plateau."""
        if len(channels) * len(self.windows) > MOST_ROWS:
            raise UserError(
                f"{len(self.windows):,} plateaus in {len(channels):,} channels would make over "
                f"{MOST_ROWS:,} rows. Choose a coarser fit."
            )
        standard = self._standard(channels)
        places = self._places()
        parts = [places | self._measures(channel, standard) for channel in channels]
        return {key: np.stack([part[key] for part in parts], axis=1).ravel() for key in parts[0]}

    def masked(self, channel: Signal) -> Flags:
        """The samples of `channel` that are left out as spikes."""
        if not self.settings.mask_spikes:
            return np.zeros(channel.y.size, dtype=bool)
        used = self._in_window & np.isfinite(channel.y)
        return spikes(channel.y, used, self._plateaus, self.settings.spike_sds)

    def _places(self) -> ResultTable:
        windows, rows = self.windows, self.signal.rows
        empty = windows.starts == windows.stops
        first, last = np.where(empty, 0, (windows.starts, windows.stops - 1))
        return {
            "plateau": np.arange(1, len(windows) + 1),
            "name": windows.names,
            "role": windows.roles,
            "manual": windows.manual,
            "first_row": np.where(empty, np.array(None), rows[first]),
            "last_row": np.where(empty, np.array(None), rows[last]),
            "start_x": np.where(empty, np.array(None), x_column(self.signal, first)),
            "end_x": np.where(empty, np.array(None), x_column(self.signal, last)),
        }

    def _measures(self, channel: Signal, standard: "_Net | None") -> ResultTable:
        masked = self.masked(channel)
        net = self._net(channel, masked)
        own = net.summary
        ratio, ratio_se, ratio_flags = self._ratio(net, standard)
        flags = {"empty": own.n == 0, "drift": own.drifts, "correlated": own.is_correlated}
        return {
            "channel": self._repeated(channel.name),
            "n": own.n,
            "masked": np.bincount(self._plateaus.owners[masked], minlength=len(self.windows)),
            "mean": own.mean,
            "median": own.median,
            "sd": own.sd,
            "se": own.se,
            "rsd_percent": 100 * quotient(own.sd, np.abs(own.mean)),
            "drift_percent": 100 * quotient(own.drift, np.abs(own.mean)),
            "correlation": own.correlation,
            "step": self._steps(own.mean),
            "blank": net.blank,
            "net": np.where(net.has_blank, net.value, np.nan),
            "net_se": np.where(net.has_blank, np.sqrt(net.covariance(net)), np.nan),
            "ratio_to": self._repeated(self.settings.ratio_to),
            "ratio": ratio,
            "ratio_se": ratio_se,
            "flags": joined_labels(flags | ratio_flags),
        }

    def _ratio(
        self, net: "_Net", standard: "_Net | None"
    ) -> tuple[Floats, Floats, dict[str, Flags]]:
        """The ratio of net means, its SE to first order, and the flags that concern it."""
        if standard is None:
            return np.full(len(self.windows), np.nan), np.full(len(self.windows), np.nan), {}
        ratio = quotient(net.value, standard.value)
        variance = (
            net.covariance(net)
            - 2 * ratio * net.covariance(standard)
            + ratio**2 * standard.covariance(standard)
        )
        standard_se = np.sqrt(standard.covariance(standard))
        # What two channels do together cancels in their ratio; only the rest can spoil its SE.
        top, bottom = net.summary, standard.summary
        rest = top.y - np.nan_to_num(ratio)[self._plateaus.owners] * bottom.y
        apart = Summary(self.signal.x, rest, top.used & bottom.used, self._plateaus)
        known = np.isfinite(ratio)
        flags = {
            "ratio drift": known & apart.drifts,
            "ratio correlated": known & apart.is_correlated,
            "weak standard": known & (np.abs(standard.value) < 3 * standard_se),
            "no blank": known & ~(net.has_blank & standard.has_blank),
        }
        return ratio, quotient(np.sqrt(np.maximum(variance, 0)), np.abs(standard.value)), flags

    def _standard(self, channels: Sequence[Signal]) -> "_Net | None":
        if not self.settings.ratio_to:
            return None
        for channel in channels:
            if channel.name == self.settings.ratio_to:
                return self._net(channel, self.masked(channel))
        names = ", ".join(channel.name for channel in channels[:20])
        raise UserError(f"No channel {self.settings.ratio_to} to divide by. There are: {names}.")

    def _net(self, channel: Signal, masked: Flags) -> "_Net":
        used = self._in_window & np.isfinite(channel.y) & ~masked
        return _Net(Summary(self.signal.x, channel.y, used, self._plateaus), self.windows)

    def _steps(self, means: Floats) -> Floats:
        """Each mean minus that of the last blank or sample before it."""
        roles = self.windows.roles
        counted = np.flatnonzero(((roles == "blank") | (roles == "sample")) & np.isfinite(means))
        steps = np.full(means.size, np.nan)
        steps[counted[1:]] = np.diff(means[counted])
        return steps

    def _repeated(self, text: str) -> ResultColumn:
        return np.full(len(self.windows), text, dtype=object)


class _Net:
    """Each sample's mean over the line between the nearest blank before it and the one after."""

    def __init__(self, summary: Summary, windows: Windows) -> None:
        self.summary = summary
        self._is_sample = windows.roles == "sample"
        blanks = np.flatnonzero((windows.roles == "blank") & (summary.n > 0))
        self.has_blank = self._is_sample & (blanks.size > 0)
        self._sides = _nearest_blanks(blanks, summary.centre) if blanks.size else []
        blank = sum(share * summary.mean[side] for side, share in self._sides)
        self.blank = np.where(self.has_blank, blank, np.nan)
        self.value = np.where(self._is_sample, summary.mean - blank, np.nan)

    def covariance(self, other: "_Net") -> Floats:
        """Of two channels' net values: from the sample, and from each blank that both use."""
        of_means = self.summary.covariance(other.summary)
        total = of_means.copy()
        for side, share in self._sides:
            for other_side, other_share in other._sides:
                common = (side == other_side) & (share * other_share != 0)
                total += np.where(common, share * other_share * of_means[side], 0.0)
        return np.where(np.isfinite(self.value + other.value), total, np.nan)


def _nearest_blanks(blanks: Indices, centres: Floats) -> list[tuple[Indices, Floats]]:
    """For each plateau the blank before and the blank after, each with its share."""
    following = np.searchsorted(blanks, np.arange(centres.size))
    before = blanks[np.maximum(following - 1, 0)]
    after = blanks[np.minimum(following, blanks.size - 1)]
    way = quotient(centres - centres[before], centres[after] - centres[before])
    share = np.nan_to_num(way, nan=0.5)
    return [(before, 1 - share), (after, share)]


def x_column(signal: Signal, samples: Indices) -> ResultColumn:
    """The x of these samples; dates as ISO 8601 text."""
    x = signal.x[samples]
    if not signal.x_is_date:
        return x
    moments = np.round(x * 1000).astype("datetime64[ms]")
    return np.datetime_as_string(moments, unit="auto").astype(object)
