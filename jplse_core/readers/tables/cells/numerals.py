"""Numbers as people write them: either decimal mark, grouped thousands, signs of currency."""

import math
import re
from collections.abc import Iterable
from itertools import islice

_ENOUGH_VOTES = 15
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
_DECORATION = re.compile(r"(?:US|R)?[$€£¥₹]\s*|\s*(?:[%€$£]|°[CF]?)$|^'|^=?\"(?=.*\"$)|(?<=\d)\"$")
_NEGATIVE = re.compile(r"- +(\d.*)|(\d[\d.,]*)-|\((\d[\d.,]+)\)")
_LOOKALIKES = str.maketrans("\u2212\u2013－．０１２３４５６７８９", "---.0123456789")
_OTHER_MARK = {"point": "comma", "comma": "point"}


def _bare(cell: str) -> str:
    """A cell without what surrounds its number, and with any minus sign in front."""
    cell = _DECORATION.sub("", cell.translate(_LOOKALIKES).strip())
    if negative := _NEGATIVE.fullmatch(cell):
        return "-" + "".join(negative.groups(""))
    return cell


def possible_marks(cell: str) -> list[str]:
    """The decimal marks under which a cell is a number: both for 12 or 1,234, none for text."""
    bare = _bare(cell)
    return [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(bare)]


def to_number(cell: str, decimal: str) -> float:
    """The value of a cell, or NaN. `decimal` settles only what could be read either way."""
    bare = _bare(cell)
    for mark in (decimal, _OTHER_MARK[decimal]):
        if _PATTERNS[mark].fullmatch(bare):
            return float(bare.translate(_TO_PYTHON[mark]))
    return math.nan


def evident_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that most of the unambiguous cells need, if there are any."""
    readings = (possible_marks(cell) for cell in cells if "," in cell or "." in cell)
    votes = list(islice((marks[0] for marks in readings if len(marks) == 1), _ENOUGH_VOTES))
    return max(_PATTERNS, key=votes.count) if votes else None


def ambiguous_cell(cells: Iterable[str]) -> str | None:
    """A cell like 1,234 or 1.234, whose value depends on the decimal mark."""
    marked = (cell for cell in cells if "," in cell or "." in cell)
    return next((cell.strip() for cell in marked if len(possible_marks(cell)) == 2), None)
