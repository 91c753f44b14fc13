"""Finds names for columns that the header row leaves without one of their own."""

from dataclasses import replace

from jplse_core.readers.tables.cells.kinds import text_of
from jplse_core.readers.tables.grid.headers import Header
from jplse_core.readers.tables.grid.rows import Grid
from jplse_core.readers.wording import shortened


def with_distant_names(grid: Grid, header: Header, above: range) -> Header:
    """`above` are the rows between the table before and this one's data."""
    return _with_group_labels(grid, header, above) or header


def _with_group_labels(grid: Grid, header: Header, above: range) -> Header | None:
    """Where the same few names repeat, the row above may have one label for each group of them."""
    names = header.names
    size = len(dict.fromkeys(names))
    if not header.rows or size == len(names) or names != names[:size] * (len(names) // size):
        return None
    rows = (row for row in range(header.rows[0] - 1, above.start - 1, -1) if grid.shape(row))
    if (row := next(rows, None)) is None:
        return None
    cells = [text_of(cell) for cell in grid.cells(row)]
    groups = [list(filter(None, cells[i : i + size])) for i in range(0, len(names), size)]
    labels = [shortened(group[0]) for group in groups if len(group) == 1]
    if len(set(labels)) < len(groups) or any(cells[len(names) :]):
        return None
    named = [f"{labels[i // size]} {name}".strip() for i, name in enumerate(names)]
    return replace(header, names=named, rows=[row, *header.rows])
