"""One analysis of one signal, and all that can be reported of it, for page and command alike."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from threading import Event
from typing import Any

import numpy as np

from jplse_core import __version__
from jplse_core.fits import Fit, fit
from jplse_core.plateaus.jumps import bootstrap, gamma_shares
from jplse_core.plateaus.settings import FitChoice, TableSettings
from jplse_core.plateaus.statistics import Groups
from jplse_core.plateaus.table import ResultTable, Tabulator, x_column
from jplse_core.plateaus.windows import Windows, find_windows
from jplse_core.preparation.trace import Trace, prepare
from jplse_core.readers import ReadOptions, Signals
from jplse_core.selection.ranges import typical_penalty
from jplse_core.selection.suggestions import Suggestion, suggest
from jplse_core.signal import Signal
from jplse_core.solver.run import Budget, stages
from jplse_core.space import ScaleSpace


@dataclass(frozen=True)
class Method:
    """Everything that takes a file to a table."""

    signal: str | None = None  # the file's default
    reading: ReadOptions = field(default_factory=ReadOptions)
    transform: str = "auto"
    weighting: str = "equal"
    choice: FitChoice = field(default_factory=FitChoice)
    settings: TableSettings = field(default_factory=TableSettings)


@dataclass(frozen=True, eq=False)
class Analysis:
    """The fit at `gamma` of `trace`, applied to `channels`, which share the trace's rows."""

    file: str
    method: Method
    trace: Trace
    channels: Sequence[Signal]
    space: ScaleSpace
    fit: Fit
    gamma: float

    @cached_property
    def windows(self) -> Windows:
        return find_windows(self.trace, self.fit.jumps, self.method.settings)

    @cached_property
    def suggestion(self) -> Suggestion | None:
        """The suggestion, if this is the suggested fit."""
        best = suggest(self.space)
        return best if self.space.segment_counts[best.index] == self.fit.means.size else None

    @cached_property
    def plateaus(self) -> ResultTable:
        return self.tabulator.table(self.channels)

    @cached_property
    def segments(self) -> ResultTable:
        """The fit itself, before any edit or trim; indices are into `signal.y`."""
        edges, count = self.trace.signal_edges(self.fit.jumps), self.fit.means.size
        groups = Groups(np.repeat(np.arange(count), np.diff(self.fit.edges)), count)
        means = groups.mean(self.trace.raw)
        return {"start": edges[:-1], "stop": edges[1:], "n": groups.sizes, "mean": means}

    @cached_property
    def jumps(self) -> ResultTable:
        """Each jump of the fit, placed at the first sample after it."""
        signal, kept, jumps = self.trace.signal, self.trace.kept, self.fit.jumps
        table = {
            "jump": np.arange(1, jumps.size + 1),
            "row": signal.rows[kept[jumps]],
            "x": x_column(signal, kept[jumps]),
            "height": np.diff(self.segments["mean"]),
            "gamma_share": gamma_shares(self.space, jumps),
        }
        settings = self.method.settings
        if not (settings.replicates and jumps.size):
            return table
        samples = self.trace.values, self.trace.weights
        penalty = _centred_penalty(self.space, self.gamma)
        firm = bootstrap(*samples, self.fit, penalty, int(settings.replicates), int(settings.seed))
        return table | {
            "support": firm.support,
            "x_low": x_column(signal, kept[firm.low]),
            "x_high": x_column(signal, kept[firm.high]),
        }

    def masked(self, channels: Sequence[Signal]) -> ResultTable:
        """Each sample of `channels` that is left out as a spike."""
        found = [(one, np.flatnonzero(self.tabulator.masked(one))) for one in channels]
        samples = np.concatenate([at for _, at in found])
        names = np.array([one.name for one in channels], dtype=object)
        return {
            "channel": np.repeat(names, [at.size for _, at in found]),
            "plateau": np.searchsorted(self.windows.edges, samples, side="right"),
            "row": self.trace.signal.rows[samples],
            "x": x_column(self.trace.signal, samples),
            "value": np.concatenate([one.y[at] for one, at in found]),
        }

    def fitted(self) -> ResultTable:
        """Every sample with the mean of its segment; missing samples too."""
        signal, segments = self.trace.signal, self.segments
        owners = np.repeat(np.arange(self.fit.means.size), segments["stop"] - segments["start"])
        return {
            "row": signal.rows,
            "x": x_column(signal, np.arange(signal.x.size)),
            "value": signal.y,
            "segment": owners + 1,
            "fit": segments["mean"][owners],
            "residual": signal.y - segments["mean"][owners],
            "transformed_fit": self.fit.means[owners],
            "plateau": self.windows.owners() + 1,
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
        }

    @cached_property
    def tabulator(self) -> Tabulator:
        return Tabulator(self.trace.signal, self.windows, self.method.settings)


def analyse(signals: Signals, file: str, method: Method, cancel: Event | None = None) -> Analysis:
    """Fit one signal of a file by `method`."""
    trace = prepare(signals[method.signal or 0], method.transform, method.weighting)
    if method.settings.ratio_to:  # a part of its name will do, as for the signal
        settings = replace(method.settings, ratio_to=signals[method.settings.ratio_to].name)
        method = replace(method, settings=settings)
    (space,) = deque(stages(trace.values, trace.weights, budget=Budget(), cancel=cancel), maxlen=1)
    gamma = _chosen_gamma(space, method.choice)
    if gamma * space.total_weight >= space.floor:
        chosen = space.at(gamma=gamma)
    else:
        chosen = fit(trace.values, trace.weights, gamma=gamma)
    return Analysis(file, method, trace, signals.siblings(trace.signal.name), space, chosen, gamma)


def _centred_penalty(space: ScaleSpace, gamma: float) -> float:
    """The middle of the penalties that give the same fit as `gamma`: one fit, one bootstrap."""
    penalty = gamma * space.total_weight
    return penalty if penalty < space.floor else typical_penalty(space, space.index_at(gamma=gamma))


def _chosen_gamma(space: ScaleSpace, choice: FitChoice) -> float:
    if choice.gamma is not None:
        return choice.gamma
    if choice.penalty is not None:
        return choice.penalty / space.total_weight
    if choice.segments is None:
        return typical_penalty(space, suggest(space).index) / space.total_weight
    space.with_segments(choice.segments)  # names the nearest counts if there is no such fit
    index = int(np.searchsorted(space.segment_counts, choice.segments))
    return typical_penalty(space, index) / space.total_weight
