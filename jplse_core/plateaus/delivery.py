"""All that an export holds: the reports of a batch, its failures and its calibration."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress
from threading import Event
from typing import Self

from jplse_core.plateaus.calibration.concentrations import Concentrations
from jplse_core.plateaus.calibration.plan import Plan
from jplse_core.plateaus.report import Failure, Report
from jplse_core.plateaus.run_order import STRAY, RunOrder, in_run_order, strays


@dataclass(frozen=True, eq=False)
class Delivery:
    reports: Sequence[Report]
    failures: Sequence[Failure] = ()
    order: str = ""  # how the files of a folder were put in order; empty if they are as given
    concentrations: Concentrations | None = None
    cancel: Event | None = None

    def in_run_order(self) -> Self:
        """A file that is no part of the run joins the failures."""
        is_stray = strays(self.reports)
        run = list(compress(self.reports, ~is_stray))
        left_out = [Failure(one.record["file"], STRAY) for one in compress(self.reports, is_stray)]
        places, order = in_run_order(run)
        reports, failures = [run[i] for i in places], [*self.failures, *left_out]
        return replace(self, reports=reports, failures=failures, order=order)

    def calibrated(self, plan: Plan) -> Self:
        """Unchanged if the plan has no standards."""
        if not plan.has_standards:
            return self
        result = Concentrations(self.reports, RunOrder.of(self.reports), plan)
        return replace(self, reports=result.added_to_reports(), concentrations=result)
