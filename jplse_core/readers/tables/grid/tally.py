"""Checks what was read against the rest of the file: its other numbers, and what it states."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from jplse_core.readers.tables.cells.numerals import to_number
from jplse_core.readers.tables.grid.blocks import spread
from jplse_core.readers.tables.grid.rows import COMMENT_ID, Grid
from jplse_core.readers.tables.table import Table
from jplse_core.readers.wording import counted, row_list, shortened

_EXCERPT_ROWS, _EXCERPT_WIDTH = 500, 300
_FEWEST_ROWS, _SHARE = 5, 0.02  # left out, and of those read, that are worth a warning
_NEARBY = 60  # rows above a table
_SHORTEST = 10  # points in a series whose length is stated
_COUNTS = re.compile(
    r"\W*(?P<key>[^\W\d][^\d]*?)(?P<counts>(?:[\s,;:=]+\d{1,9})+)(?:[\s,;][^\d]*)?"
)
_POINTS = re.compile(r"(?i)(?:(?:total|number|num|no\.?|n|of|data)[ _]?)*(?:points|pts)\W*")
_FACTOR = re.compile(
    r"(?i)\W*(?:y|intensity|signal)[ _-]?(?:axis )?(?:multiplier|factor)\W+(\d\S*)"
)


def unread_numbers(grid: Grid, tables: Sequence[Table], top: int) -> Iterator[str]:
    """A warning if many rows from `top` on are mostly numbers, and yet are in no table."""
    unread = grid.shape_ids > COMMENT_ID
    unread[:top] = False
    for table in tables:
        unread[table.rows - 1] = False
        unread[table.account.used.skip_rows : table.rows[0] - 1] = False  # from its names on
    rows = np.flatnonzero(unread)
    excerpt = spread(rows, _EXCERPT_ROWS).tolist()
    numeric = [row for row in excerpt if _is_numeric(grid.line(row)[:_EXCERPT_WIDTH])]
    count = len(numeric) * len(rows) / max(len(excerpt), 1)
    if count >= max(_FEWEST_ROWS, _SHARE * sum(len(table.rows) for table in tables)):
        where = row_list([row + 1 for row in numeric])
        if len(rows) > len(excerpt):
            where = f"about {count:,.0f} rows, from row {numeric[0] + 1}"
        example = shortened(grid.line(numeric[0]))
        yield f"Left out, though they hold numbers: {where} ({example!r})."


def _is_numeric(line: str) -> bool:
    """Unlike settings and prose, data have several numbers, and more digits than letters."""
    numbers = re.findall(r"(?<![^\W\d])(?<![\d.])\d[\d.:/]*", line)
    is_setting = re.match(r"\s*\"?[^\W\d][^,;\t]*[:=]", line)
    digits, letters = sum(map(len, numbers)), sum(map(str.isalpha, line))
    return len(numbers) > 1 and digits > letters and not is_setting


def stated_lengths(grid: Grid, above: range, size: int) -> tuple[int, ...]:
    """The lengths of series that lie end to end, if a line `above` has counts that add up."""
    for key, counts in _counts(grid, above):
        if len(counts) > 1 and min(counts) >= _SHORTEST and sum(counts) == size:
            return tuple(counts)
        is_length = len(counts) == 1 and _POINTS.fullmatch(key) and counts[0] >= _SHORTEST
        if is_length and size > counts[0] and size % counts[0] == 0:
            return (counts[0],) * (size // counts[0])
    return ()


def shortfall(grid: Grid, above: range, height: int, width: int) -> Iterator[str]:
    """A warning if the file says that the table has more points than it has."""
    stated = [c[0] for key, c in _counts(grid, above) if len(c) == 1 and _POINTS.fullmatch(key)]
    is_wrapped = width > 2 and any(count <= height * width for count in stated)
    if stated and min(stated) > height + 1 and not is_wrapped:
        yield (
            f"The file states {counted(stated[0], 'point')}, but the table has {height:,}. "
            "It may have been cut short."
        )


def unapplied_factor(grid: Grid, above: range) -> Iterator[str]:
    """A warning if the file states a factor for its values, which are always taken as written."""
    for row in above[-_NEARBY:]:
        stated = _FACTOR.match(line := grid.line(row)[:_EXCERPT_WIDTH])
        if stated and to_number(stated[1].rstrip(",;"), "point") != 1:
            yield f"The values are as written, without the factor in {shortened(line)!r}."


def _counts(grid: Grid, above: range) -> Iterator[tuple[str, list[int]]]:
    """The lines that hold words and then whole numbers, the nearest first."""
    for row in above[: -_NEARBY - 1 : -1]:
        if match := _COUNTS.fullmatch(grid.line(row)[:_EXCERPT_WIDTH]):
            yield match["key"], [int(count) for count in re.findall(r"\d+", match["counts"])]
