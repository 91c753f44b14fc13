"""What standards are known to contain: read from a materials file, and looked up by channel."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize

from jplse_core.errors import UserError
from jplse_core.plateaus.calibration.units import MASS_FRACTION, Unit, element_in, unit_named
from jplse_core.plateaus.settings import LONGEST_NAME, check_number, check_text
from jplse_core.preparation.isotopes import isotope_in
from jplse_core.readers.records import Layout, read_records
from jplse_core.readers.wording import row_list, shortened

MOST_VALUES = 20_000
MATERIALS = Layout(
    "materials file",
    {
        "material": "material|srm",
        "analyte": "analyte|item|element",
        "value": "value",
        "unit": "units?",
    },
    {"uncertainty": "uncertainty", "coverage": "uncertainty type"},
    MOST_VALUES,
)
LARGEST_VALUE = 1e30
NO_VALUE, UNKNOWN_ELEMENT = "no known value", "unknown element"
UNKNOWN_UNIT, MIXED_UNITS, TWO_VALUES = "unknown unit", "mixed units", "two known values"
AGREEMENT = 0.005  # between two rows for one thing, which are rounded apart
OXIDE_AGREEMENT = 0.2  # between an element and its oxides, which may be from different studies
_PERCENTAGES = (
    "The materials file has cells in a percentage format, in which 2% is read as 0.02. "
    "If a value or an uncertainty is among them, save the sheet as CSV and use that."
)


@dataclass(frozen=True)
class KnownValue:
    """One row of a materials file. `uncertainty` is one standard deviation, in `unit`."""

    material: str
    analyte: str
    value: float
    unit: str
    uncertainty: float = 0.0

    def __post_init__(self) -> None:
        for what in ("material", "analyte", "unit"):
            check_text(f"The {what} of a known value", getattr(self, what), LONGEST_NAME)
        about = f"{shortened(self.analyte)} in {shortened(self.material)}"
        check_number(f"The value of {about}", self.value, 0, LARGEST_VALUE)
        check_number(f"The uncertainty of {about}", self.uncertainty, 0, LARGEST_VALUE)


class Amount(NamedTuple):
    """A known value in a channel's unit; or NaN, with the reason in `problem`."""

    value: float = math.nan
    se: float = math.nan
    problem: str = ""


def read_materials(path: Path) -> tuple[list[KnownValue], list[str]]:
    """The values of a materials file, and notes on the rows that give none."""
    records = read_records(path, MATERIALS)
    if records is None:
        raise UserError(
            "A materials file needs the columns material, analyte, value and unit, and may have "
            "uncertainty. Put those names in its first row."
        )
    columns, known = records.columns, []
    values, errors = records.numbers("value", "uncertainty")
    unread, no_error = [], []
    for i, line in enumerate(records.lines):
        # So that SiO₂ is SiO2, and an accent is the same however it was stored.
        material, analyte = (normalize("NFKC", columns[key][i]) for key in ("material", "analyte"))
        unit = columns["unit"][i]
        if not (material and analyte and values[i] >= 0):
            unread.append(line)
            continue
        error = _standard_error(
            values[i], errors[i], columns["uncertainty"][i], columns["coverage"][i]
        )
        if columns["uncertainty"][i] and not error >= 0:
            no_error.append(line)
        known.append(KnownValue(material, analyte, values[i], unit, error if error >= 0 else 0.0))
    if not known:
        raise UserError("No row of the materials file has a material, an analyte and a number.")
    faults = {
        "no material, analyte or value of 0 or more": unread,
        "no readable uncertainty": no_error,
    }
    notes = [
        f"The materials file has {fault} in {row_list(lines)}."
        for fault, lines in faults.items()
        if lines
    ]
    return known, [*notes, _PERCENTAGES] if records.has_percentages else notes


