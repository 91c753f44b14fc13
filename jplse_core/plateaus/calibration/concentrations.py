"""Calibrates every channel of a batch, and flags what cannot be trusted."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from jplse_core.arrays import Flags, Floats, Texts
from jplse_core.errors import UserError
from jplse_core.plateaus.calibration.drift import by_drift
from jplse_core.plateaus.calibration.internal import internal_in
from jplse_core.plateaus.calibration.line import by_line
from jplse_core.plateaus.calibration.materials import Amount, Materials
from jplse_core.plateaus.calibration.plan import Plan
from jplse_core.plateaus.calibration.samples import Estimate, Samples
from jplse_core.plateaus.calibration.units import MASS_FRACTION, WHOLE
from jplse_core.plateaus.report import Report
from jplse_core.plateaus.run_order import RunOrder
from jplse_core.plateaus.statistics import quotient
from jplse_core.preparation.noise import CHANCE_SDS
from jplse_core.readers.wording import listed, shortened

BELOW = "below detection limit"
NO_INTERNAL = "no internal value"
ODD_INTERNAL, TOO_MUCH = "odd internal value", "over 100%"
ODD_FACTOR = 300  # wt% typed for µg/g is 10,000, and mg/g is 1,000


class Concentrations:
    """Each array has a row for each of `samples` and a column for each of their channels.

    With a divisor, the standards give the drift of each ratio. Without one, they give a line.
    """

    def __init__(self, reports: Sequence[Report], order: RunOrder, plan: Plan) -> None:
        self.plan, self.order, self.reports = plan, order, reports
        self.samples = samples = Samples(reports, order, plan)
        self.materials = Materials(plan.known)
        self.divisor = _divisor(reports, samples)
        self._standards = list(dict.fromkeys(samples.materials[samples.uses == "standard"]))
        self._check()
        self.units = [self.materials.unit_for(one, self._standards) for one in samples.channels]
        amounts = [self._amounts(*pair) for pair in zip(samples.channels, self.units, strict=True)]
        self.known, self.known_se, self._problems = (
            np.stack(column, axis=1) for column in zip(*amounts, strict=True)
        )
        self.internal = self._internal_values()
        with np.errstate(all="ignore"):  # what overflows is no number, and is flagged as that
            factors = self.internal / np.median(self.internal[samples.uses == "standard"])
            self._has_odd_internal = (factors > ODD_FACTOR) | (factors < 1 / ODD_FACTOR)
            self.estimates = [self._estimate(column) for column in range(len(samples.channels))]
        self.value, self.se, self.limit = (
            np.stack([getattr(one, key) for one in self.estimates], axis=1)
            for key in ("value", "se", "limit")
        )
        self.flags = np.stack([self._flags(i) for i in range(len(samples.channels))], axis=1)

    @property
    def method(self) -> str:
        if not self.divisor:
            return "A weighted line through the standards, with no correction for drift."
        return (
            f"Ratios to {self.divisor}, with the drift interpolated between the standards "
            f"by {self.order.clock}."
        )

    def added_to_reports(self) -> list[Report]:
        """The reports, with the concentrations as further columns of their tables."""
        samples, sizes = self.samples, [one.plateaus["channel"].size for one in self.reports]
        grids = {
            "concentration": self.value,
            "concentration_se": self.se,
            "detection_limit": self.limit,
            "concentration_unit": np.array(self.units, object),
            "concentration_flags": self.flags,
            "use": samples.uses[:, None],
            "material": samples.materials[:, None],
        }
        parts = {}
        for key, grid in grids.items():
            # The last entry takes the channels that a file lacks.
            column = np.full(sum(sizes) + 1, "" if grid.dtype == object else np.nan, grid.dtype)
            column[samples.rows] = grid
            parts[key] = np.split(column, np.cumsum(sizes))
        return [
            replace(report, plateaus=report.plateaus | {key: parts[key][i] for key in parts})
            for i, report in enumerate(self.reports)
        ]

    def _check(self) -> None:
        if not self._standards:
            names = listed([info.name for info in self.samples.infos]) or "none"
            raise UserError(f"No sample is a standard. Give a pattern that fits a name: {names}.")
        for material in dict.fromkeys(self.samples.materials[self.samples.uses != "unknown"]):
            if material not in self.materials:
                raise UserError(
                    f'There are no known values for "{shortened(material)}". Add them, or choose '
                    f"one of: {listed(self.materials.names) or 'none so far'}."
                )

    def _amounts(self, channel: str, unit: str) -> tuple[Floats, Floats, Texts]:
        names = self.samples.materials
        found = {name: self.materials.amount(name, channel, unit) for name in set(names) if name}
        values, errors, problems = zip(*(found.get(name, Amount()) for name in names), strict=True)
        return np.array(values), np.array(errors), np.array(problems, object)

    def _internal_values(self) -> Floats:
        """A standard's is that of its material. Another's may be given, for it or for all."""
        if not self.divisor:
            return np.full(len(self.samples), np.nan)
        column = self.samples.channels.index(self.divisor)
        known, is_standard = self.known[:, column], self.samples.uses == "standard"
        if (lacking := np.flatnonzero(is_standard & ~(known > 0))).size:
            raise UserError(
                f"{shortened(self.samples.materials[lacking[0]])} has no usable value for "
                f"{self.divisor} ({self._problems[lacking[0], column] or 'it is 0'}). Add one to "
                "the known values, or choose another internal standard."
            )
        convert = cache(partial(internal_in, self.units[column], self.divisor))
        own = [info.internal_value for info in self.samples.infos]
        general = np.where(self.samples.uses == "unknown", convert(self.plan.internal_value), known)
        has_own = np.array(list(map(bool, own))) & ~is_standard
        return np.where(has_own, list(map(convert, own)), general)

    def _estimate(self, column: int) -> Estimate:
        channel, known, se = self.samples.channels[column], self.known, self.known_se
        if not self.divisor:
            return by_line(self.samples, channel, known[:, column], se[:, column])
        under = self.samples.channels.index(self.divisor)
        ratio = quotient(known[:, column], known[:, under])
        ratio_se = quotient(np.hypot(se[:, column], ratio * se[:, under]), known[:, under])
        ratio_se *= column != under
        return by_drift(self.samples, channel, self.divisor, ratio, ratio_se, self.internal)

    def _flags(self, column: int) -> Texts:
        samples, estimate = self.samples, self.estimates[column]
        channel, problems = samples.channels[column], self._problems[:, column]
        has_value, is_standard = np.isfinite(estimate.value), samples.uses == "standard"
        # Where no standard has a value, their reasons are why nobody has a concentration.
        is_unknowable = not np.isfinite(self.known[is_standard, column]).any()
        flags: dict[str, Flags] = {
            problem: (problems == problem) & is_standard | is_unknowable
            for problem in dict.fromkeys(problems[is_standard])
            if problem
        }
        if not is_unknowable:
            flags |= {BELOW: estimate.value < estimate.limit} | estimate.flags
            flags |= samples.inherited_flags(channel)
            flags["no blank"] = np.isfinite(samples.of("mean", channel)) & np.isnan(
                samples.of("net", channel)
            )
            flags[NO_INTERNAL] = np.isnan(self.internal) & bool(self.divisor)
            flags[ODD_INTERNAL] = self._has_odd_internal
            if self.units[column] == MASS_FRACTION:
                flags[TOO_MUCH] = estimate.value - CHANCE_SDS * estimate.se > WHOLE
            flags["not measured"] = ~has_value & ~np.any(list(flags.values()), axis=0)
        rows = zip(*flags.values(), strict=True)
        return np.array(
            [
                ", ".join(flag for flag, holds in zip(flags, row, strict=True) if holds)
                for row in rows
            ],
            object,
        )


def _divisor(reports: Sequence[Report], samples: Samples) -> str:
    divisors: list[str] = sorted({report.record["settings"]["ratio_to"] for report in reports})
    if len(divisors) > 1:
        raise UserError(
            f"The files are divided by different channels ({listed(divisors)}). "
            "Calibrate each kind of file in a batch of its own."
        )
    if not samples.channels or (divisors[0] and divisors[0] not in samples.channels):
        raise UserError("An internal standard must be one measured channel. Choose another.")
    return divisors[0]
