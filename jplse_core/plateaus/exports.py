"""Tables as CSV, JSON and workbooks, each with the settings and version that made it."""

import codecs
import csv
import io
import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from jplse_core import __version__
from jplse_core.plateaus.analysis import Analysis
from jplse_core.plateaus.table import ResultColumn, ResultTable
from jplse_core.plateaus.workbook import Sheet, workbook
from jplse_core.preparation.channels import is_bookkeeping

# A spreadsheet takes a CSV cell that starts with one of these for a formula.
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
CSV_CHUNK_ROWS = 50_000
# In CSV these follow `made_with`, as the columns of version 1.0 keep their places.
FIRST_NEW_COLUMNS = ("se_adjusted", "set_aside", "moved")
SPOILS_SE = {
    "net": {"drift", "correlated"},
    "ratio": {"ratio drift", "ratio correlated", "weak standard"},
}


@dataclass(frozen=True, eq=False)
class Report:
    """The tables of one analysis without its data: small enough to send between machines."""

    record: dict[str, Any]
    segments: ResultTable
    plateaus: ResultTable
    jumps: ResultTable
    masked: ResultTable
    measured: tuple[str, ...]  # the channels that are neither counters nor codes
    peaks: ResultTable | None = None  # if the fit is read as peaks; there are no plateaus then

    @classmethod
    def of(cls, analysis: Analysis) -> "Report":
        if analysis.trace.as_peaks:
            return cls(analysis.record(), analysis.segments, {}, {}, {}, (), analysis.peaks)
        channels = analysis.channels
        measured = tuple(one.name for one in channels if not is_bookkeeping(one))
        tables = analysis.segments, analysis.plateaus, analysis.jumps, analysis.masked(channels)
        return cls(analysis.record(), *tables, measured)

    def labelled(self, table: ResultTable) -> ResultTable:
        """`table` with the file's name in a first column."""
        return {"file": np.full(_length(table), self.record["file"], dtype=object)} | table


@dataclass(frozen=True)
class Failure:
    """A file that gave no table, and why."""

    file: str
    error: str


def as_csv(reports: Sequence[Report], failures: Sequence[Failure] = ()) -> bytes:
    """One tidy table. It has no place for failures."""
    return csv_of([(one.labelled(one.peaks or one.plateaus), one.record) for one in reports])


def as_json(reports: Sequence[Report], failures: Sequence[Failure] = ()) -> bytes:
    """For one file its object; for several, a list of those and a list of the failures."""
    documents = [
        report.record
        | {
            name: records(getattr(report, name))
            for name in ("segments", "plateaus", "jumps", "masked", "peaks")
            if getattr(report, name)
        }
        for report in reports
    ]
    several = {
        "jplse_version": __version__,
        "files": documents,
        "failed": list(map(vars, failures)),
    }
    document = documents[0] if len(reports) == 1 and not failures else several
    return json.dumps(document, indent=1, allow_nan=False).encode() + b"\n"


def as_xlsx(reports: Sequence[Report], failures: Sequence[Failure] = ()) -> bytes:
    """The tidy table, a summary with a row for each sample, and all that stands behind them."""
    sheets = [_sheet("Peaks", [one.labelled(one.peaks) for one in reports if one.peaks])]
    stepped = [report for report in reports if report.plateaus]
    sheets.append(_sheet("Plateaus", [report.labelled(report.plateaus) for report in stepped]))
    for title, key in (("Ratios", "ratio"), ("Net", "net")):
        sheets.append(_sheet(title, [report.labelled(_wide(report, key)) for report in stepped]))
    sheets.append(_sheet("Jumps", [report.labelled(report.jumps) for report in stepped]))
    sheets.append(_sheet("Masked", [report.labelled(report.masked) for report in stepped]))
    sheets.append(Sheet("Settings", ["file", "setting", "value"], list(_setting_rows(reports))))
    sheets.append(Sheet("Failed", ["file", "error"], [(one.file, one.error) for one in failures]))
    return workbook([sheet for sheet in sheets if sheet.rows], opens_on=("Ratios", "Net"))


WRITERS: dict[str, Callable[[Sequence[Report], Sequence[Failure]], bytes]] = {
    "csv": as_csv,
    "json": as_json,
    "xlsx": as_xlsx,
}


def csv_of(parts: Sequence[tuple[ResultTable, dict[str, Any]]]) -> bytes:
    """Tables of like columns, stacked. The first row of each has its record in `made_with`.

    A column, where others would use comment lines, leaves a file that any program can read.
    """
    names = list(parts[0][0])
    place = next((i for i, name in enumerate(names) if name in FIRST_NEW_COLUMNS), len(names))
    chunks = [_csv_lines([[*names[:place], "made_with", *names[place:]]])]
    for table, record in parts:
        for start in range(0, max(_length(table), 1), CSV_CHUNK_ROWS):
            columns = [_csv_cells(one[start : start + CSV_CHUNK_ROWS]) for one in table.values()]
            rows = [[*row[:place], None, *row[place:]] for row in zip(*columns, strict=True)]
            if start == 0:
                rows = rows or [[None] * (len(table) + 1)]
                rows[0][place] = json.dumps(record)
            chunks.append(_csv_lines(rows))
    # Excel takes a file for UTF-8 only if it has the mark, which trips other programs.
    mark = b"" if all(map(bytes.isascii, chunks)) else codecs.BOM_UTF8
    return b"".join([mark, *chunks])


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


def _length(table: ResultTable) -> int:
    return len(next(iter(table.values())))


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


def _sheet(title: str, tables: Sequence[ResultTable]) -> Sheet:
    """Tables stacked under the union of their columns."""
    header = list(dict.fromkeys(name for table in tables for name in table))
    rows: list[tuple[Any, ...]] = []
    for table in tables:
        blank = [None] * _length(table)
        rows += zip(
            *(cells(table[name]) if name in table else blank for name in header), strict=True
        )
    return Sheet(title, header, rows)


def _setting_rows(reports: Sequence[Report]) -> Iterator[tuple[Any, ...]]:
    for report in reports:
        flat = report.record | report.record["settings"]
        file, edits = flat.pop("file"), flat.pop("edits")
        del flat["settings"]
        for name, value in [*flat.items(), *(("edit", edit) for edit in edits)]:
            is_record = isinstance(value, dict | list)
            yield file, name, json.dumps(value, ensure_ascii=False) if is_record else value
