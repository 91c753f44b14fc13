"""The account of how a file was read, for people to check."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Self

from jplse_core.readers.options import ReadOptions
from jplse_core.readers.wording import counted

_MOST_WARNINGS = 10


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

    def adding(self, *facts: str, warnings: Iterable[str] = ()) -> Self:
        return replace(self, facts=(*self.facts, *facts), warnings=(*self.warnings, *warnings))

    def abridged(self) -> Self:
        """With each warning once, and a count in place of those that nobody would read."""
        warnings = list(dict.fromkeys(self.warnings))
        if (more := len(warnings) - _MOST_WARNINGS) > 0:
            warnings[_MOST_WARNINGS:] = [f"The file gave {counted(more, 'more warning')}."]
        return replace(self, warnings=tuple(warnings))
