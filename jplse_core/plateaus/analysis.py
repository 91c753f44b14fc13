"""One analysis of one signal, and all that can be reported of it, for page and command alike."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from threading import Event
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from jplse_core import __version__
from jplse_core.fits import Fit, fit
from jplse_core.lazy import cached_property
from jplse_core.plateaus.jumps import bootstrap, gamma_shares
from jplse_core.plateaus.peaks.measures import peak_table
from jplse_core.plateaus.proposal import propose
from jplse_core.plateaus.settings import FitChoice, Proposal, TableSettings, check_number
from jplse_core.plateaus.statistics import Groups
from jplse_core.plateaus.table import ResultTable, Tabulator, x_column
from jplse_core.plateaus.version_1 import with_its_roles
from jplse_core.plateaus.windows import Windows, find_windows
from jplse_core.preparation.channels import (
    TOTAL,
    channel_named,
    channels_beside,
    choose_channel,
    joint_channels,
    shares_rows,
    total_of,
)
from jplse_core.preparation.joint import Joint, movers
from jplse_core.preparation.trace import Spikes, Trace, prepare
from jplse_core.readers import ReadOptions, Signals
from jplse_core.selection.peak_level import peak_level
from jplse_core.selection.ranges import typical_penalty
from jplse_core.selection.suggestions import Suggestion, suggest
from jplse_core.signal import Signal
from jplse_core.solver.run import Budget, stages
from jplse_core.space import ScaleSpace

_suggested: WeakKeyDictionary[ScaleSpace, Suggestion] = WeakKeyDictionary()


@dataclass(frozen=True)
class Method:
    """Everything that takes a file to a table."""

    signal: str | None = None
    reading: ReadOptions = field(default_factory=ReadOptions)
    transform: str = "auto"
    weighting: str = "equal"
    choice: FitChoice = field(default_factory=FitChoice)
    settings: TableSettings = field(default_factory=TableSettings)
    spikes: Spikes | None = None
    knee: float | None = None  # of a saved analysis's log
    is_version_1: bool = False  # whose roles are those of its own rule
    joint: Joint = ()
    min_size: int = 1
    as_peaks: bool = False

    def __post_init__(self) -> None:
        check_number("The shortest segment", self.min_size, 1, 2**31 - 1, whole=True)

    @property
    def is_automatic(self) -> bool:
        """A given γ is for the file's first channel with every point, unless more is said."""
        return self.choice == FitChoice()


@dataclass(frozen=True, eq=False)
class Analysis:
    """The fit at `gamma` of `trace`, applied to `channels`."""

    file: str
    method: Method
    trace: Trace
    channels: Sequence[Signal]
    space: ScaleSpace
    fit: Fit
    gamma: float
    cancel: Event | None = None  # stops a bootstrap

    @cached_property
    def proposal(self) -> Proposal:
        return propose(self.trace, self.fit, self.channels, self.method.settings)

    @cached_property
    def windows(self) -> Windows:
        settings = self.method.settings
        if self.trace.as_peaks:  # which have no trims
            return find_windows(
                self.trace.signal, self.proposal, TableSettings(edits=settings.edits), "Peak"
            )
        return find_windows(self.trace.signal, self.proposal, settings)

    @cached_property
    def suggestion(self) -> Suggestion | None:
        """The suggestion, if this is the suggested fit."""
        best = first_fit(self.trace, self.space)
        return best if self.space.segment_counts[best.index] == len(self.fit.means) else None

    @cached_property
    def plateaus(self) -> ResultTable:
        return self.tabulator.table(self.channels)

    @cached_property
    def peaks(self) -> ResultTable:
        return peak_table(self.trace, self.windows, self.space)

    @cached_property
    def segments(self) -> ResultTable:
        """The fit itself, before any edit or trim; indices are into `signal.y`."""
        edges, count = self.trace.signal_edges(self.fit.jumps), len(self.fit.means)
        groups = Groups(np.repeat(np.arange(count), np.diff(self.fit.edges)), count)
        means = groups.mean(self.trace.raw)
        return {"start": edges[:-1], "stop": edges[1:], "n": groups.sizes, "mean": means}

    @cached_property
    def jumps(self) -> ResultTable:
        """Each jump of the fit, placed at the first point after it."""
        signal, kept, jumps = self.trace.signal, self.trace.kept, self.fit.jumps
        table = {
            "jump": np.arange(1, jumps.size + 1),
            "row": signal.rows[kept[jumps]],
            "x": x_column(signal, kept[jumps]),
            "height": np.diff(self.segments["mean"]),
            "gamma_share": gamma_shares(self.space, jumps),
        }
        settings, moved = self.method.settings, {}
        if members := self.trace.members:
            names = movers(members, self.fit.edges, self.fit.means)
            moved = {"moved": np.array(list(map(", ".join, names)), dtype=object)}
        if not (settings.replicates and jumps.size):
            return table | moved
        points = self.trace.values, self.trace.weights
        penalty = _centred_penalty(self.space, self.gamma)
        firm = bootstrap(
            *points,
            self.fit,
            penalty,
            int(settings.replicates),
            int(settings.seed),
            self.trace.min_size,
            self.cancel,
        )
        return table | {
            "support": firm.support,
            "x_low": x_column(signal, kept[firm.low]),
            "x_high": x_column(signal, kept[firm.high]),
            **moved,
        }

    def masked(self, channels: Sequence[Signal]) -> ResultTable:
        """Each point of `channels` that is left out of a window as a spike or a dropout."""
        parts = []
        for channel in channels:
            at = np.flatnonzero(self.tabulator.masked(channel))
            parts.append(
                {
                    "channel": np.full(at.size, channel.name, dtype=object),
                    "plateau": self.tabulator.clock(channel).plateaus.owners[at] + 1,
                    "row": channel.rows[at],
                    "x": x_column(channel, at),
                    "value": channel.y[at],
                }
            )
        return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}

    def fitted(self) -> ResultTable:
        """Every point with the mean of its segment; missing points too."""
        signal, segments = self.trace.signal, self.segments
        owners = np.repeat(np.arange(len(self.fit.means)), segments["stop"] - segments["start"])
        return {
            "row": signal.rows,
            "x": x_column(signal, np.arange(signal.x.size)),
            "value": signal.y,
            "segment": owners + 1,
            "fit": segments["mean"][owners],
            "residual": signal.y - segments["mean"][owners],
            "transformed_fit": np.full(owners.size, np.nan)
            if self.trace.members
            else self.fit.means[owners],
            "plateau": self.windows.owners() + 1,
            "set_aside": self.trace.is_set_aside,
        }

    def critical_values(self) -> ResultTable:
        """Each γ at which the fit changes, with the number of segments above and below it."""
        counts = self.space.segment_counts
        return {
            "gamma": self.space.gammas[: counts.size - 1],
            "penalty": self.space.penalties[: counts.size - 1],
            "segments_above": counts[:-1],
            "segments_below": counts[1:],
        }

    def record(self) -> dict[str, Any]:
        """The version and the settings that made this analysis, ready for JSON."""
        trace, total_weight = self.trace, self.space.total_weight
        gamma = self.gamma
        if math.isinf(gamma * total_weight):
            gamma = _centred_penalty(self.space, gamma) / total_weight
        return {
            "jplse_version": __version__,
            "file": self.file,
            "signal": trace.signal.name,
            "reading": self.method.reading.to_dict(),
            "transform": trace.transform.name,
            "log_knee": trace.transform.knee,
            "weighting": self.method.weighting,
            "gamma": gamma,
            "penalty": gamma * total_weight,
            "suggested": self.suggestion is not None,
            "complete_down_to_gamma": self.space.floor / total_weight,
            "missing": trace.missing,
            "settings": self.method.settings.to_dict(),
            "rule": self.suggestion.name if self.suggestion else "",
            "set_aside": trace.set_aside.size,
            "joint": [member.to_dict() for member in trace.members],
            "min_size": trace.min_size,
            "no_blanks": self.proposal.no_blanks,
            "as_peaks": trace.as_peaks,
        }

    @cached_property
    def tabulator(self) -> Tabulator:
        return Tabulator(self.trace, self.windows, self.method.settings)


