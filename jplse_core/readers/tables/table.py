"""A table once it is read: named columns of values, wherever they came from."""

from dataclasses import dataclass, field

from jplse_core.arrays import Floats, Integers
from jplse_core.readers.account import Account

NUMBERS, DATES, CLOCK, LABELS = "numbers", "dates", "clock", "labels"


@dataclass(eq=False)
class Column:
    """`position` counts from 1. Dates and clock times are in seconds; labels have NaN values."""

    position: int
    kind: str
    values: Floats
    heading: str = ""
    unit: str = ""
    texts: list[str] | None = None
    notes: list[str] = field(default_factory=list)
    utc_offset: float | None = None
    former_name: str | None = None  # see `Entry`

    @property
    def name(self) -> str:
        return self.heading or f"column {self.position}"


@dataclass(eq=False)
class Table:
    """`rows` are the file's row numbers, or its column numbers if the table `is_turned`.

    `lengths` are those of the series that lie end to end in it, if the file states them.
    """

    columns: list[Column]
    rows: Integers
    account: Account
    title: str = ""
    is_turned: bool = False
    lengths: tuple[int, ...] = ()
