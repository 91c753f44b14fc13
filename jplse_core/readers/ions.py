"""The m/z window of an extracted-ion trace, and its spelling as a signal's name."""

import re
from dataclasses import dataclass
from typing import Self

from jplse_core.readers.errors import ReadError

POLARITY_NAMES = {1: "positive", -1: "negative"}

_NUMBER = r"\d+(?:[.,]\d*)?(?:e[+-]?\d+)?"
_QUERY = re.compile(
    rf"m/?z\s*(?P<mz>{_NUMBER})"
    rf"(?:\s*(?:±|\+/?-)\s*(?P<tolerance>{_NUMBER})\s*(?P<unit>ppm|da)?)?"
    r"(?:,?\s*(?P<polarity>positive|negative))?",
    re.IGNORECASE,
)


def polarity_in(name: str) -> int:
    """The polarity that the name of a trace ends in, or 0."""
    return next((sign for sign, word in POLARITY_NAMES.items() if name.endswith(word)), 0)


@dataclass(frozen=True)
class IonQuery:
    """An m/z, a tolerance in "ppm" or "Da", and a polarity: 1, -1, or 0 for the run's first."""

    mz: float
    tolerance: float = 10.0
    unit: str = "ppm"
    polarity: int = 0

    def __post_init__(self) -> None:
        if not (0 < self.mz < 1e9 and 0 < self.tolerance < 1e9):
            raise ReadError("The m/z and its tolerance must be positive numbers.")
        if self.unit not in ("ppm", "Da"):
            raise ReadError("The tolerance must be in ppm or Da.")

    @classmethod
    def parse(cls, name: str) -> Self | None:
        """Reads "m/z 118.0865 ± 10 ppm, positive"; all after the m/z may be left out."""
        match = _QUERY.fullmatch(name.strip())
        if not match:
            return None
        polarity = polarity_in((match["polarity"] or "").lower())
        mz = float(match["mz"].replace(",", "."))
        if not match["tolerance"]:
            return cls(mz, polarity=polarity)
        unit = "ppm" if (match["unit"] or "").lower() == "ppm" else "Da"
        return cls(mz, float(match["tolerance"].replace(",", ".")), unit, polarity)

    @property
    def name(self) -> str:
        polarity = f", {POLARITY_NAMES[self.polarity]}" if self.polarity else ""
        return f"m/z {self.mz:.12g} ± {self.tolerance:.12g} {self.unit}{polarity}"

    @property
    def window(self) -> tuple[float, float]:
        half = self.tolerance * self.mz * 1e-6 if self.unit == "ppm" else self.tolerance
        return self.mz - half, self.mz + half
