"""What a user can say to overrule the guesses about a table."""

import codecs
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any, Self

from jplse_core.readers.errors import ReadError

SEPARATORS = {
    "comma": ",",
    "semicolon": ";",
    "tab": "\t",
    "bar": "|",
    "spaces": " ",
    "none": "",
}
CHOICES = {
    "separator": tuple(SEPARATORS),
    "decimal": ("point", "comma"),
    "date_order": ("dmy", "mdy", "ymd"),
    "traces": ("columns", "rows"),
}
_COUNTS = {
    "skip_rows": "The rows to skip",
    "header_rows": "The header rows",
    "x_column": "The x column",
}
_HIGHEST = 100_000_000


@dataclass(frozen=True)
class ReadOptions:
    """Overrules guesses; whatever is left at None is guessed.

    Attributes:
        encoding: A text encoding that Python knows, such as "cp1251".
        separator: "comma", "semicolon", "tab", "bar", "spaces", or "none" for one column.
        decimal: "point" or "comma". The other mark may then group thousands.
        skip_rows: How many rows at the top to ignore.
        header_rows: How many rows above the data name its columns.
        x_column: The column that holds x, counted from 1, or 0 to number the points.
        date_order: "dmy", "mdy" or "ymd".
        traces: Whether they run down "columns" or along "rows".
    """

    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    skip_rows: int | None = None
    header_rows: int | None = None
    x_column: int | None = None
    date_order: str | None = None
    traces: str | None = None

    def __post_init__(self) -> None:
        for name, value in self.to_dict().items():
            if name in CHOICES and value not in CHOICES[name]:
                raise ReadError(f"{name} must be one of {', '.join(CHOICES[name])}.")
            if name in _COUNTS and not (type(value) is int and 0 <= value <= _HIGHEST):
                raise ReadError(f"{_COUNTS[name]} must be a whole number from 0 to {_HIGHEST:,}.")
        if self.encoding is not None and not _is_text_encoding(self.encoding):
            raise ReadError("The encoding is unknown. Try utf-8, utf-16 or cp1252.")

    @classmethod
    def from_dict(cls, settings: Mapping[str, Any]) -> Self:
        """Checks settings that come from JSON."""
        known = [option.name for option in fields(cls)]
        if not isinstance(settings, Mapping) or not set(settings) <= set(known):
            raise ReadError(f"The options for reading are {', '.join(known)}.")
        return cls(**settings)

    def to_dict(self) -> dict[str, Any]:
        """The options that are set, ready for JSON."""
        return {name: value for name, value in asdict(self).items() if value is not None}


def _is_text_encoding(name: str) -> bool:
    try:
        b"0000".decode(name, "replace")
        return codecs.lookup(name).name not in (
            "punycode",
            "unicode-escape",
            "raw-unicode-escape",
        )
    except (LookupError, TypeError, ValueError):
        return False
