"""Reads tables from text."""

from dataclasses import replace

import numpy as np

from jplse_core.readers.account import Account
from jplse_core.readers.collection import Signals
from jplse_core.readers.errors import ReadError
from jplse_core.readers.input_file import InputFile
from jplse_core.readers.limits import Limits
from jplse_core.readers.options import SEPARATORS, ReadOptions
from jplse_core.readers.tables.cells.decoding import as_utf8
from jplse_core.readers.tables.cells.lines import Lines
from jplse_core.readers.tables.cells.printed_lists import unbracketed
from jplse_core.readers.tables.cells.separators import guess_separator
from jplse_core.readers.tables.channels.listing import NO_TABLE, offer
from jplse_core.readers.tables.grid.finder import find_tables
from jplse_core.readers.tables.grid.long_rows import (
    long_rows,
    shorter_rows_left_out,
    tables_in_long_rows,
)
from jplse_core.readers.tables.grid.rows import TextGrid
from jplse_core.readers.tables.table import Table

_DESCRIPTIONS = {"spaces": "split at spaces", "none": "one column"}
# These leave room for preambles, blank lines, further tables and long numbers.
_SPARE_LINES, _LINES_PER_POINT, _BYTES_PER_CELL = 10_000, 3, 20


def read_text(source: InputFile, options: ReadOptions) -> Signals:
    lines, account = lines_of(source, options, "text table")
    return offer(tables_in_lines(lines, account, options, source.limits), options)


def lines_of(source: InputFile, options: ReadOptions, format_name: str) -> tuple[Lines, Account]:
    content, encoding, warnings = as_utf8(_content(source), options.encoding)
    used = ReadOptions(encoding=encoding)
    return Lines(unbracketed(content)), Account(format_name, (encoding,), tuple(warnings), used)


def _content(source: InputFile) -> bytes:
    """The bytes, measured first so that a file with too many rows or cells is never held."""
    limits, size, breaks = source.limits, 0, 0
    for chunk in source.chunks():
        limits.check_cells(size // _BYTES_PER_CELL)
        limits.check_points(size // (2 * _BYTES_PER_CELL * (breaks + 1)))
        size += len(chunk)
        codes = np.frombuffer(chunk, np.uint8)
        breaks += int(np.count_nonzero(codes == ord("\n" if b"\n" in chunk else "\r")))
        limits.check_points((breaks - _SPARE_LINES) // _LINES_PER_POINT)
    with source.open() as file:
        return file.read(size)


def tables_in_lines(
    lines: Lines, account: Account, options: ReadOptions, limits: Limits
) -> list[Table]:
    top = options.skip_rows or 0
    if top >= len(lines):
        raise ReadError(
            f"The file has only {len(lines):,} rows. Skip fewer." if lines else NO_TABLE
        )
    name, warnings = (options.separator, []) if options.separator else guess_separator(lines, top)
    account = replace(
        account.adding(_DESCRIPTIONS.get(name, f"{name}-separated"), warnings=warnings),
        used=replace(account.used, separator=name),
    )
    separator = SEPARATORS[name]
    if options.traces != "columns" and (rows := long_rows(lines, top, separator, limits)):
        account = account.adding(warnings=shorter_rows_left_out(lines, top, rows))
        return tables_in_long_rows(rows, account, options, limits)
    return find_tables(TextGrid(lines, separator, limits), account, options, limits)
