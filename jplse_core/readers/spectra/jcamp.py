"""Reads JCAMP-DX: spectra and peak tables, alone, in linked blocks or as pages of NTUPLES."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from jplse_core.arrays import Floats, Integers
from jplse_core.readers.collection import Signals
from jplse_core.readers.errors import ReadError
from jplse_core.readers.input_file import InputFile
from jplse_core.readers.limits import Limits
from jplse_core.readers.options import ReadOptions
from jplse_core.readers.run import Run
from jplse_core.readers.scans import Scan
from jplse_core.readers.spectra.jcamp_labels import DataTable, find_data_tables, leading_number
from jplse_core.readers.spectra.listing import ascending, loaded, offer
from jplse_core.readers.spectra.packed_lines import Unpacked, unpack, unreadable
from jplse_core.readers.tables.text import lines_of, read_text
from jplse_core.readers.units import SECONDS, standard
from jplse_core.readers.wording import counted, shortened
from jplse_core.signal import Signal

_AXES = {
    "1/CM": ("wavenumber", "1/cm"),
    "NANOMETERS": ("wavelength", "nm"),
    "MICROMETERS": ("wavelength", "µm"),
    "M/Z": ("m/z", "m/z"),
    "HZ": ("frequency", "Hz"),
    "PPM": ("shift", "ppm"),
}
_ITEM, _DECIMAL_COMMA = re.compile(r"[^\s,;()]+"), re.compile(r"(?<![\d.])(\d+),(\d+)")
_FACTORS = ("XFACTOR", "YFACTOR")
_SLACK = 2  # steps by which a line's x may be off, since writers differ on which point it names


def read_jcamp(source: InputFile, options: ReadOptions) -> Signals:
    lines, account = lines_of(source, options, "JCAMP-DX")
    records, is_whole = find_data_tables(lines[:])
    if not records:
        return read_text(source, options)
    warnings = [] if is_whole else ["The file has no ##END= line: it may have been cut short."]
    signals, cells = [], 0
    for record, name in zip(records, _names(records), strict=True):
        source.limits.check_points(int(np.nan_to_num(record.number("NPOINTS"))))
        signal, doubts = _signal(_with_decimal_points(record), name, source.limits)
        source.limits.check_cells(cells := cells + 2 * len(signal.y))
        signals.append(signal)
        warnings += (f"{name}: {doubt}" if len(records) > 1 else doubt for doubt in doubts)
    account = account.adding(warnings=warnings).abridged()
    if run := _as_run(records, signals):
        return offer(account, run)
    peaks_last = sorted(zip(records, signals, strict=True), key=lambda p: p[0].label == "PEAKTABLE")
    return Signals(
        [loaded(signal) for _, signal in peaks_last],
        account.adding(counted(len(signals), "table")),
        as_released=lambda: read_text(source, options),
    )


def _names(records: Sequence[DataTable]) -> Iterator[str]:
    """The title, and where tables share one, what tells them apart."""
    titles = [shortened(r.text("TITLE") or r.text("DATATYPE").lower(), 80) for r in records]
    uses = Counter(titles)
    for record, title in zip(records, titles, strict=True):
        details = [record.text("YLABEL"), record.text("PAGE")] if record.text("PAGE") else []
        details += ["peak table"] if record.label == "PEAKTABLE" else []
        detail = shortened(", ".join(filter(None, details)), 60) if uses[title] > 1 else ""
        yield (title or "spectrum") + (f" ({detail})" if detail else "")


def _with_decimal_points(record: DataTable) -> DataTable:
    """Commas part numbers, unless the stated count of points shows them to be decimal marks."""
    lines = [(number, _DECIMAL_COMMA.sub(r"\1.\2", text)) for number, text in record.lines]
    if lines == record.lines:
        return record
    items, stated = sum(len(_ITEM.findall(text)) for _, text in lines), record.number("NPOINTS")
    wanted = stated + len(lines) if "++" in record.form else stated * max(len(record.symbols), 2)
    return replace(record, lines=lines) if items == wanted else record


def _signal(record: DataTable, name: str, limits: Limits) -> tuple[Signal, list[str]]:
    """A table with its factors applied, and what is doubtful about it."""
    stated = record.number("NPOINTS")
    x_factor, y_factor = map(record.factor, _FACTORS)
    if "++" in record.form:
        table = unpack(record.lines, stated, limits)
        x, doubts = _even_x(record, table, table.line_x * x_factor)
        y, rows, doubts = table.y, table.rows, [*table.warnings, *doubts]
    else:
        x, y, rows = _pairs(record)
        x, doubts = x * x_factor, []
    limits.check_points(len(y))
    if not (len(y) and np.isfinite(x).all()):
        raise ReadError(f"The x values of {name!r} cannot be worked out. Export it again.")
    for label in _FACTORS:
        if (written := shortened(record.text(label))) and not abs(record.number(label)) > 0:
            doubts.append(f"{label} is {written!r}, which is no factor and was not applied.")
    if stated > 0 and stated != len(y):
        doubts.append(f"The file states {counted(int(stated), 'point')} but holds {len(y):,}.")
    y_unit = shortened(record.text("YUNITS").lower())
    signal = Signal(name, x, y * y_factor, *_axis(record), y_unit, rows)
    return ascending(signal), doubts


def _axis(record: DataTable) -> tuple[str, str]:
    written = shortened(record.text("XUNITS"))
    if (unit := standard(written.lower())) in SECONDS:
        return "time", unit
    if "MASS" in record.text("DATATYPE").upper() and written.upper() not in _AXES:
        return _AXES["M/Z"]
    return _AXES.get(written.upper(), ("x", written))


def _even_x(record: DataTable, table: Unpacked, line_x: Floats) -> tuple[Floats, list[str]]:
    """x from its stated ends, which are exact, checked against the rounded x of each line."""
    first, last, stated = map(record.number, ("FIRSTX", "LASTX", "NPOINTS"))
    points, at = np.arange(len(table.y)), table.line_points
    count = stated if stated > 0 else len(points)
    step = (last - first) / max(count - 1, 1)
    rounding = abs(record.factor("XFACTOR")) * (not (table.line_x % 1).any())
    if (np.abs(first + step * at - line_x) <= _SLACK * abs(step) + rounding).all():
        return first + step * points, []
    if count == len(points) and math.isfinite(step):
        return first + step * points, [
            "The x at the start of the lines disagrees with FIRSTX and LASTX, which were used."
        ]
    slope = (line_x[-1] - line_x[0]) / (at[-1] - at[0]) if len(at) > 1 else record.number("DELTAX")
    x = np.interp(points, at, line_x) + slope * np.maximum(points - at[-1], 0)
    return x, ["x was taken from the start of each line, since FIRSTX and LASTX do not fit."]


def _pairs(record: DataTable) -> tuple[Floats, Floats, Integers]:
    """Points that are written out one by one. Their further items, such as widths, are not read."""
    size = max(len(record.symbols), 2)
    items = [(line, item) for line in record.lines for item in _ITEM.findall(line[1])]
    if len(items) % size:
        raise unreadable(next(line for line, _ in items[::-1]))
    values = []
    for line, item in items[0::size] + items[1::size]:
        try:
            values.append(math.nan if item == "?" else float(item))
        except ValueError as error:
            raise unreadable(line) from error
    x, y = np.reshape(values, (2, -1))
    return x, y, np.array([number for (number, _), _ in items[0::size]], np.int64)


def _as_run(records: Sequence[DataTable], spectra: Sequence[Signal]) -> Run | None:
    """The mass spectra of a chromatographic run, if each has a time."""
    times, units = zip(*map(_time_of, records), strict=True)
    if len(set(times)) < 2 or np.isnan(times).any() or {s.x_unit for s in spectra} != {"m/z"}:
        return None
    scans = [
        Scan(number, "", time, level=1).summing(spectrum.y)
        for number, (time, spectrum) in enumerate(zip(times, spectra, strict=True), 1)
    ]
    peaks = [(spectrum.x, spectrum.y) for spectrum in spectra]
    return Run(scans, units[0], lambda chosen: (peaks[scan.number - 1] for scan in chosen))


def _time_of(record: DataTable) -> tuple[float, str]:
    symbol, _, value = (part.strip() for part in record.text("PAGE").partition("="))
    unit = standard(record.listed("UNITS", symbol).lower())
    if unit in SECONDS or symbol == "T":
        return leading_number(value), unit if unit in SECONDS else ""
    return leading_number(record.text(".RETENTIONTIME") or record.text("RETENTIONTIME")), ""
