"""The samples of a batch side by side: a row for each sample, and a column for each channel."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from jplse_core.arrays import Flags, Floats, Indices, Texts
from jplse_core.plateaus.calibration.internal import InternalValue
from jplse_core.plateaus.calibration.plan import Label, Plan
from jplse_core.plateaus.report import Report
from jplse_core.plateaus.run_order import RunOrder

MEASURES = ("mean", "se_adjusted", "net", "net_se_adjusted", "ratio", "ratio_se_adjusted")
# Of the table's flags, those that a concentration inherits. Here "standard" alone is a material.
INHERITED = {"unsteady blank": "unsteady blank", "weak standard": "weak internal standard"}
ZONED = "inclusion or zoning"


@dataclass(frozen=True)
class SampleInfo:
    report: int
    plateau: int  # counted from 0
    file: str
    name: str
    at: float  # the middle of its window, in x
    time: float  # on the batch's clock
    doubt: str
    manual: str
    use: str
    material: str
    internal_value: InternalValue


class Estimate(NamedTuple):
    """What a calibration makes of one channel. Each array has an entry a sample."""

    value: Floats
    se: Floats
    limit: Floats
    flags: dict[str, Flags]
    # For the plot: where the samples of known materials lie, and the curve through the standards.
    x: Floats
    y: Floats
    y_se: Floats
    residual: Floats  # in percent
    curve: tuple[Floats, Floats]


class Samples:
    def __init__(self, reports: Sequence[Report], order: RunOrder, plan: Plan) -> None:
        self.channels = list(dict.fromkeys(name for one in reports for name in one.measured))
        self.unmatched = {label for label in plan.labels if label.use or label.internal_value}
        self.infos = [
            self._info(number, report, int(plateau), order, plan.labels)
            for number, report in enumerate(reports)
            for plateau in report.sample_plateaus
        ]
        self.times = np.array([info.time for info in self.infos])
        self.uses: Texts = np.array([info.use for info in self.infos], object)
        self.materials: Texts = np.array([info.material for info in self.infos], object)
        # Where each lies in the reports' tables, laid end to end; -1 if a file lacks the channel.
        self.rows = self._rows(reports)
        self.measures = {
            key: self._spread(reports, key, np.nan).astype(np.float64)
            for key in (*MEASURES, "net_detection_limit")
        }
        self.table_flags = self._spread(reports, "flags", "")
        self._zoned = [reports[one.report].zoned.get(one.plateau, []) for one in self.infos]

    def __len__(self) -> int:
        return len(self.infos)

    def of(self, key: str, channel: str) -> Floats:
        return self.measures[key][:, self.channels.index(channel)]

    def inherited_flags(self, channel: str) -> dict[str, Flags]:
        texts = self.table_flags[:, self.channels.index(channel)]
        flags = {
            own: np.array([flag in text for text in texts], bool) for flag, own in INHERITED.items()
        }
        return flags | {ZONED: np.array([channel in names for names in self._zoned], bool)}

    def _info(
        self, number: int, report: Report, plateau: int, order: RunOrder, labels: Sequence[Label]
    ) -> SampleInfo:
        row, file = plateau * report.channel_count, report.record["file"]
        name, timing = report.plateaus["name"][row], report.timing
        use, material, internal = "unknown", "", None
        for label in labels:
            if label.fits(name, file, timing.plateaus[plateau].tolist()):
                self.unmatched.discard(label)
                internal = label.internal_value or (internal if label.at is None else None)
                if label.use:
                    use = label.use
                    material = "" if use == "unknown" else label.material or material
        at = float(timing.windows[plateau].mean())
        place = number, plateau, file, name, at, order.time_of(number, timing, at)
        doubt, manual = (report.plateaus[key][row] for key in ("doubt", "manual"))
        return SampleInfo(*place, doubt, manual, use, material, internal)

    def _rows(self, reports: Sequence[Report]) -> Indices:
        rows = np.full((len(self), len(self.channels)), -1, np.intp)
        columns = {name: column for column, name in enumerate(self.channels)}
        first_sample = first_row = 0
        for report in reports:
            plateaus, count = report.sample_plateaus, report.channel_count
            own = slice(first_sample, first_sample + plateaus.size)
            for place, name in enumerate(report.plateaus["channel"][:count]):
                if name in columns:
                    rows[own, columns[name]] = first_row + plateaus * count + place
            first_sample, first_row = own.stop, first_row + report.plateaus["channel"].size
        return rows

    def _spread(self, reports: Sequence[Report], key: str, absent: object) -> Texts:
        columns = [report.plateaus[key] for report in reports]
        return np.asarray(
            np.concatenate([*columns, np.array([absent], columns[0].dtype)])[self.rows]
        )
