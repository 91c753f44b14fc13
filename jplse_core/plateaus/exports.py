"""Tables as CSV, JSON and workbooks, each with the settings and version that made it.

Rows are written a chunk at a time, so an export takes little more memory than its tables.
"""

import codecs
import csv
import io
import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from threading import Event
from typing import IO, Any

import numpy as np

from jplse_core import __version__
from jplse_core.plateaus.calibration import summaries
from jplse_core.plateaus.calibration.concentrations import BELOW, Concentrations
from jplse_core.plateaus.delivery import Delivery
from jplse_core.plateaus.report import Failure, Report, length_of
from jplse_core.plateaus.table import ResultColumn, ResultTable
from jplse_core.plateaus.workbook import Mark, Sheet, write_workbook
from jplse_core.solver.monitor import check_wanted

# A spreadsheet takes a CSV cell that starts with one of these for a formula.
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
CHUNK_ROWS = 2_000
SHOWN_DIGITS = 4  # of a concentration; its cell holds them all
NOTE_WIDTH = 160
# In CSV these follow `made_with`, as the columns of version 1.0 keep their places.
FIRST_NEW_COLUMNS = ("se_adjusted", "set_aside", "moved")
SPOILS_SE = {
    "net": {"drift", "correlated"},
    "ratio": {"ratio drift", "ratio correlated", "weak standard"},
}


def write_csv(delivery: Delivery, target: IO[bytes]) -> None:
    """One tidy table. It has no place for failures."""
    parts = [(one.labelled(one.peaks or one.plateaus), one.record) for one in delivery.reports]
    if result := delivery.concentrations:
        parts[0] = parts[0][0], parts[0][1] | {"calibration": summaries.calibration_record(result)}
    write_tables(parts, target, delivery.cancel)


def write_json(delivery: Delivery, target: IO[bytes]) -> None:
    """For one file its object; for several, a list of those and a list of the failures."""
    names = ("segments", "plateaus", "jumps", "masked", "peaks")
    documents = [
        one.record
        | {name: _Rows(table, delivery.cancel) for name in names if (table := getattr(one, name))}
        for one in delivery.reports
    ]
    whole: dict[str, Any] = documents[0]
    if len(documents) > 1 or delivery.failures or delivery.order:
        failed = list(map(vars, delivery.failures))
        whole = {"jplse_version": __version__, "files": documents, "failed": failed}
        whole["order"] = delivery.order or "As given."
    if result := delivery.concentrations:
        tables = {name: _Rows(make(result)) for name, make in summaries.CHECKS.items()}
        whole["calibration"] = summaries.calibration_record(result) | tables
    target.writelines(piece.encode() for piece in _json_pieces(whole, "\n"))
    target.write(b"\n")


def write_xlsx(delivery: Delivery, target: IO[bytes]) -> None:
    """The tidy table, a summary with a row for each sample, and all that stands behind them."""
    reports = [one for one in delivery.reports if one.plateaus]
    tables = {
        "Peaks": [one.labelled(one.peaks) for one in delivery.reports if one.peaks],
        "Plateaus": [one.labelled(one.plateaus) for one in reports],
        "Ratios": [one.labelled(_wide(one, "ratio")) for one in reports],
        "Net": [one.labelled(_wide(one, "net")) for one in reports],
        "Jumps": [one.labelled(one.jumps) for one in reports],
        "Masked": [one.labelled(one.masked) for one in reports],
    }
    sheets = [_sheet(title, parts, delivery.cancel) for title, parts in tables.items()]
    settings = [("", "order", delivery.order)] if delivery.order else []
    sheets.append(
        _listed(
            "Settings", ["file", "setting", "value"], [*settings, *_setting_rows(delivery.reports)]
        )
    )
    failed = [(one.file, one.error) for one in delivery.failures]
    sheets.append(_listed("Failed", ["file", "error"], failed))
    if result := delivery.concentrations:
        record = summaries.calibration_record(result)
        notes = _notes_sheet(delivery.reports, record["notes"], delivery.failures)
        sheets = [_concentration_sheet(result), notes, *_check_sheets(result, record), *sheets]
    else:  # the sheets of version 1.0 keep their places
        sheets.insert(1 if tables["Peaks"] else len(sheets), _notes_sheet(delivery.reports))
    filled = [sheet for sheet in sheets if sheet.length]
    write_workbook(filled, target, opens_on=("Concentrations", "Ratios", "Net"))


