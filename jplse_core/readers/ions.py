"""Which ion and which scans a trace is of, and how its name spells that."""

import re
from dataclasses import dataclass, field
from typing import Self

from jplse_core.readers.errors import ReadError

MOST_IONS = 20
POLARITY_NAMES = {1: "positive", -1: "negative"}

_NUMBER = r"\d+(?:[.,]\d*)?(?:e[+-]?\d+)?"
_MODE = r"(?:[,\s]\s*(?P<voltage>[+-]?\d+(?:\.\d+)?) ?V)?(?:,?\s*(?P<polarity>positive|negative))?"
_QUERY = re.compile(
    rf"m/?z\s*(?P<mz>{_NUMBER})"
    rf"(?:\s*(?:±|\+/?-)\s*(?P<tolerance>{_NUMBER})\s*(?P<unit>ppm|da)?)?{_MODE}",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Mode:
    """What a run may switch between: the polarity, 1 or -1, and the compensation voltage.

    Where one is not stated, by 0 or None, the run's first is meant.
    """

    polarity: int = 0
    voltage: float | None = None

    @classmethod
    def named_in(cls, name: str) -> Self:
        """The mode that the name of a trace ends in."""
        match = re.search(f"{_MODE}$", name, re.IGNORECASE)
        voltage, word = match.groups("") if match else ("", "")
        polarity = next((sign for sign, w in POLARITY_NAMES.items() if w == word.lower()), 0)
        return cls(polarity, float(voltage) if voltage else None)

    @property
    def suffix(self) -> str:
        voltage = "" if self.voltage is None else f", {self.voltage:g} V"
        return voltage + (f", {POLARITY_NAMES[self.polarity]}" if self.polarity else "")


@dataclass(frozen=True)
class IonQuery:
    """An m/z, a tolerance in "ppm" or "Da", and the mode of the scans to take it from."""

    mz: float
    tolerance: float = 10.0
    unit: str = "ppm"
    mode: Mode = field(default_factory=Mode)

    def __post_init__(self) -> None:
        if not (0 < self.mz < 1e9 and 0 < self.tolerance < 1e9):
            raise ReadError("The m/z and its tolerance must be positive numbers.")
        if self.unit not in ("ppm", "Da"):
            raise ReadError("The tolerance must be in ppm or Da.")

    @classmethod
    def parse(cls, name: str) -> Self | None:
        """Reads "m/z 118.0865 ± 10 ppm, -45 V, positive"; all after the m/z may be left out."""
        match = _QUERY.fullmatch(name.strip())
        if not match:
            return None
        mode = Mode.named_in(match[0])
        mz = float(match["mz"].replace(",", "."))
        if not match["tolerance"]:
            return cls(mz, mode=mode)
        unit = "ppm" if (match["unit"] or "").lower() == "ppm" else "Da"
        return cls(mz, float(match["tolerance"].replace(",", ".")), unit, mode)

    @classmethod
    def parse_all(cls, name: str) -> list[Self]:
        """The ions of a name such as "m/z 118 + m/z 132", or none if any part is no ion."""
        parts = re.split(r"\s\+\s*(?=m/?z)", name, flags=re.IGNORECASE)
        if len(parts) > MOST_IONS:
            raise ReadError(f"At most {MOST_IONS} ions can be extracted at once. Choose fewer.")
        queries = [query for part in parts if (query := cls.parse(part))]
        return list(dict.fromkeys(queries)) if len(queries) == len(parts) else []

    @property
    def name(self) -> str:
        return f"m/z {self.mz:.12g} ± {self.tolerance:.12g} {self.unit}{self.mode.suffix}"

    @property
    def window(self) -> tuple[float, float]:
        half = self.tolerance * self.mz * 1e-6 if self.unit == "ppm" else self.tolerance
        return self.mz - half, self.mz + half
