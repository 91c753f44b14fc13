"""The table: a row for every plateau and channel, in raw units, as docs/reference.md defines it."""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from jplse_core.arrays import Flags, Floats, Indices
from jplse_core.errors import UserError
from jplse_core.plateaus.blanks import Net
from jplse_core.plateaus.settings import TableSettings
from jplse_core.plateaus.statistics import Groups, Summary, quotient, spikes
from jplse_core.plateaus.windows import Windows, joined_labels, omitted
from jplse_core.preparation.channels import shares_rows
from jplse_core.preparation.trace import Trace
from jplse_core.signal import Signal

ResultColumn = NDArray[Any]
ResultTable = dict[str, ResultColumn]

Measured = TypeVar("Measured", Net, Summary)

MOST_ROWS = 5_000_000


class Tabulator:
    """Measures any channel in the same windows: by rows if it shares them, and else by x."""

    def __init__(self, trace: Trace, windows: Windows, settings: TableSettings) -> None:
        self.trace, self.windows, self.settings = trace, windows, settings
        self._own = _Clock(windows, trace.is_set_aside)

    def table(self, channels: Sequence[Signal]) -> ResultTable:
        """The rows for `channels`, plateau by plateau."""
        if len(channels) * len(self.windows) > MOST_ROWS:
            raise UserError(
                f"{len(self.windows):,} plateaus in {len(channels):,} channels would make over "
                f"{MOST_ROWS:,} rows. Choose a coarser fit."
            )
        standard = self._standard(channels)
        parts = [self._rows(channel, standard) for channel in channels]
        return {key: np.stack([part[key] for part in parts], axis=1).ravel() for key in parts[0]}

    def masked(self, channel: Signal) -> Flags:
        """The points in the windows of `channel` that are set aside, left out, or its spikes."""
        clock = self.clock(channel)
        present = clock.in_window & np.isfinite(channel.y)
        masked = present & (clock.is_set_aside | omitted(channel.x, self.settings.edits))
        if self.settings.mask_spikes:
            masked |= spikes(channel.y, present & ~masked, clock.plateaus, self.settings.spike_sds)
        return masked

    def clock(self, channel: Signal) -> "_Clock":
        signal = self.trace.signal
        if shares_rows(channel, signal):
            return self._own
        windows = self.windows.on_clock(signal.x, channel.x)
        return _Clock(windows, np.zeros(channel.y.size, dtype=bool))

    def blanks_under(self, plateau: int) -> list[tuple[int, float]]:
        """The blanks that are subtracted from a sample, each with its share."""
        net = self.net(self.trace.signal, self.masked(self.trace.signal))
        sides = net.sides if net.has_blank[plateau] else []
        return [(int(side[plateau]), float(share[plateau])) for side, share in sides]

    def _rows(self, channel: Signal, standard: Net | None) -> ResultTable:
        clock, masked, windows = self.clock(channel), self.masked(channel), self.windows
        net = self.net(channel, masked)
        own = net.summary
        ratio, ratio_se, ratio_se_adjusted, ratio_flags = self._ratio(net, standard)
        flags = {
            "empty": own.n == 0,
            "drift": own.drifts,
            "correlated": own.is_correlated,
            "unsteady blank": net.has_unsteady_blank,
        }
        return {
            "plateau": np.arange(1, len(windows) + 1),
            "name": windows.names,
            "role": windows.roles,
            "manual": windows.manual,
            **clock.places(channel),
            "channel": self._repeated(channel.name),
            "n": own.n,
            "masked": np.bincount(clock.plateaus.owners[masked], minlength=len(windows)),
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
            "se_adjusted": own.se * np.sqrt(own.inflation),
            "net_se_adjusted": np.where(net.has_blank, np.sqrt(net.adjusted_variance), np.nan),
            "ratio_se_adjusted": ratio_se_adjusted,
            "taken_for": np.where(np.isin(windows.roles, ("blank", "sample")), "", windows.kinds),
            "doubt": windows.doubts,
            "net_detection_limit": net.detection_limit,
        }

    def _ratio(
        self, net: Net, standard: Net | None
    ) -> tuple[Floats, Floats, Floats, dict[str, Flags]]:
        """The ratio of net means, its two errors to first order, and the flags that concern it."""
        if standard is None:
            none = np.full(len(self.windows), np.nan)
            return none, none, none, {}
        ratio = quotient(net.value, standard.value)
        top, bottom = net.summary, standard.summary
        variance, in_sample = (
            _of_difference(net, standard, ratio),
            _of_difference(top, bottom, ratio),
        )
        # What two channels do together cancels in their ratio; only the rest can spoil its SE.
        apart = [top, bottom]
        if top.y.size == bottom.y.size:
            rest = top.y - np.nan_to_num(ratio)[top.plateaus.owners] * bottom.y
            apart = [Summary(top.x, rest, top.used & bottom.used, top.plateaus)]
        adjusted = in_sample * np.max([one.inflation for one in apart], axis=0)
        in_blanks = np.maximum(variance - in_sample, 0)
        adjusted += in_blanks * np.maximum(net.blank_inflation, standard.blank_inflation)
        known, size = np.isfinite(ratio), np.abs(standard.value)
        flags = {
            "ratio drift": known & np.any([one.drifts for one in apart], axis=0),
            "ratio correlated": known & np.any([one.is_correlated for one in apart], axis=0),
            "weak standard": known & (size < 3 * np.sqrt(standard.covariance(standard))),
            "no blank": known & ~(net.has_blank & standard.has_blank),
        }
        return ratio, quotient(np.sqrt(variance), size), quotient(np.sqrt(adjusted), size), flags

    def _standard(self, channels: Sequence[Signal]) -> Net | None:
        if not self.settings.ratio_to:
            return None
        for channel in channels:
            if channel.name == self.settings.ratio_to:
                return self.net(channel, self.masked(channel))
        names = ", ".join(channel.name for channel in channels[:20])
        raise UserError(f"No channel {self.settings.ratio_to} to divide by. There are: {names}.")

    def net(self, channel: Signal, masked: Flags) -> Net:
        clock = self.clock(channel)
        used = clock.in_window & np.isfinite(channel.y) & ~masked
        return Net(Summary(channel.x, channel.y, used, clock.plateaus), self.windows.roles)

    def _steps(self, means: Floats) -> Floats:
        """Each mean minus that of the last blank or sample before it."""
        roles = self.windows.roles
        counted = np.flatnonzero(((roles == "blank") | (roles == "sample")) & np.isfinite(means))
        steps = np.full(means.size, np.nan)
        steps[counted[1:]] = np.diff(means[counted])
        return steps

    def _repeated(self, text: str) -> ResultColumn:
        return np.full(len(self.windows), text, dtype=object)


