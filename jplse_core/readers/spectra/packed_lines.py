"""Unpacks JCAMP-DX lines of the form (X++(Y..Y)), as McDonald and Wilks (1988) define them.

A letter stands for a number's sign and first digit, and says what the number is: a value, its
difference from the value before, or how often the item before it occurs in all.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jplse_core.arrays import Floats, Integers
from jplse_core.readers.errors import ReadError
from jplse_core.readers.limits import Limits
from jplse_core.readers.wording import row_list, shortened

Line = tuple[int, str]  # its number in the file, and its text


def _signed_digits(positive: str, negative: str) -> dict[str, str]:
    digits = {letter: str(i) for i, letter in enumerate(positive)}
    return digits | {letter: str(-i) for i, letter in enumerate(negative, 1)}


_VALUES = _signed_digits("@ABCDEFGHI", "abcdefghi")
_DIFFERENCES = _signed_digits("%JKLMNOPQR", "jklmnopqr")
_REPEATS = {letter: str(i) for i, letter in enumerate("STUVWXYZs", 1)}

_PLAIN = r"[+-]?(?:\d+\.?\d*|\.\d+)"
_PLAIN_ITEM = re.compile(rf"{_PLAIN}(?:[Ee][+-]?\d+)?|[^\s,;]")
# Among packed numbers E and e are digits, unless a sign follows.
_PACKED_ITEM = re.compile(rf"{_PLAIN}(?:[Ee][+-]\d+)?|[@%A-Za-s]\d*\.?\d*|[^\s,;]")
_SIGN_OF_PACKING = re.compile(r"[@%A-DF-Za-df-s]|[Ee]\d*[Ee]|(?<![\d.])[Ee]|^\s*[\d.]+[Ee]\d*\s*$")


@dataclass(frozen=True)
class Unpacked:
    """The values with their line numbers; and for each line, its x and the point that has it."""

    y: Floats
    rows: Integers
    line_x: Floats
    line_points: Integers
    warnings: tuple[str, ...]


def unpack(lines: Sequence[Line], stated: float, limits: Limits) -> Unpacked:
    """`stated` is the number of points that the file declares, or NaN."""
    is_packed = any(_SIGN_OF_PACKING.search(text) for _, text in lines)
    items = _PACKED_ITEM if is_packed else _PLAIN_ITEM
    written: list[float] = []
    numbers, line_x, starts, after_difference = [], [], [], [False]
    for number, text in lines:
        try:
            x, *rest = items.findall(text)
            if rest:
                numbers.append(number)
                line_x.append(float(x))
                starts.append(len(written))
                after_difference.append(_extend(written, rest, limits))
        except ReadError:
            raise
        except (ValueError, IndexError) as error:
            raise unreadable((number, text)) from error
    y, first = np.array(written), np.array(starts, np.int64)
    rows = np.repeat(np.array(numbers, np.int64), np.diff(np.r_[first, len(y)]))
    # After a difference, a line starts with the last value again, as a check. Not all writers obey.
    is_check = np.array(after_difference[:-1], bool) & (len(y) != stated)
    checks = first[is_check]
    failed = checks[~np.isclose(y[checks], y[checks - 1], rtol=1e-9, equal_nan=True)]
    warnings = [
        f"The check value is wrong in {row_list(rows[failed].tolist())}: the file may be damaged."
        for _ in failed[:1]
    ]
    return Unpacked(
        np.delete(y, checks),
        np.delete(rows, checks),
        np.array(line_x),
        first - np.cumsum(is_check),
        tuple(warnings),
    )


def _extend(values: list[float], items: list[str], limits: Limits) -> bool:
    """Adds a line's values, and tells whether the last came from a difference."""
    difference = None
    for item in items:
        letter, digits = item[0], item[1:]
        if letter in _DIFFERENCES:
            difference = float(_DIFFERENCES[letter] + digits)
            values.append(values[-1] + difference)
        elif letter in _REPEATS:
            count, last = int(_REPEATS[letter] + digits), values[-1]
            limits.check_points((len(values) + count) // 2)
            values += [last + i * (difference or 0) for i in range(1, count)]
        else:
            difference = None
            values.append(math.nan if item == "?" else float(_VALUES.get(letter, letter) + digits))
    return difference is not None


def unreadable(line: Line) -> ReadError:
    return ReadError(
        f"Row {line[0]} of the JCAMP-DX file cannot be read ({shortened(line[1])!r}). "
        "Export the spectrum again."
    )