WRITERS: dict[str, Callable[[Delivery, IO[bytes]], None]] = {
    "csv": write_csv,
    "json": write_json,
    "xlsx": write_xlsx,
}


def write_tables(
    parts: Sequence[tuple[ResultTable, dict[str, Any]]],
    target: IO[bytes],
    cancel: Event | None = None,
) -> None:
    """Tables of like columns, stacked as CSV. The first row of each has its record in `made_with`.

    A column, where others would use comment lines, leaves a file that any program can read.
    """
    names = list(parts[0][0])
    place = next((i for i, name in enumerate(names) if name in FIRST_NEW_COLUMNS), len(names))
    texts = (one for table, _ in parts for one in table.values() if one.dtype.kind == "O")
    # Excel takes a file for UTF-8 only if it has the mark, which trips other programs.
    if not all(str(cell).isascii() for column in texts for cell in set(column.tolist())):
        target.write(codecs.BOM_UTF8)
    target.write(_csv_lines([[*names[:place], "made_with", *names[place:]]]))
    for table, record in parts:
        for number, chunk in enumerate(_chunks(table, cancel)):
            columns = map(_csv_cells, chunk.values())
            rows = [[*row[:place], None, *row[place:]] for row in zip(*columns, strict=True)]
            if number == 0:
                rows = rows or [[None] * (len(table) + 1)]
                rows[0][place] = json.dumps(record)
            target.write(_csv_lines(rows))


def csv_of(parts: Sequence[tuple[ResultTable, dict[str, Any]]]) -> bytes:
    write_tables(parts, content := io.BytesIO())
    return content.getvalue()


def cells(column: ResultColumn) -> list[Any]:
    """Plain Python values, with None for what could not be computed."""
    if column.dtype.kind == "f":
        column = np.where(np.isfinite(column), column, np.array(None))
    return list(column.tolist())


def records(table: ResultTable) -> list[dict[str, Any]]:
    """A dictionary for each row."""
    rows = zip(*map(cells, table.values()), strict=True)
    return [dict(zip(table, row, strict=True)) for row in rows]


