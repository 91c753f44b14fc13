"""Finds the names and units of a block's columns in the rows above it."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from jplse_core.readers.tables.cells.kinds import EMPTY, NUMBER, STAMP, TEXT, kind_of, text_of
from jplse_core.readers.tables.cells.separators import split
from jplse_core.readers.tables.grid.rows import COMMENT, Grid
from jplse_core.readers.units import is_unit
from jplse_core.readers.wording import shortened

_MOST_ROWS = 12
_LONGEST_NAME = 120
_COMMENT_SIGN = re.compile(
    r"^\s*(?:#[A-Z]\s(?!\s*#)|#+|//|%+|!|;|~A\w*)\s*(?:(?i:columns?|fields)\s*[:=]\s*)?"
)
_RULE = re.compile(r"[\s,;|\"#]*[-=_*~+]{2,}[-=_*~+\s,;|\"]*")
_QUOTED = re.compile(r"^'(.+)'$")
_CORNER = re.compile(r"(?i)|x|time\W*\w{0,4}\W?")
_NAME_AND_UNIT = re.compile(r"\S+(?: +(?:\([^()]*\)|\[[^][]*\]))?")


@dataclass
class Header:
    """`rows` stand right above the data. Some names may come from `distant_rows`."""

    names: list[str]
    units: list[str]
    rows: list[int] = field(default_factory=list)
    distant_rows: list[int] = field(default_factory=list)

    @classmethod
    def without_names(cls, width: int) -> "Header":
        return cls([""] * width, [""] * width)


def find_header(grid: Grid, above: range, first: int, shape: str, count: int | None) -> Header:
    """Looks through the rows `above`, nearest first. `first` is the first row of data."""
    stack = list(_candidates(grid, above, first, shape, count))
    lines = [cells for _, cells in stack]
    units = next((i for i, cells in enumerate(lines[:-1]) if _is_units(cells)), None)
    plain = [i for i, cells in enumerate(lines) if i != units and not _is_remark(cells)]
    if not plain:
        return Header.without_names(len(shape))
    top = next((i for i in plain if _is_names(lines[i], shape)), plain[0])
    names = lines[top]
    for i in (i for i in plain if i > top):
        touches = i == top + 1 and stack[top][0] - stack[i][0] <= first - stack[0][0]
        if count or (touches and _starts_names(lines[i], names)):
            names, top = _combined(lines[i], names, every=True), i
        elif _tells_apart(lines[i], names):
            names, top = _combined(lines[i], names, every=False), i
    has_units = units is not None and units < top
    if has_units and all(names[0::2]) and not any(names[1::2]) and len(names) % 2 == 0:
        # One name over each pair of x and y belongs to the y.
        names = [name for pair in names[0::2] for name in ("", pair)]
    return Header(
        [shortened(name, _LONGEST_NAME) for name in names],
        [shortened(unit.strip("()[] ")) if has_units else "" for unit in lines[units or 0]],
        sorted(row for row, _ in stack[: count or top + 1]),
    )


def _candidates(
    grid: Grid, above: range, first: int, shape: str, count: int | None
) -> Iterator[tuple[int, list[str]]]:
    """The adjacent rows above the data that have a cell for most of its columns.

    A marker or two may stand between them and the data, if a row of words fits exactly.
    """
    found = passed = 0
    for row in above[: 10 * _MOST_ROWS]:
        line = grid.line(row)
        if not line.strip(' \t,;"#') or _RULE.fullmatch(line):
            continue
        if found == (_MOST_ROWS if count is None else count):
            return
        cells = _aligned(grid, row, first, shape)
        fits = found or not passed or grid.shape(row).rstrip(EMPTY) in (TEXT * len(shape), COMMENT)
        if count or (cells and fits and _could_head(cells, shape, found)):
            found += 1
            written = [text_of(cell) for cell in grid.cells(row)] + [""] * len(shape)
            yield row, cells or written[: len(shape)]
            continue
        passed += 1
        if found or passed > (2 if len(shape) > 2 else grid.shape(row) == COMMENT):
            return


def _aligned(grid: Grid, row: int, first: int, shape: str) -> list[str] | None:
    """A row's cells, one for each column of the data, however the row has to be split."""
    width = len(shape)
    own = [text_of(cell) for cell in grid.cells(row)]
    line = grid.line(row)
    bare = _COMMENT_SIGN.sub("", line) if grid.separator != ";" else line.lstrip("# ")
    if grid.separator is None:
        own[0] = _COMMENT_SIGN.sub("", own[0]) or own[0]
        return None if any(own[width + 1 :]) and width < 3 else (own + [""] * width)[:width]
    if width == 1 and not any(own[1:]):
        return [_COMMENT_SIGN.sub("", own[0])]
    ways = [split(bare, grid.separator), re.split(r"\s{2,}|\t", bare.strip())]
    if grid.separator != " ":
        ways.insert(1, own)
    if grid.separator in " \t":
        unkeyed = re.sub(r"^\s*\S+:\s", "", bare)
        ways += [_NAME_AND_UNIT.findall(unkeyed), split(bare, ","), split(bare, ";")]
    for cells in ways:
        names = [_QUOTED.sub(r"\1", cell.strip().strip('"')) for cell in cells]
        if len(names) >= width and not any(names[width:]):
            return names[:width]
    # R writes no name above its quoted row names.
    if len(own) == width - 1 and grid.line(first).startswith('"') and line.startswith('"'):
        return ["", *own]
    if grid.separator == " ":
        return _by_position(line, grid.line(first), width)
    names = [cell.strip() for cell in ways[0]]
    if len(names) > width and NUMBER in grid.shape(row)[:width]:
        return None
    return (names + [""] * width)[:width] if width > 2 or len(names) > width else None


