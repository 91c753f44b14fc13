"""The account of how a file was read, for people to check."""

from dataclasses import dataclass, field

from jplse_core.readers.options import ReadOptions


@dataclass(frozen=True)
class PreviewRow:
    """One row of the file, split into cells. Its role is "skipped", "header" or "data"."""

    number: int
    role: str
    cells: tuple[str, ...]


@dataclass(frozen=True)
class Account:
    """How a file was read.

    Attributes:
        format: Such as "text table" or "mzML".
        facts: Short phrases, such as "tab-separated".
        warnings: What was assumed, or found damaged. Always show these.
        used: The value that each option which applies had, whether guessed or given.
        columns: The names of the table's columns, to choose x from.
        preview: The rows around the start of the table.
    """

    format: str
    facts: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    used: ReadOptions = field(default_factory=ReadOptions)
    columns: tuple[str, ...] = ()
    preview: tuple[PreviewRow, ...] = ()

    @property
    def summary(self) -> str:
        return ", ".join((self.format, *self.facts))