def _standard_error(value: float, given: float, cell: str, coverage: str) -> float:
    """GeoReM says what its uncertainties are: 95%CL, 2SD, RSD% and so on."""
    is_relative = cell.endswith("%") or re.search(r"rs[de]|rel", coverage, re.IGNORECASE)
    is_doubled = re.search(r"95|2 ?(?:r?s|σ)|k ?= ?2", coverage, re.IGNORECASE)
    return given * (value / 100 if is_relative else 1) / (2 if is_doubled else 1)


def spelled_plainly(name: str) -> str:
    """NIST-612, nist 612 and NIST612 are one material. 0.5 ppm and 5 ppm are not."""
    return re.sub(r"[\s_-]+", "", normalize("NFKC", name)).casefold()


class Materials:
    """Looks up what each material holds of what a channel measures."""

    def __init__(self, known: Iterable[KnownValue]) -> None:
        self._rows: dict[str, list[KnownValue]] = {}
        for row in known:
            self._rows.setdefault(spelled_plainly(row.material), []).append(row)

    @property
    def names(self) -> list[str]:
        return [rows[0].material for rows in self._rows.values()]

    def __contains__(self, material: str) -> bool:
        return spelled_plainly(material) in self._rows

    def unit_for(self, channel: str, materials: Sequence[str]) -> str:
        """µg/g for an element's mass fraction, and otherwise the unit of the first standard."""
        for row, _ in (one for name in materials for one in self._matches(name, channel)):
            if unit := unit_named(row.unit):
                is_element = unit.kind == "g/g" and isotope_in(channel)
                return MASS_FRACTION if is_element else row.unit
        return ""

    def amount(self, material: str, channel: str, unit: str) -> Amount:
        matches, wanted = self._matches(material, channel), unit_named(unit)
        if not matches:
            return Amount(problem=NO_VALUE if isotope_in(channel) else UNKNOWN_ELEMENT)
        elements = [_converted(row, share, wanted) for row, share in matches if share == 1]
        as_oxides = [_converted(row, share, wanted) for row, share in matches if share < 1]
        amounts = elements or as_oxides
        if problem := next((one.problem for one in amounts if one.problem), ""):
            return Amount(problem=problem)
        oxides = [one.value for one in as_oxides if not one.problem]
        agree = all(math.isclose(a.value, amounts[0].value, rel_tol=AGREEMENT) for a in amounts)
        if elements and oxides:  # an element may be reckoned as one oxide, or be parted among them
            totals = (*oxides, sum(oxides))
            agree &= any(math.isclose(amounts[0].value, v, rel_tol=OXIDE_AGREEMENT) for v in totals)
        return amounts[0] if agree else Amount(problem=TWO_VALUES)

    def _matches(self, material: str, channel: str) -> list[tuple[KnownValue, float]]:
        """The rows for the channel's own name, or else its isotope, or else element and oxides."""
        rows, isotope = self._rows.get(spelled_plainly(material), []), isotope_in(channel)
        names = {spelled_plainly(name) for name in (channel, re.split(r" [(\[]", channel)[0])}
        if own := [(row, 1.0) for row in rows if spelled_plainly(row.analyte) in names]:
            return own
        if not isotope:
            return []
        rows = [row for row in rows if isotope.element.lower() in row.analyte.lower()]
        if own := [(row, 1.0) for row in rows if isotope_in(row.analyte) == isotope]:
            return own
        found = [(row, element_in(row.analyte)) for row in rows]
        shares = [(row, one[1]) for row, one in found if one and one[0] == isotope.element]
        return sorted(shares, key=lambda pair: pair[1] < 1)  # the element sets the unit


def _converted(row: KnownValue, share: float, wanted: Unit | None) -> Amount:
    if not (given := unit_named(row.unit)):
        return Amount(problem=UNKNOWN_UNIT)
    # An oxide's share is by mass, so it says nothing of moles.
    if not wanted or given.kind != wanted.kind or (share < 1 and given.kind[0] != "g"):
        return Amount(problem=MIXED_UNITS)
    factor = share * given.size / wanted.size
    return Amount(row.value * factor, row.uncertainty * factor)