def analyse(signals: Signals, file: str, method: Method, cancel: Event | None = None) -> Analysis:
    """Fit one signal of a file by `method`."""
    name = method.signal or (choose_channel(signals).name if method.is_automatic else None)
    signal = channel_named(signals, name) if name else signals[0]
    spikes = method.is_automatic if method.spikes is None else method.spikes
    trace = prepare(
        signal,
        method.transform,
        method.weighting,
        spikes,
        method.knee,
        joint=joint_channels(signals, signal, method.joint),
        min_size=method.min_size,
        as_peaks=method.as_peaks,
    )
    settings = method.settings
    if settings.ratio_to:  # a part of its name will do, as for the signal
        settings = replace(settings, ratio_to=channel_named(signals, settings.ratio_to).name)
    (space,) = deque(
        stages(
            trace.values, trace.weights, min_size=trace.min_size, budget=Budget(), cancel=cancel
        ),
        maxlen=1,
    )
    gamma = chosen_gamma(trace, space, method.choice)
    if gamma * space.total_weight >= space.floor:
        chosen = space.at(gamma=gamma)
    else:
        chosen = fit(trace.values, trace.weights, gamma=gamma, min_size=trace.min_size)
    if method.is_version_1:
        settings = with_its_roles(trace, chosen.jumps, settings)
    channels = listed_channels(signals, signal, settings)
    method = replace(method, settings=settings)
    return Analysis(file, method, trace, channels, space, chosen, gamma, cancel)


def first_fit(trace: Trace, space: ScaleSpace) -> Suggestion:
    if trace.as_peaks:
        return peak_level(space)
    if space not in _suggested:  # it is asked for to choose γ, and again for the record
        _suggested[space] = suggest(space)
    return _suggested[space]


def listed_channels(signals: Signals, signal: Signal, settings: TableSettings) -> list[Signal]:
    """The channels of the table: the file's own, and their total only if it is the divisor."""
    channels = channels_beside(signals, signal, own_clocks=settings.own_clocks)
    total = total_of(signals) if settings.ratio_to == TOTAL else None
    return [*channels, total] if total and shares_rows(total, signal) else channels


def _centred_penalty(space: ScaleSpace, gamma: float) -> float:
    """The middle of the penalties that give the same fit as `gamma`: one fit, one bootstrap."""
    penalty = gamma * space.total_weight
    return penalty if penalty < space.floor else typical_penalty(space, space.index_at(gamma=gamma))


def chosen_gamma(trace: Trace, space: ScaleSpace, choice: FitChoice) -> float:
    if choice.gamma is not None:
        return choice.gamma
    if choice.penalty is not None:
        return choice.penalty / space.total_weight
    if choice.segments is None:
        return typical_penalty(space, first_fit(trace, space).index) / space.total_weight
    space.with_segments(choice.segments)  # names the nearest counts if there is no such fit
    index = int(np.searchsorted(space.segment_counts, choice.segments))
    return typical_penalty(space, index) / space.total_weight