class _Clock:
    """The windows, for the channels that share one x."""

    def __init__(self, windows: Windows, is_set_aside: Flags) -> None:
        self.windows, self.is_set_aside = windows, is_set_aside
        self.plateaus, self.in_window = Groups(windows.owners(), len(windows)), windows.used()

    def places(self, channel: Signal) -> ResultTable:
        empty = self.windows.starts == self.windows.stops
        first, last = np.where(empty, 0, (self.windows.starts, self.windows.stops - 1))
        start_x, end_x = np.split(x_column(channel, np.concatenate((first, last))), 2)
        ends = {
            "first_row": channel.rows[first],
            "last_row": channel.rows[last],
            "start_x": start_x,
            "end_x": end_x,
        }
        return {name: np.where(empty, np.array(None), column) for name, column in ends.items()}


def _of_difference(one: Measured, other: Measured, times: Floats) -> Floats:
    """The variance of `one - times * other`."""
    variance = (
        one.covariance(one) - 2 * times * one.covariance(other) + times**2 * other.covariance(other)
    )
    return np.maximum(variance, 0)


def x_column(signal: Signal, points: Indices, shift: Floats | float = 0.0) -> ResultColumn:
    """The x of these points as the file has it. Dates are ISO 8601 text, all in one form."""
    x = (signal.x if signal.file_x is None else signal.file_x)[points] + shift
    if not signal.x_is_date:
        return x
    offset = round(signal.utc_offset or 0)
    every = np.round((signal.x + offset) * 1000)
    unit = "ms" if np.any(every % 1000) else "s" if np.any(every % 86_400_000) else "D"
    zone = ""
    if signal.utc_offset is not None:
        unit = unit.replace("D", "s")
        zone = f"{'-' if offset < 0 else '+'}{abs(offset) // 3600:02}:{abs(offset) // 60 % 60:02}"
    moments = np.round((x + offset) * 1000).astype("datetime64[ms]").astype(f"datetime64[{unit}]")
    return np.asarray(np.datetime_as_string(moments).astype(object) + zone)
