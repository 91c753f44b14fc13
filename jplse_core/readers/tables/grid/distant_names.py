"""Checks a header, and finds names further up for columns that it leaves without their own."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from jplse_core.readers.tables.cells.kinds import NUMBER, STAMP, TEXT, kind_of, text_of
from jplse_core.readers.tables.grid.headers import Header
from jplse_core.readers.tables.grid.rows import Grid
from jplse_core.readers.units import is_unit
from jplse_core.readers.wording import shortened

_FURTHEST = 300  # rows above the data
_JOINING_WORDS = {"of", "the", "and", "is", "are", "was", "were", "for", "with", "by", "this"}
_SETTING_OR_TAG = re.compile(r"[^:=]+[:=]\s+[-+\d][-+\d.,eE\s]*|<[^<>]*>")
# Such as "Caption (2)<tab>87/86", "# Column 2: flux" or "2,  28,  Nitrogen".
_LIST_ITEM = re.compile(
    r"\W*(?P<key>[^\d,;\t]{0,30}?)(?P<number>\d{1,4})(?P<end>[^\d,;\t:=.]{0,12}?)"
    r"(?:\s*[,;\t:=]|\s\s)(?P<rest>.*)"
)
_NUMBERED_NAME = re.compile(r"(?i)(?:ch|chan|channel|col|column|trace|input)[\s#_.]*(\d{1,4})")
_NAMING_KEY = re.compile(r"(?i)ch|col|caption|name|label|title|field|var|trace|mass|^\W*$")


def with_distant_names(grid: Grid, header: Header, first: int, top: int, shape: str) -> Header:
    """Looks between the row `top` and the `first` row of data, whose kinds are `shape`."""
    rows = range(first - 1, max(top, first - _FURTHEST) - 1, -1)
    filled = [row for row in rows if grid.shape(row)]
    if _is_prose(grid, header, shape):
        header = Header.without_names(len(shape))
    above = [row for row in filled if row < min(header.rows, default=first)]
    return (
        _with_group_labels(grid, header, above)
        or _from_above_summaries(grid, header, above, shape)
        or _from_a_list(grid, header, filled)
        or header
    )


def _is_prose(grid: Grid, header: Header, shape: str) -> bool:
    """Whether the names are the words of a sentence or a setting, which only happen to fit."""
    if len(shape) == 1:
        return bool(_SETTING_OR_TAG.fullmatch(header.names[0]))
    if len(shape) > 2 and grid.separator == "\t" and header.rows:
        cells = [text for cell in grid.cells(header.rows[-1]) if (text := text_of(cell))]
        if len(cells) == 2 and all(header.names) and NUMBER in map(kind_of, header.names):
            return True
    return not _JOINING_WORDS.isdisjoint(header.names)


def _with_group_labels(grid: Grid, header: Header, above: list[int]) -> Header | None:
    """Where the same few names repeat, the row above may have one label for each group of them."""
    names = header.names
    size = len(set(names))
    if (
        not (header.rows and above)
        or size == len(names)
        or names != names[:size] * (len(names) // size)
    ):
        return None
    cells = [text_of(cell) for cell in grid.cells(above[0])]
    groups = [list(filter(None, cells[i : i + size])) for i in range(0, len(names), size)]
    labels = [shortened(group[0]) for group in groups if len(group) == 1]
    if len(set(labels)) < len(groups) or any(cells[len(names) :]):
        return None
    named = [f"{labels[i // size]} {name}".strip() for i, name in enumerate(names)]
    return replace(header, names=named, distant_rows=above[:1])


def _from_above_summaries(
    grid: Grid, header: Header, above: list[int], shape: str
) -> Header | None:
    """Rows such as the mean of each channel may stand between its name and its data."""
    channels = [i for i, kind in enumerate(shape) if kind == NUMBER and i]
    own = {header.names[i] for i in channels} - {""}
    if not channels or len(own) == len(channels):
        return None
    names, units, found, has_summary = list(header.names), list(header.units), None, False
    for row in above:
        cells = [text_of(cell) for cell in grid.cells(row)] + [""] * len(shape)
        over = [cells[i] for i in channels]
        kinds = set(map(kind_of, over))
        if kind_of(cells[0]) in (NUMBER, STAMP) or any(cells[len(shape) :]):
            break
        if not any(over):
            if not has_summary and not names[0] and is_unit(re.sub(r"^[^\[(]*", "", cells[0])):
                names[0] = cells[0]
        elif NUMBER in kinds and TEXT not in kinds:
            has_summary = has_summary or (all(over) and bool(cells[0]))
        elif all(map(is_unit, over)):
            for i in channels:
                units[i] = units[i] or cells[i].strip("()[] ")
        elif has_summary and kinds == {TEXT} and len(set(over)) == len(over):
            # Over one channel a name looks like a setting, unless nothing stands before it.
            if len(over) > 1 and not cells[0].endswith((":", "=")):
                found = row, cells
                break
            found = found if cells[0] else (row, cells)
    if not found:
        return None
    for i in channels:
        names[i] = shortened(f"{found[1][i]} {names[i]}", 120)
    return replace(header, names=names, units=units, distant_rows=[found[0]])


def _from_a_list(grid: Grid, header: Header, above: list[int]) -> Header | None:
    """A numbered list may name the columns, all or all but x, or those that the header numbers."""
    width = len(header.names)
    matches = enumerate(map(_NUMBERED_NAME.fullmatch, header.names))
    numbered = {i: int(match[1]) for i, match in matches if match}
    for items in _lists(grid, above):
        # The end of a list may have passed for a header.
        is_in_list = any(row in header.rows for row, _ in items.values())
        is_nameless = is_in_list or not any(header.names)
        numbers, unlisted = sorted(items), width - len(items)
        if is_nameless and unlisted in (0, 1) and numbers[0] <= 1 and len(items) > 1:
            base, places = Header.without_names(width), dict(enumerate(numbers, unlisted))
        elif numbered and items.keys() >= set(numbered.values()):
            base, places = header, numbered
        else:
            continue
        rows, words = zip(*(items[number] for number in places.values()), strict=True)
        if len(set(words)) == len(words) and not all(map(is_unit, words)):
            found = dict(zip(places, words, strict=True))
            names = [found.get(i, name) for i, name in enumerate(base.names)]
            return replace(base, names=names, distant_rows=sorted(rows))
    return None


def _lists(grid: Grid, above: list[int]) -> Iterator[dict[int, tuple[int, str]]]:
    """The row and first word of each item by its number, for each list, the nearest first."""
    lists = defaultdict[str, dict[int, tuple[int, str]]](dict)
    for row in above:
        item = _LIST_ITEM.match(grid.line(row)[:300])
        if item and _NAMING_KEY.search(key := item["key"] + item["end"]):
            cells = (cell.strip(' "') for cell in re.split(r"[,;\t]|\s\s+", item["rest"]))
            if word := next((cell for cell in cells if kind_of(cell) == TEXT), ""):
                lists[key.strip()].setdefault(int(item["number"]), (row, shortened(word, 120)))
    return iter(lists.values())
