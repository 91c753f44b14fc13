"""The tables that show a calibration's results, and how well it went."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from jplse_core.plateaus.calibration.concentrations import BELOW, Concentrations
from jplse_core.plateaus.calibration.materials import spelled_plainly
from jplse_core.plateaus.calibration.notes import notes_on
from jplse_core.plateaus.statistics import quotient
from jplse_core.plateaus.table import ResultTable

# "Temora-5", "GJ1 #05" and "Duff - 1" are numbered replicates. "NIST610" and "117" are not.
_NUMBERED = re.compile(r"(.*?[^\s_#-])[\s_#-]+\d{1,3}")
IDENTITY = ("file", "name", "use", "material")  # the columns before the concentrations
_DEFAULT_NAMES = ("Sample", "Plateau")


def concentration_table(result: Concentrations) -> ResultTable:
    """A row for each sample: all the values, then their errors, then their detection limits."""
    infos, channels = result.samples.infos, result.samples.channels
    table = {key: _column([getattr(one, key) for one in infos]) for key in IDENTITY}
    for ending, grid in (
        ("", result.value),
        (" SE", result.se),
        (" detection limit", result.limit),
    ):
        for channel, unit, column in zip(channels, result.units, grid.T, strict=True):
            table[f"{channel}{ending} ({unit})" if unit else channel + ending] = column
        if not ending:
            below, others = zip(
                *(_flags_by_kind(row, channels) for row in result.flags), strict=True
            )
            table |= {BELOW: _column(below), "flags": _column(others)}
            table["doubt"] = _column([info.doubt for info in infos])
            table["set by hand"] = _column([info.manual for info in infos])
    return table


def standard_table(result: Concentrations) -> ResultTable:
    """A row for each standard and channel, with its distance from the other standards."""
    chosen = np.isin(result.samples.uses, ("standard", "left out"))
    responses, residuals = (
        np.stack([getattr(one, key) for one in result.estimates], axis=1)
        for key in ("y", "residual")
    )
    response = "sensitivity" if result.divisor else "response"
    return _long(result, chosen, {response: responses, "residual_percent": residuals})


def recovery_table(result: Concentrations) -> ResultTable:
    """A row for each check and channel: what was found, as a share of what is known."""
    found = {
        "concentration": result.value,
        "concentration_se": result.se,
        "recovery_percent": 100 * quotient(result.value, result.known),
        "recovery_se": 100 * quotient(result.se, result.known),
        "flags": result.flags,
    }
    return _long(result, result.samples.uses == "check", found)


def replicate_table(result: Concentrations) -> ResultTable:
    """A row for each channel of each material or numbered name that has several samples."""
    groups: dict[str, list[int]] = {}
    for row, info in enumerate(result.samples.infos):
        numbered = _NUMBERED.fullmatch(info.name)
        name = info.material or (numbered[1] if numbered else info.name)
        # A standard's concentration is its known value, so their scatter would flatter.
        if info.use in ("unknown", "check") and name not in _DEFAULT_NAMES:
            groups.setdefault(name, []).append(row)
    rows = []
    for name, members in groups.items():
        names = ", ".join(result.samples.infos[row].name for row in members)
        for column, channel in enumerate(result.samples.channels):
            values = result.value[members, column]
            below = np.count_nonzero(values < result.limit[members, column])
            if (values := values[np.isfinite(values)]).size > 1:
                mean, sd = float(values.mean()), float(values.std(ddof=1))
                rsd = 100 * sd / abs(mean) if mean else None
                unit = result.units[column]
                rows.append((name, channel, unit, values.size, mean, sd, rsd, int(below), names))
    keys = ("name", "channel", "unit", "n", "mean", "sd", "rsd_percent", "below_limit", "samples")
    return {key: _column([row[place] for row in rows]) for place, key in enumerate(keys)}


CHECKS = {"standards": standard_table, "recovery": recovery_table, "replicates": replicate_table}


def calibration_record(result: Concentrations) -> dict[str, Any]:
    """What made the concentrations, with the known values of the materials in use only."""
    plan = result.plan.to_dict()
    in_use = set(map(spelled_plainly, result.samples.materials))
    plan["known"] = [row for row in plan["known"] if spelled_plainly(row["material"]) in in_use]
    return {"method": result.method, "notes": notes_on(result)} | plan


def _long(result: Concentrations, chosen: Any, grids: ResultTable) -> ResultTable:
    is_analyte = np.array(result.samples.channels, object) != result.divisor
    rows, columns = np.nonzero(chosen[:, None] & np.isfinite(result.known) & is_analyte)
    infos = [result.samples.infos[row] for row in rows]
    table = {
        key: _column([getattr(one, key) for one in infos])
        for key in ("file", "name", "use", "material")
    }
    table["plateau"] = _column([one.plateau + 1 for one in infos])
    table["channel"] = _column(result.samples.channels)[columns]
    table["unit"] = _column(result.units)[columns]
    return table | {
        key: grid[rows, columns] for key, grid in ({"known": result.known} | grids).items()
    }


def _flags_by_kind(texts: Sequence[str], channels: Sequence[str]) -> tuple[str, str]:
    """The channels that are below their limit, and each other flag with its channels."""
    having: dict[str, list[str]] = {}
    for channel, text in zip(channels, texts, strict=True):
        for flag in filter(None, text.split(", ")):
            having.setdefault(flag, []).append(channel)
    below = ", ".join(having.pop(BELOW, []))
    return below, "; ".join(
        flag if len(names) == len(channels) else f"{flag}: {', '.join(names)}"
        for flag, names in having.items()
    )


def _column(values: Sequence[Any]) -> Any:
    return np.array(values, dtype=object)