def _csv_lines(rows: Sequence[Sequence[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode(errors="backslashreplace")


def _csv_cells(column: ResultColumn) -> list[Any]:
    if column.dtype.kind != "O":
        return cells(column)
    return [
        f"'{cell}" if isinstance(cell, str) and cell.startswith(FORMULA_STARTS) else cell
        for cell in column
    ]


def _chunks(table: ResultTable, cancel: Event | None) -> Iterator[ResultTable]:
    """At least one, which may be empty."""
    for start in range(0, max(length_of(table), 1), CHUNK_ROWS):
        check_wanted(cancel)
        yield {name: column[start : start + CHUNK_ROWS] for name, column in table.items()}


class _Rows:
    """A table within a JSON document, which is written as a list with a row a line."""

    def __init__(self, table: ResultTable, cancel: Event | None = None) -> None:
        self._chunks = _chunks(table, cancel)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return (row for chunk in self._chunks for row in records(chunk))


def _json_pieces(value: Any, margin: str) -> Iterator[str]:
    inner = f"{margin} "
    if isinstance(value, dict) and value:
        for place, (key, item) in enumerate(value.items()):
            yield f"{',' if place else '{'}{inner}{json.dumps(key)}: "
            yield from _json_pieces(item, inner)
        yield margin + "}"
    elif isinstance(value, list | _Rows):
        yield "["
        place = 0
        for place, item in enumerate(value, start=1):
            yield f",{inner}" if place > 1 else inner
            is_row = isinstance(value, _Rows)
            yield from [json.dumps(item, allow_nan=False)] if is_row else _json_pieces(item, inner)
        yield f"{margin}]" if place else "]"
    else:
        yield json.dumps(value, allow_nan=False)


def _wide(report: Report, key: str) -> ResultTable:
    """A row for each sample, and for each channel its `key` with the SE beside it."""
    table, standard = report.plateaus, report.record["settings"]["ratio_to"]
    wanted = (table["role"] == "sample") & np.isfinite(table[key]).any()
    channel_count = np.count_nonzero(table["plateau"] == 1)
    wanted &= np.repeat(table["n"].reshape(-1, channel_count).any(axis=1), channel_count)
    grid = {name: column[wanted].reshape(-1, channel_count) for name, column in table.items()}
    wide = {name: grid[name][:, 0] for name in ("plateau", "name", "start_x", "end_x")}
    measured = set(report.measured) - ({standard} if key == "ratio" else set())
    channels = {
        i: name for i, name in enumerate(table["channel"][:channel_count]) if name in measured
    }
    adjusted = {}
    for place, channel in channels.items():
        title = f"{channel} / {standard}" if key == "ratio" else f"{channel} net"
        wide[title], wide[f"{title} SE"] = grid[key][:, place], grid[f"{key}_se"][:, place]
        adjusted[f"{title} adjusted SE"] = grid[f"{key}_se_adjusted"][:, place]
    doubted = [
        ", ".join(name for i, name in channels.items() if SPOILS_SE[key] & set(row[i].split(", ")))
        for row in grid["flags"]
    ]
    return (
        wide
        | {"SE too hopeful in": np.array(doubted, dtype=object), "doubt": grid["doubt"][:, 0]}
        | adjusted
    )


def _sheet(title: str, tables: Sequence[ResultTable], cancel: Event | None = None) -> Sheet:
    """Tables stacked under the union of their columns."""
    header = list(dict.fromkeys(name for table in tables for name in table))

    def rows() -> Iterator[tuple[Any, ...]]:
        for chunk in (chunk for table in tables for chunk in _chunks(table, cancel)):
            blank = [None] * length_of(chunk)
            columns = (cells(chunk[name]) if name in chunk else blank for name in header)
            yield from zip(*columns, strict=True)

    return Sheet(title, header, rows(), sum(map(length_of, tables)))


def _listed(title: str, header: list[str], rows: Sequence[Sequence[Any]]) -> Sheet:
    return Sheet(title, header, rows, len(rows))


def _notes_sheet(
    reports: Sequence[Report], notes: Sequence[str] = (), failures: Sequence[Failure] = ()
) -> Sheet:
    """What the page says beside the results, for whoever gets only the workbook."""
    rows: list[tuple[Any, ...]] = [(note, None, None, None) for note in notes]
    rows += [("Left out, as the sheet Failed explains.", one.file, None, None) for one in failures]
    for report in reports:
        start = f"Not listed as a {'peak' if report.peaks else 'sample'}, but in doubt"
        rows += [
            (f"{start}: {row['doubt']}.", report.record["file"], row["start_x"], row["end_x"])
            for row in records(report.unlisted)
        ]
    return replace(_listed("Notes", ["note", "file", "start_x", "end_x"], rows), widest=NOTE_WIDTH)


def _concentration_sheet(result: Concentrations) -> Sheet:
    marks = {
        (row, len(summaries.IDENTITY) + column): Mark(BELOW in text, text not in ("", BELOW))
        for (row, column), text in np.ndenumerate(result.flags)
        if text
    }
    sheet = _sheet("Concentrations", [summaries.concentration_table(result)])
    return replace(sheet, marks=marks, digits=SHOWN_DIGITS)


def _check_sheets(result: Concentrations, record: dict[str, Any]) -> list[Sheet]:
    about = [(key, record[key]) for key in ("method", "internal_value")]
    about += [("label", label.describe()) for label in result.plan.labels]
    known = record["known"]
    return [
        *(_sheet(name.title(), [make(result)]) for name, make in summaries.CHECKS.items()),
        _listed("Calibration", ["setting", "value"], about),
        _listed("Known values", list(known[0]), [list(row.values()) for row in known]),
    ]


def _setting_rows(reports: Sequence[Report]) -> Iterator[tuple[Any, ...]]:
    for report in reports:
        flat = report.record | report.record["settings"]
        file, edits = flat.pop("file"), flat.pop("edits")
        del flat["settings"]
        for name, value in [*flat.items(), *(("edit", edit) for edit in edits)]:
            is_record = isinstance(value, dict | list)
            yield file, name, json.dumps(value, ensure_ascii=False) if is_record else value