def _by_position(line: str, data: str, width: int) -> list[str] | None:
    """Gives each word to the column that it stands over, as in a table of fixed widths."""
    spans = [match.span() for match in re.finditer(r"\S+", data)][:width]
    if "  " not in data or "  " not in line or width > 200:
        return None
    names = [""] * width
    for word in re.finditer(r"[^\s#]+", line):
        distances = [max(start - word.end(), word.start() - stop) for start, stop in spans]
        nearest = distances.index(min(distances))
        names[nearest] = f"{names[nearest]} {word[0]}".strip()
    return names if sum(map(bool, names)) >= max(2, width - 1) else None


def _could_head(cells: Sequence[str], shape: str, found: int) -> bool:
    """Whether a row may be part of the header; `found` rows under it already are."""
    filled = [cell for cell in cells if cell]
    if not filled:
        return False
    if len(shape) == 1:
        return not found and kind_of(filled[0]) == TEXT and any(map(str.isalpha, filled[0]))
    if not any(cells[2:]):  # Here a header and a setting look much alike.
        if filled[0].endswith(":") or "=" in filled[0] or kind_of(cells[1]) == STAMP:
            return False
        if kind_of(cells[1]) == NUMBER:
            return not found and len(shape) == 2 and bool(_CORNER.fullmatch(cells[0]))
    if len(filled) == 1:
        is_over_the_values = shape.count(NUMBER) == 1 and bool(cells[shape.index(NUMBER)])
        return is_over_the_values or (not cells[0] and (len(shape) <= 3 or bool(found)))
    return bool(found) or len(filled) >= 2 + (len(shape) - shape.count(EMPTY)) // 10


def _is_units(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return 2 * sum(map(is_unit, filled)) >= len(filled) > 0


def _is_remark(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return 2 * sum("=" in cell for cell in filled) > len(filled)


def _is_names(cells: Sequence[str], shape: str) -> bool:
    """Whether the row has a word of its own for most columns, or repeats a group of words."""
    names = [c for c, kind in zip(cells, shape, strict=True) if kind in (NUMBER, STAMP)]
    words = {name for name in names if kind_of(name) == TEXT}
    return len(words) > len(names) / 2 or (len(words) > 1 and all(names))


def _starts_names(upper: Sequence[str], names: Sequence[str]) -> bool:
    """Whether a row holds the first words of the names under it."""
    words = [cell for cell in upper if cell]
    are_words = all(kind_of(word) == TEXT and re.fullmatch(r"[^:=]{1,30}", word) for word in words)
    are_few = sum(map(bool, upper[1:])) < len(names) - 1 - len(names) // 4
    return len(names) > 2 and are_words and not are_few and len(set(words)) > 1


def _tells_apart(upper: Sequence[str], names: Sequence[str]) -> bool:
    """Whether a row names the groups to which repeated or empty names belong."""
    has_words = any(kind_of(cell) == TEXT for cell in upper[1:])
    return has_words and len(set(_combined(upper, names, every=False))) > len(set(names))


def _combined(upper: Sequence[str], names: Sequence[str], *, every: bool) -> list[str]:
    """Puts the upper row before every name, or only before those that repeat.

    A group's name reaches over the empty cells to its right, as a merged cell does.
    """
    uses = Counter(names)
    group, combined = "", []
    for cell, name in zip(upper, names, strict=True):
        group = cell or (group if uses[name] > 1 else "")
        prefix = group if (every or uses[name] > 1) and group != name else ""
        combined.append(f"{prefix} {name}".strip() if name else cell)
    return combined


def find_title(grid: Grid, above: range) -> str:
    """The nearest line in [brackets], or else the nearest that stands alone."""
    alone = []
    for row in above[:100]:
        cells = [text for cell in grid.cells(row) if (text := text_of(cell))]
        line = grid.line(row).strip(' \t,;"#')
        if re.fullmatch(r"\[.+\]", line):
            return shortened(line[1:-1], 80)
        if (len(cells) == 1 or grid.separator == " ") and re.search(r"[^\W\d]", line):
            alone.append(line.rstrip(":"))
    return shortened(alone[0], 60) if alone else ""
