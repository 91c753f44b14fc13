"""The options of `jplse plateaus` that calibrate a batch."""

import argparse
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from jplse_core.errors import UserError
from jplse_core.plateaus.calibration.internal import InternalValue
from jplse_core.plateaus.calibration.materials import KnownValue, read_materials
from jplse_core.plateaus.calibration.plan import Label, Plan


def add_calibration_options(parser: argparse.ArgumentParser) -> None:
    about = "A PATTERN is a sample's name, with * for any letters. Later options win."
    add = parser.add_argument_group("concentrations", about).add_argument
    add("--materials", metavar="FILE", type=Path, help="columns: material, analyte, value, unit")
    for option, use, text in (
        ("--standard", "standard", "calibrate with these samples"),
        ("--check", "check", "run these as unknowns, and give their recovery"),
    ):
        add(
            option,
            dest="labels",
            action="append",
            type=partial(_with_use, use),
            metavar="PATTERN=MATERIAL",
            help=text,
        )
    add("--leave-out", action="append", metavar="PATTERN", help="standards that went wrong")
    add(
        "--internal-value",
        action="append",
        metavar="[PATTERN=]V",
        help="the unknowns' concentration of the --ratio-to channel's element: in µg/g, or as in "
        '"32.8 wt%% SiO2"',
    )


def _with_use(use: str, given: str) -> tuple[str, str]:
    return use, given


def planned(
    plan: Plan, arguments: argparse.Namespace, found: list[KnownValue]
) -> tuple[Plan, list[str]]:
    """`plan` with the options on top, and notes. `found` are known values among the files."""
    given = vars(arguments)
    known, notes = read_materials(given["materials"]) if given.get("materials") else (found, [])
    labels, internal = list(plan.labels), plan.internal_value
    for use, text in given.get("labels") or []:
        pattern, _, material = (part.strip() for part in text.rpartition("="))
        if not (pattern and material):
            raise UserError(f'--{use} takes a pattern and a material, as in "NIST610*=NIST610".')
        labels.append(Label(pattern, use, material))
    labels += [Label(pattern, "left out") for pattern in given.get("leave_out") or []]
    for text in given.get("internal_value") or []:
        pattern, _, amount = text.rpartition("=")
        value: InternalValue = amount
        with suppress(ValueError):
            value = float(amount)
        labels += [Label(pattern, internal_value=value)] if pattern else []
        internal = internal if pattern else value
    plan = replace(
        plan, known=tuple(known) or plan.known, labels=tuple(labels), internal_value=internal
    )
    is_asked = any(map(given.get, ("materials", "labels", "leave_out", "internal_value")))
    if is_asked and not plan.has_standards:
        raise UserError("Concentrations need a standard. Add --standard PATTERN=MATERIAL.")
    if plan.has_standards and not plan.known:
        raise UserError("Concentrations need the standards' known values. Add --materials FILE.")
    return plan, notes
