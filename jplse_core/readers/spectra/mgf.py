"""Reads Mascot generic format (MGF) peak lists."""

import math
import re
from collections.abc import Iterator, Sequence
from io import StringIO
from typing import Any

import numpy as np
from pyteomics import mgf

from jplse_core.readers.account import Account
from jplse_core.readers.collection import Signals
from jplse_core.readers.errors import blamed_on_file
from jplse_core.readers.input_file import InputFile
from jplse_core.readers.options import ReadOptions
from jplse_core.readers.run import Peaks, Run, Scan
from jplse_core.readers.spectra.listing import offer, summed
from jplse_core.readers.spectra.outline import Span, batches
from jplse_core.readers.wording import counted

_LONGEST_LINE = 2**20
# Nothing else is used, and pyteomics refuses a file over a charge or mass that it cannot parse.
# Of a range of times the start is kept, and of a peak its m/z and intensity.
_WANTED = re.compile(
    r"^[ \t]*(BEGIN IONS|END IONS|TITLE=.*|RTINSECONDS=\d[\d.]*(?:E[+-]?\d+)?"
    r"|(?!.*=)\S.*|[\d.]\S*(?:[ \t]+\S+)?)",
    re.MULTILINE | re.IGNORECASE,
)


def read_mgf(source: InputFile, _options: ReadOptions) -> Signals:
    spans, unfinished = _find_spectra(source)

    def peaks(scans: Sequence[Scan]) -> Iterator[Peaks]:
        for record in _records(source, [spans[scan.number - 1] for scan in scans]):
            yield record["m/z array"], record["intensity array"]

    scans = [_scan(number, record) for number, record in enumerate(_records(source, spans), 1)]
    warning = (
        f"Left out {counted(unfinished, 'peak list')} without a start or end: the file is damaged."
    )
    account = Account("MGF", warnings=(warning,) if unfinished else ())
    return offer(account, Run(scans, "s", peaks), spectra_first=True)


def _find_spectra(source: InputFile) -> tuple[list[Span], int]:
    """Where each whole spectrum lies, and how many are not whole."""
    spans: list[Span] = []
    start, position, lines, unfinished = None, 0, 0, 0
    source.check_size()
    with source.open() as file:
        while line := file.readline(_LONGEST_LINE):
            lines += 1
            if b"IONS" in line:
                word = line.strip().removeprefix(b"\xef\xbb\xbf")
                if word == b"BEGIN IONS":
                    unfinished += start is not None
                    start, lines = position + line.index(b"B"), 0
                elif word == b"END IONS":
                    unfinished += start is None
                    spans += [] if start is None else [(start, position + len(line))]
                    start = None
            elif lines % 1024 == 0:
                source.limits.check_points(lines - 1024)
            position += len(line)
    return spans, unfinished + (start is not None)


def _records(source: InputFile, spans: Sequence[Span]) -> Iterator[dict[str, Any]]:
    for batch in batches(source, spans):
        text = "\n".join(_WANTED.findall(batch.decode("utf-8", "replace")))
        with blamed_on_file("MGF"):
            parser = mgf.MGF(StringIO(text), use_header=False, convert_arrays=1, read_charges=False)
            records = list(parser)
        for record in records:
            source.limits.check_points(len(record["m/z array"]))
            yield record


def _scan(number: int, record: dict[str, Any]) -> Scan:
    time = record["params"].get("rtinseconds")
    seconds = float(time) if isinstance(time, float) else math.nan
    intensities = np.asarray(record["intensity array"], np.float64)
    return summed(number, record["params"].get("title", ""), seconds, 2, 0, intensities)
