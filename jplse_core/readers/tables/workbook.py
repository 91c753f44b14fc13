"""Reads tables from the sheets of xlsx, xls and ods workbooks."""

import marshal
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from io import BytesIO

from jplse_core.readers.account import Account
from jplse_core.readers.collection import Signals
from jplse_core.readers.errors import ReadError
from jplse_core.readers.input_file import CHUNK_BYTES, InputFile
from jplse_core.readers.limits import Limits
from jplse_core.readers.options import ReadOptions
from jplse_core.readers.tables import sheet_loader
from jplse_core.readers.tables.cells.kinds import Cell, text_of
from jplse_core.readers.tables.cells.lines import Lines
from jplse_core.readers.tables.channels.listing import offer
from jplse_core.readers.tables.grid.finder import find_tables
from jplse_core.readers.tables.grid.rows import SheetGrid
from jplse_core.readers.tables.table import Table
from jplse_core.readers.tables.text import tables_in_lines
from jplse_core.readers.wording import shortened

_DAMAGED = (
    "The workbook cannot be opened: it is damaged, locked with a password, or no workbook. "
    "Save it again as xlsx or CSV; if it is an instrument's own file, convert it to mzML."
)
_CELL_ADDRESS = re.compile(
    rb"""<(?:\w+:)?c\s(?:[^<>]*?\s)?r=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>/]*>"""
)


def read_workbook(source: InputFile, options: ReadOptions) -> Signals:
    content = source.content()
    if content.startswith(b"PK"):
        _check_archive(content, source.limits)
    tables: list[Table] = []
    for name, rows in _sheets(content, source.limits):
        account = Account("workbook", (f"sheet {name!r}",))
        if _is_pasted_text(rows):
            lines = Lines(
                "\n".join(" ".join(text_of(row[0]).splitlines()) for row in rows).encode()
            )
            found = tables_in_lines(lines, account, options, source.limits) if lines else []
        else:
            found = find_tables(SheetGrid(rows), account, options, source.limits)
        for table in found:
            table.title = f"{name} {table.title}".strip() if len(found) > 1 else name
        tables += found
    return offer(tables, options)


def _is_pasted_text(rows: list[list[Cell]]) -> bool:
    """Whether the sheet is a CSV that was opened with the wrong separator."""
    return len(rows[0]) == 1 and all(isinstance(row[0], str) for row in rows)


def _check_archive(content: bytes, limits: Limits) -> None:
    """Refuses early what would unpack to too much, or span too many cells."""
    try:
        with zipfile.ZipFile(BytesIO(content)) as archive:
            names = archive.namelist()
            if not any(name.lower().startswith(("xl/", "xl\\", "content.xml")) for name in names):
                raise ReadError(
                    "This is a zip archive, not a workbook. Unpack it and open one file from it; "
                    "if it holds an instrument's .d or .raw folder, convert that to mzML."
                )
            limits.check_unpacked(sum(member.file_size for member in archive.infolist()))
            for name in names:
                with archive.open(name) as member:
                    _check_extent(iter(lambda: member.read(CHUNK_BYTES), b""), limits)
    except ReadError:
        raise
    except Exception as error:  # zipfile has no one error for a damaged archive.
        raise ReadError(_DAMAGED) from error


def _check_extent(chunks: Iterator[bytes], limits: Limits) -> None:
    height = width = 0
    tail = b""
    for chunk in chunks:
        if addresses := _CELL_ADDRESS.findall(tail + chunk):
            letters, numbers = map(set, zip(*addresses, strict=True))
            height = max(height, *map(int, numbers))
            width = max(width, *map(_column_number, letters))
            limits.check_table(height, width)
        tail = chunk[-200:]


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters.upper()[::-1]))


def _sheets(content: bytes, limits: Limits) -> list[tuple[str, list[list[Cell]]]]:
    # -P keeps the script's folder, whose modules would hide standard ones, off the path.
    command = [sys.executable, "-P", sheet_loader.__file__, str(limits.cells)]
    loader = subprocess.run(command, input=content, capture_output=True, check=False)
    if b"memory" in loader.stderr.lower():
        limits.check_cells(limits.cells + 1)
    if loader.returncode:
        raise ReadError(_DAMAGED) from RuntimeError(loader.stderr.decode(errors="replace"))
    sheets = marshal.loads(loader.stdout)
    limits.check_cells(sum(height * width for _, height, width, _ in sheets))
    for _, height, width, _ in sheets:
        limits.check_table(height, width)
    return [(shortened(name), rows) for name, _, _, rows in sheets if rows]
