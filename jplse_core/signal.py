"""The record that every reader returns."""

import re
from dataclasses import dataclass, field

import numpy as np

from jplse_core.arrays import Floats, Integers

DATE = "date"
MASS_WORDS = "m/?z|m/q|mass|amu|da"
_SPECTRAL = re.compile(
    rf"\b(?:{MASS_WORDS}|wavelength|wavenumbers?|nm|nanometers|1/cm|cm-1|ppm)\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Spot:
    """A labelled stretch of a signal, such as an ablation or a chromosome: `start` up to `stop`."""

    label: str
    start: int
    stop: int


@dataclass(frozen=True, eq=False, repr=False)
class Signal:
    """One trace: values `y` at positions `x`.

    Attributes:
        name: Unique within its file.
        x: Finite and never descending. If `x_unit` is "date", seconds since 1970-01-01 00:00:
            in UTC if there is a `utc_offset`, and otherwise on the file's own clock.
        y: NaN where the file has no value.
        rows: Where each point stands in its file, counted from 1: the line of a text, the row
            of a sheet, the column for a trace that runs along a row, or the number of a scan.
        channel: What was measured: `name` without its table or spot.
        spots: The labelled stretches, if several are stacked in this signal.
        notes: What a user must be told about this signal, such as that it was reversed.
        file_x: Where spots were laid end to end, each point's x as the file has it; else None.
        utc_offset: Seconds east of UTC, if the file's dates state a zone; the first one, if it
            changes. `x + utc_offset` is then what a clock in that zone showed.
    """

    name: str
    x: Floats
    y: Floats
    x_name: str = "sample"  # a released value; the page shows it as "point"
    x_unit: str = ""
    y_unit: str = ""
    rows: Integers = field(default_factory=lambda: np.empty(0, np.int64))
    channel: str = ""
    spots: tuple[Spot, ...] = ()
    notes: tuple[str, ...] = ()
    file_x: Floats | None = None
    utc_offset: float | None = None

    def __post_init__(self) -> None:
        for name in "xy":  # a caller may give lists or Series
            object.__setattr__(self, name, np.asanyarray(getattr(self, name)))
        if len(self.x) != len(self.y):
            raise ValueError(f"x has {len(self.x)} values but y has {len(self.y)}.")
        if not len(self.rows):
            object.__setattr__(self, "rows", np.arange(1, len(self.y) + 1, dtype=np.int64))
        if not self.channel:
            object.__setattr__(self, "channel", self.name)

    def __repr__(self) -> str:
        extent = f"; {self.x_extent}" if len(self.x) else ""
        return f"<Signal {self.name!r}: {len(self.y):,} points, {self.missing:,} missing{extent}>"

    @property
    def missing(self) -> int:
        """How many points have no value."""
        return int(np.isnan(np.asarray(self.y, np.float64)).sum())

    @property
    def is_spectrum(self) -> bool:
        """Whether x is a mass, a wavelength or a wavenumber."""
        return bool(_SPECTRAL.search(f"{self.x_name} {self.x_unit}"))

    @property
    def x_is_date(self) -> bool:
        return self.x_unit == DATE

    @property
    def x_extent(self) -> str:
        """The range of x in words, such as "Time 0.367 to 249.571 s"."""
        ends = self.x[[0, -1]]
        if self.x_is_date:
            on_clock = (ends + (self.utc_offset or 0)).astype("datetime64[s]")
            first, last = np.datetime_as_string(on_clock, unit="auto")
            return f"{self.x_name} {first} to {last}"
        unit = "" if self.x_unit == self.x_name else self.x_unit
        return f"{self.x_name} {ends[0]:.7g} to {ends[1]:.7g} {unit}".rstrip()

    @property
    def x_is_uneven(self) -> bool:
        """Whether the spacing varies by more than rounded stamps or calendar months explain."""
        steps = np.diff(self.x)
        return bool(len(steps) and steps.max() > 1.25 * steps.min())
