"""Numbers as people write them: either decimal mark, grouped thousands, signs of currency."""

import math
import re
from collections.abc import Iterable

_EXPONENT = r"(?:[eE][+-]?\d+|[dD][+-]\d+)?"
_SPACERS = " '\u2019\u00a0\u202f\u2009"


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:(?:[{group}{_SPACERS}]\d{{3}})+|(?:{group}\d\d)+{group}\d{{3}})"
    fraction = r"\.\d*" if decimal == "point" else r",\d+"
    bare = r"\.\d+" if decimal == "point" else r",\d+"
    return re.compile(rf"[+-]?(?:(?:\d+|{grouped})(?:{fraction})?|{bare}){_EXPONENT}", re.ASCII)


_PATTERNS = {"point": _pattern("point", ","), "comma": _pattern("comma", r"\.")}
_TO_PYTHON = {
    "point": str.maketrans("dD", "ee", "," + _SPACERS),
    "comma": str.maketrans("dD,", "ee.", "." + _SPACERS),
}
_DECORATION = re.compile(r"(?:US|R)?[$€£¥₹]\s*|\s*(?:[%€$£]|°[CF]?)$|^'|^=?\"|\"$")
OTHER_MARK = {"point": "comma", "comma": "point"}


def _bare(cell: str) -> str:
    cell = _DECORATION.sub("", cell.strip()).replace("\u2212", "-").replace("\u2013", "-")
    return re.sub(r"^([+-]) +", r"\1", cell)


def possible_marks(cell: str) -> list[str]:
    """The decimal marks under which a cell is a number: both for 12 or 1,234, none for text."""
    bare = _bare(cell)
    return [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(bare)]


def to_number(cell: str, decimal: str) -> float:
    """The value of a cell, or NaN. `decimal` settles only what could be read either way."""
    bare = _bare(cell)
    for mark in (decimal, OTHER_MARK[decimal]):
        if _PATTERNS[mark].fullmatch(bare):
            return float(bare.translate(_TO_PYTHON[mark]))
    return math.nan


def evident_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that most of the unambiguous cells need, if there are any."""
    votes = [marks[0] for marks in map(possible_marks, cells) if len(marks) == 1]
    return max(_PATTERNS, key=votes.count) if votes else None


def ambiguous_cells(cells: Iterable[str]) -> list[str]:
    """Cells like 1,234 or 1.234, whose value depends on the decimal mark."""
    return [c for c in cells if ("," in c or "." in c) and len(possible_marks(c)) == 2]
