"""Splits lines into cells, and finds the separator that does it best."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from jplse_core.readers.options import SEPARATORS
from jplse_core.readers.tables.cells.kinds import MISSING, NUMBER, STAMP, TEXT, kind_of

_EXCERPT_LINES = 150
_EXCERPT_WIDTH = 2000
_WORD = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
_COMMENT = re.compile(r"\s*\"?(?:#|//|%|!)")


def split(line: str, separator: str) -> list[str]:
    """The cells of a line, unquoted but perhaps padded."""
    if separator == " ":
        return [a or b for a, b in _WORD.findall(line)] if '"' in line else line.split()
    if '"' in line and line.count('"') % 2 == 0:
        try:
            return next(csv.reader([line], delimiter=separator or "\n", skipinitialspace=True))
        except csv.Error:
            line = line.replace('"', "")
    return line.split(separator) if separator else [line]


def common_width(text: str, separator: str) -> int:
    """The cells in each line, or 0 unless all have as many and can be split with no care."""
    if separator == " " or '"' in text:
        return 0
    if not separator:
        return 1
    others = bytes(range(256)).translate(None, f"\n{separator}".encode())
    skeleton = f"{text}\n".encode().translate(None, others)
    width = skeleton.index(b"\n") + 1
    return width if skeleton == skeleton[:width] * (len(skeleton) // width) else 0


def is_comment(line: str) -> bool:
    if not _COMMENT.match(line):
        return False
    return kind_of(re.split(r"[,;|\s]", line.strip(), maxsplit=1)[0]) != MISSING or line.startswith(
        "###"
    )


@dataclass(frozen=True)
class _Trial:
    """How many digits a separator leaves in readable cells, and how many in garbled ones."""

    readable: float
    garbled: float
    steadiness: float

    @property
    def merit(self) -> float:
        return (self.readable - self.garbled / 2) * (3 + self.steadiness)


def _try(lines: Sequence[str], separator: str) -> _Trial:
    readable = garbled = 0.0
    widths = Counter[int]()
    for line in lines:
        cells = split(line, separator)
        kinds = [kind_of(cell) for cell in cells]
        digits = [sum(map(str.isdigit, cell)) for cell in cells]
        for cell, kind, count in zip(cells, kinds, digits, strict=True):
            if kind in (NUMBER, STAMP):
                readable += count / sum(digits)
            elif kind == TEXT and count and not re.search(r"[^\W\d_eE]", cell):
                garbled += count / sum(digits)
        widths[len(cells)] += NUMBER in kinds
    return _Trial(readable, garbled, max(widths.values(), default=0) / max(widths.total(), 1))


def _excerpt(lines: Sequence[str], top: int) -> list[str]:
    """Lines with digits from all over the file, and mostly of digits if there are such."""
    stride = max(1, (len(lines) - top) // _EXCERPT_LINES) | 1
    picked = [line[:_EXCERPT_WIDTH] for line in lines[top::stride] if not is_comment(line)]
    numeric = [line for line in picked if re.search("[0-9]", line)]
    mostly = [
        line for line in numeric if sum(map(str.isdigit, line)) >= sum(map(str.isalpha, line))
    ]
    chosen = mostly if len(mostly) >= len(numeric) / 5 else numeric
    return chosen[:: 1 + sum(map(len, chosen)) // 40_000]


def guess_separator(lines: Sequence[str], top: int) -> tuple[str, list[str]]:
    """The separator's name, and a warning if the lines could as well be single numbers."""
    declared = re.fullmatch(r'"?sep=(.)"?[,;\t]*', lines[0].strip(" "), re.IGNORECASE)
    for name, separator in SEPARATORS.items():
        if declared and declared[1] == separator:
            return name, []
    excerpt = _excerpt(lines, top)
    trials = {
        name: _try(excerpt, SEPARATORS[name])
        for name in ("tab", "semicolon", "bar", "comma", "spaces", "none")
        if name == "none" or any(SEPARATORS[name] in line.strip(" ") for line in excerpt)
    }
    if "tab" in trials:
        trials.setdefault("spaces", _try(excerpt, " "))
    best = max(trials, key=lambda name: round(trials[name].merit, 6))
    if best == "spaces":
        best = next((name for name in trials if _as_good(name, trials, excerpt)), best)
    if best in ("comma", "spaces") and trials["none"].readable >= 0.97 * trials[best].readable:
        return _columns_or_numbers(lines[top : top + _EXCERPT_LINES], excerpt, best)
    return best, []


def _as_good(name: str, trials: dict[str, _Trial], excerpt: Sequence[str]) -> bool:
    """Spaces also split labels such as "Spot 1", which gains digits but is no better."""
    trial, spaces = trials[name], trials["spaces"]
    return (
        name not in ("spaces", "none")
        and sum(SEPARATORS[name] in line.strip() for line in excerpt) > len(excerpt) / 2
        and trial.readable > 0.3 * spaces.readable
        and trial.garbled <= spaces.garbled + 0.02 * len(excerpt)
        and trial.steadiness >= spaces.steadiness - 0.02
    )


def _columns_or_numbers(
    lines: Sequence[str], excerpt: Sequence[str], name: str
) -> tuple[str, list[str]]:
    """Decides whether lines like 12,5 hold two whole numbers or one with a decimal comma."""
    separator = SEPARATORS[name]
    rows = [split(line, separator) for line in excerpt if kind_of(line.strip('"')) == NUMBER]
    pairs = [row for row in rows if len(row) > 1]
    if len(pairs) <= len(rows) / 50:
        return "none", []
    start = next((i for i, line in enumerate(lines) if kind_of(line) == NUMBER), 0)
    heading = next((line for line in reversed(lines[:start]) if line.strip()), "")
    firsts = [float(row[0]) for row in pairs if re.fullmatch(r"\s*-?[0-9]+", row[0])]
    steps = {(b > a) - (b < a) for a, b in pairwise(firsts)}
    if any(re.match(r"0\d", row[1]) for row in pairs) and name == "comma" and "," not in heading:
        return "none", []
    if (name == "comma" and len(split(heading, ",")) == len(pairs[0])) or steps in ({1}, {-1}):
        return name, []
    if len(pairs) < 0.9 * len(rows) or any(re.match(r"0\d|-0$", c) for row in pairs for c in row):
        return "none", []
    example = separator.join(pairs[0]).strip()
    if name == "spaces":
        return name, [f"{example} was read as separate numbers. If it is one, set no separator."]
    return "none", [f"{example} was read as one number. If it is two, set the separator to comma."]
