"""All that an export holds: the reports of a batch, its failures and its calibration."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from threading import Event
from typing import Self

from jplse_core.plateaus.calibration.concentrations import Concentrations
from jplse_core.plateaus.calibration.plan import Plan
from jplse_core.plateaus.report import Failure, Report
from jplse_core.plateaus.run_order import RunOrder, in_run_order


@dataclass(frozen=True, eq=False)
class Delivery:
    reports: Sequence[Report]
    failures: Sequence[Failure] = ()
    order: str = ""  # how the files of a folder were put in order; empty if they are as given
    concentrations: Concentrations | None = None
    cancel: Event | None = None

    def in_run_order(self) -> Self:
        places, order = in_run_order(self.reports)
        return replace(self, reports=[self.reports[i] for i in places], order=order)

    def calibrated(self, plan: Plan) -> Self:
        """Unchanged if the plan has no standards."""
        if not plan.has_standards:
            return self
        result = Concentrations(self.reports, RunOrder.of(self.reports), plan)
        return replace(self, reports=result.added_to_reports(), concentrations=result)
