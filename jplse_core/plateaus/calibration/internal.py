"""A sample's concentration of the internal standard, as the analyst gives it."""

import math

from jplse_core.errors import UserError
from jplse_core.plateaus.calibration.materials import LARGEST_VALUE, KnownValue, Materials
from jplse_core.plateaus.calibration.units import unit_named
from jplse_core.plateaus.settings import LONGEST_NAME, check_number, check_text
from jplse_core.readers.wording import shortened

# A text such as "32.8 wt% SiO2" says what it is of, so it cannot be taken for another element's.
# A plain number is of the divisor's element, in the unit of the results.
InternalValue = float | str | None

_WHAT = "The internal standard's value"


def check_internal(given: object) -> None:
    if isinstance(given, str):
        check_text(_WHAT, given, 2 * LONGEST_NAME)
        given = _parsed(given, "").value
    if given is not None:
        check_number(_WHAT, given, 1 / LARGEST_VALUE, LARGEST_VALUE)


def internal_in(unit: str, divisor: str, given: InternalValue) -> float:
    """NaN if there is none, or if it is of another element or another kind of unit."""
    if not isinstance(given, str):
        return given or math.nan
    return Materials([_parsed(given, divisor)]).amount("a sample", divisor, unit).value


def _parsed(text: str, divisor: str) -> KnownValue:
    number, *words = text.split() or [""]
    # Both a unit and an analyte may have spaces in them.
    cuts = [cut for cut in range(len(words), 0, -1) if unit_named(" ".join(words[:cut]))]
    try:
        value, cut = float(number), cuts[0]
    except (ValueError, IndexError):
        raise UserError(
            f'{_WHAT}, "{shortened(text)}", is not understood. '
            'Give it as 153000, or as "32.8 wt% SiO2".'
        ) from None
    return KnownValue("a sample", " ".join(words[cut:]) or divisor, value, " ".join(words[:cut]))
