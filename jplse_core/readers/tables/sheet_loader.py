"""Loads a workbook's cells. Run as a script, in a process of its own.

calamine lays a sheet out as one rectangle, and aborts the process if that does not fit in memory,
which one stray cell can cause. The workbook comes on standard input, and the most cells allowed
as the argument. Out goes a list with the name, height, width and rows of each sheet.
"""

import marshal
import sys
from contextlib import suppress
from datetime import date, time, timedelta
from io import BytesIO

_BASE_BYTES, _BYTES_PER_CELL = 2**30, 80


def plain(value: object) -> str | float:
    """Numbers stay numbers. Dates and durations become the text that a CSV would have."""
    if isinstance(value, float | int) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        sign = "-" if value.days < 0 else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return value.isoformat() if isinstance(value, date | time) else str(value)


def load(content: bytes, room: int) -> list[tuple[str, int, int, list[list[str | float]]]]:
    """Visible sheets come first. Once the room for cells is used up, rows are left empty."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(BytesIO(content))
    listed = [entry for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
    sheets = []
    for entry in sorted(listed, key=lambda entry: entry.visible != SheetVisibleEnum.Visible):
        sheet = book.get_sheet_by_name(entry.name)
        if sheet.end:
            height, width = sheet.end[0] + 1, sheet.end[1] + 1
            room -= height * width
            rows = sheet.to_python(skip_empty_area=False) if room >= 0 else []
            sheets.append((entry.name, height, width, [list(map(plain, row)) for row in rows]))
    return sheets


def main(cells: int) -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError, OverflowError):
            most = _BASE_BYTES + _BYTES_PER_CELL * cells
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (most, most))
    sys.stdout.buffer.write(marshal.dumps(load(sys.stdin.buffer.read(), cells)))


if __name__ == "__main__":
    main(int(sys.argv[1]))
