"""Reads libraries of mass spectra in NIST's MSP format."""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from jplse_core.readers.collection import Entry, Signals
from jplse_core.readers.errors import ReadError
from jplse_core.readers.input_file import InputFile
from jplse_core.readers.options import ReadOptions
from jplse_core.readers.spectra.listing import ascending
from jplse_core.readers.tables.cells.lines import Lines
from jplse_core.readers.tables.text import lines_of, read_text
from jplse_core.readers.wording import counted, shortened
from jplse_core.signal import Signal

_NAME = re.compile(r"\s*(?:compound_?)?name\s*:(.*)", re.IGNORECASE)
COUNT = re.compile(r"^[ \t]*num ?_?peaks[ \t]*:[ \t]*(\d{1,9})", re.IGNORECASE | re.MULTILINE)
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
# Pairs may be parted by nearly anything; but a remark runs to its end quote, or else the line's.
_PAIR = re.compile(rf"[\s;,()\[\]{{}}]*({_NUMBER})[\s,:]+(-?{_NUMBER})(?![\w.])(?:\s*\"[^\"]*\")?")
_DECIMAL_COMMAS = re.compile(r"\s*\d+(?:,\d+)?[ \t]+\d[\d,]*")
_STARTS_WITH_PEAK = re.compile(r"[\s(\[{]*\.?\d")


def read_msp(source: InputFile, options: ReadOptions) -> Signals:
    lines, account = lines_of(source, options, "MSP")
    entries: list[Entry] = []
    name = ""
    for row, line in enumerate(lines[:]):
        if named := _NAME.match(line):
            name = shortened(named[1], 120)
        elif stated := COUNT.match(line):
            source.limits.check_points(size := int(stated[1]))
            name = name or f"Spectrum {len(entries) + 1}"
            if size:
                entries.append(Entry(name, size, partial(_spectrum, name, lines, row + 1, size)))
            name = ""
    if not entries:
        raise ReadError("The MSP file holds no peaks. Export it again.")
    account = account.adding(counted(len(entries), "spectrum", "spectra"))
    return Signals(entries, account, as_released=lambda: read_text(source, options))


def _spectrum(name: str, lines: Lines, start: int, stated: int) -> Signal:
    own: list[tuple[int, str]] = []
    for row in range(start, len(lines)):
        if not (line := lines[row]).strip():
            continue
        if not _STARTS_WITH_PEAK.match(line):
            break
        own.append((row + 1, line))
    peaks = [(*pair, row) for row, line in own for pair in _pairs(line, is_one=len(own) == stated)]
    values = np.array(peaks, np.float64).reshape(-1, 3)
    if not (len(values) and np.isfinite(values).all()):
        raise ReadError(f"The peaks of {name!r} cannot be read. Export the library again.")
    mz, y, rows = values.T
    note = f"The file states {counted(stated, 'peak')} for this spectrum but holds {len(y):,}."
    notes = () if len(y) == stated else (note,)
    return ascending(Signal(name, mz, y, "m/z", "m/z", rows=rows.astype(np.int64), notes=notes))


def _pairs(line: str, *, is_one: bool) -> Iterator[tuple[str, str]]:
    """On a line that holds one peak, further numbers are remarks, and 45,03 510 is two numbers."""
    if is_one and (written := _DECIMAL_COMMAS.match(line)):
        line = re.sub(r",(?=\d)", ".", written[0]) + line[written.end() :]
    end = 0
    while pair := _PAIR.match(line, end):
        yield pair[1], pair[2]
        if is_one:
            return
        end = pair.end()
