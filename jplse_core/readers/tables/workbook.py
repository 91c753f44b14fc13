"""Reads tables from the sheets of xlsx, xls and ods workbooks."""

import marshal
import re
import subprocess
import sys
import zipfile
from io import BytesIO

from jplse_core.readers.account import Account
from jplse_core.readers.collection import Signals
from jplse_core.readers.errors import LimitError, ReadError, blamed_on_file
from jplse_core.readers.input_file import InputFile
from jplse_core.readers.limits import Limits
from jplse_core.readers.options import ReadOptions
from jplse_core.readers.tables import sheet_loader
from jplse_core.readers.tables.cells.kinds import text_of
from jplse_core.readers.tables.cells.lines import Lines
from jplse_core.readers.tables.channels.listing import offer
from jplse_core.readers.tables.grid.finder import find_tables
from jplse_core.readers.tables.grid.rows import SheetGrid
from jplse_core.readers.tables.sheet_loader import Rows
from jplse_core.readers.tables.table import Table
from jplse_core.readers.tables.text import tables_in_lines
from jplse_core.readers.wording import shortened

_DAMAGED = (
    "The workbook or zip cannot be opened: it is damaged, cut short or locked with a password. "
    "Copy or save it again; if it is an instrument's own file, convert it to mzML."
)
_PERCENT_FORMAT = re.compile(rb'<numFmt numFmtId="(\d+)" formatCode="[^"]*[0#] ?%')
_BUILT_IN_PERCENT_FORMATS = {b"9", b"10"}
_ROWS_OF_A_SHEET = 2**20  # which may all be empty
_BASE_SECONDS, _SECONDS_PER_MEGABYTE = 60.0, 3.0  # for loading, by the size of the file


def read_workbook(source: InputFile, options: ReadOptions) -> Signals:
    content = source.content()
    tables: list[Table] = []
    for name, rows in sheets_in(content, source.limits):
        account = Account("workbook", (f"sheet {name!r}",))
        if _is_pasted_text(rows):
            texts = (text_of(rows.get(row, [""])[0]) for row in range(max(rows) + 1))
            lines = Lines("\n".join(" ".join(text.splitlines()) for text in texts).encode())
            found = tables_in_lines(lines, account, options, source.limits) if lines else []
        else:
            found = find_tables(SheetGrid(rows), account, options, source.limits)
        for table in found:
            table.title = f"{name} {table.title}".strip() if len(found) > 1 else name
        tables += found
    return offer(tables, options)


def has_percentages(content: bytes) -> bool:
    """Whether an xlsx or ods file that has loaded shows some of its numbers as percentages."""
    if not content.startswith(b"PK"):
        return False
    with blamed_on_file("workbook"), zipfile.ZipFile(BytesIO(content)) as archive:
        styles, ods = (
            archive.read(name) if name in archive.namelist() else b""
            for name in ("xl/styles.xml", "content.xml")
        )
    used = set(re.findall(rb'numFmtId="(\d+)"', styles.partition(b"<cellXfs")[2]))
    formats = _BUILT_IN_PERCENT_FORMATS.union(_PERCENT_FORMAT.findall(styles))
    return bool(used & formats) or b'value-type="percentage"' in ods


def _is_pasted_text(rows: Rows) -> bool:
    """Whether the sheet is a CSV that was opened with the wrong separator."""
    return all(len(row) == 1 and isinstance(row[0], str) for row in rows.values())


def _check_archive(content: bytes, limits: Limits) -> None:
    """Refuses early what would unpack to too much."""
    try:
        with zipfile.ZipFile(BytesIO(content)) as archive:
            names = archive.namelist()
            if not any(name.lower().startswith(("xl/", "xl\\", "content.xml")) for name in names):
                raise ReadError(
                    "This is a zip archive, not a workbook. Unpack it and open one file from it; "
                    "if it holds an instrument's .d or .raw folder, convert that to mzML."
                )
            limits.check_unpacked(sum(member.file_size for member in archive.infolist()))
    except ReadError:
        raise
    except Exception as error:  # zipfile has no one error for a damaged archive.
        raise ReadError(_DAMAGED) from error


def sheets_in(content: bytes, limits: Limits) -> list[tuple[str, Rows]]:
    if content.startswith(b"PK"):
        _check_archive(content, limits)
    # -P keeps the script's folder, whose modules would hide standard ones, off the path.
    command = [sys.executable, "-P", sheet_loader.__file__, str(limits.cells)]
    seconds = _BASE_SECONDS + _SECONDS_PER_MEGABYTE * len(content) / 1e6
    try:
        loader = subprocess.run(
            command, input=content, capture_output=True, check=False, timeout=seconds
        )
    except subprocess.TimeoutExpired as error:
        raise LimitError(
            f"The workbook takes over {seconds:.0f} seconds to load, the limit here. "
            "Save the sheet that you want as CSV."
        ) from error
    if loader.returncode == sheet_loader.TOO_MANY_CELLS:
        limits.check_cells(limits.cells + 1)
    if loader.returncode and b"memory" in loader.stderr.lower():
        raise LimitError(
            "The workbook takes too much memory to load. Delete any stray cells far from the "
            "data, or save the sheet that you want as CSV."
        )
    if loader.returncode:
        raise ReadError(_DAMAGED) from RuntimeError(loader.stderr.decode(errors="replace"))
    sheets: list[tuple[str, Rows]] = [sheet for sheet in marshal.loads(loader.stdout) if sheet[1]]
    for _, rows in sheets:
        limits.check_points(len(rows))
        limits.check_points(max(rows) - _ROWS_OF_A_SHEET)
    return [(shortened(name), rows) for name, rows in sheets]
