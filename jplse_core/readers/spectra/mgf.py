"""Reads Mascot generic format (MGF) peak lists."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from jplse_core.readers.account import Account
from jplse_core.readers.collection import Signals
from jplse_core.readers.errors import ReadError
from jplse_core.readers.input_file import InputFile, Span
from jplse_core.readers.limits import Limits
from jplse_core.readers.options import ReadOptions
from jplse_core.readers.run import Run
from jplse_core.readers.scans import Peaks, Scan
from jplse_core.readers.spectra.listing import offer
from jplse_core.readers.wording import counted, shortened

_LONGEST_LINE = 2**20
_TITLE = re.compile(r"^[ \t]*TITLE=(.*)", re.MULTILINE | re.IGNORECASE)
# Of a range of times the start is kept.
_TIME = re.compile(r"^[ \t]*RTINSECONDS=(\d+\.?\d*(?:E[+-]?\d\d?)?)", re.MULTILINE | re.IGNORECASE)
# The first two words of a line that is no parameter or comment. A peak may have remarks after them.
_PEAK = re.compile(
    r"^[ \t]*(?![#;!/]|(?:BEGIN|END) IONS|[^\d.\s].*=)(\S+)[ \t]*(\S*)", re.MULTILINE
)


def read_mgf(source: InputFile, _options: ReadOptions) -> Signals:
    source = source.in_single_bytes().with_line_feeds()
    spans, unfinished = _find_spectra(source)

    def texts(chosen: Sequence[Span]) -> Iterator[str]:
        return (piece.decode("utf-8", "replace") for piece in source.pieces(chosen))

    def peaks(scans: Sequence[Scan]) -> Iterator[Peaks]:
        return (_peaks(text, source.limits) for text in texts([spans[s.number - 1] for s in scans]))

    scans = [_scan(number, text, source.limits) for number, text in enumerate(texts(spans), 1)]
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


def _scan(number: int, text: str, limits: Limits) -> Scan:
    title, time = _TITLE.search(text), _TIME.search(text)
    scan = Scan(number, title[1] if title else "", float(time[1]) if time else math.nan, level=2)
    return scan.summing(_peaks(text, limits)[1])


def _peaks(text: str, limits: Limits) -> Peaks:
    pairs = _PEAK.findall(text)
    limits.check_points(len(pairs))
    try:
        mz = np.array([float(first) for first, _ in pairs])
        return mz, np.array([float(second) for _, second in pairs])
    except ValueError as error:
        raise ReadError(
            f"A peak in the MGF file is not an m/z and an intensity ({shortened(error, 80)}). "
            "Copy or convert it again."
        ) from error
