"""Reads mzXML."""

import math
import re
from collections.abc import Iterator, Sequence
from io import BytesIO
from typing import Any

import numpy as np
from pyteomics import mzxml

from jplse_core.readers.account import Account
from jplse_core.readers.collection import Signals
from jplse_core.readers.errors import ReadError, blamed_on_file
from jplse_core.readers.input_file import InputFile
from jplse_core.readers.options import ReadOptions
from jplse_core.readers.run import Peaks, Run, Scan
from jplse_core.readers.spectra import codecs
from jplse_core.readers.spectra.listing import offer, summed
from jplse_core.readers.spectra.outline import Span, batches, outline

Record = dict[str, Any]

# pyteomics reads a duration with an exponent as zero, but takes a bare number.
_EXPONENTIAL_TIME = re.compile(rb'retentionTime="PT([\d.]+[eE][+-]?\d+)S"')


class _Parser(mzxml.MzXML):  # type: ignore[misc]
    def _decode_peaks(self, info: Record) -> None:
        """Leaves peaks encoded, so that they are unpacked within the limits."""


def read_mzxml(source: InputFile, _options: ReadOptions) -> Signals:
    found = outline(source, ["scan"])
    start = f'<?xml version="1.0" encoding="{found.encoding}"?><mzXML>'.encode()

    def records(spans: Sequence[Span]) -> Iterator[Record]:
        for batch in batches(source, spans, "scan"):
            scans = _EXPONENTIAL_TIME.sub(rb'retentionTime="\1"', batch)
            with BytesIO(start + scans + b"</mzXML>") as document, blamed_on_file("mzXML"):
                parser = _Parser(document, use_index=False, huge_tree=True)
                # Asked for "scan", pyteomics would reorder the scans by their numbers.
                parsed = list(parser.iterfind("//scan"))
            yield from parsed

    def peaks(scans: Sequence[Scan]) -> Iterator[Peaks]:
        spans = [found.spans["scan"][scan.number - 1] for scan in scans]
        return (_peaks(record, source) for record in records(spans))

    scans = [_scan(i, record, source) for i, record in enumerate(records(found.spans["scan"]), 1)]
    return offer(Account("mzXML", warnings=tuple(found.warnings)), Run(scans, "min", peaks))


def _scan(number: int, record: Record, source: InputFile) -> Scan:
    time = record.get("retentionTime")
    minutes = float(time) if isinstance(time, float) and math.isfinite(time) else math.nan
    if getattr(time, "unit_info", "minute") != "minute":
        minutes /= 60  # A bare number, which writers mean as seconds.
    polarity = {"+": 1, "-": -1}.get(record.get("polarity", ""), 0)
    _, intensities = _peaks(record, source)
    label = f"scan={record.get('num', number)}"
    return summed(number, label, minutes, int(record.get("msLevel") or 1), polarity, intensities)


def _peaks(record: Record, source: InputFile) -> Peaks:
    arrays = {}
    for element in record.get("peaks", ()):
        element = element if isinstance(element, dict) else {"peaks": element}
        zipped = element.get("compressionType") == "zlib"
        data = codecs.unpack(element.get("peaks", ""), zipped, source.limits)
        dtype = ">f8" if str(element.get("precision")) == "64" else ">f4"
        arrays[element.get("contentType", "m/z-int")] = codecs.plain(data, dtype)
    if "m/z" in arrays and "intensity" in arrays:
        return arrays["m/z"], arrays["intensity"]
    if arrays and "m/z-int" not in arrays:
        raise ReadError(
            "The file's peaks are stored in a way that is not supported. Convert it to mzML."
        )
    pairs = arrays.get("m/z-int", np.empty(0))
    if len(pairs) % 2:
        raise ReadError(codecs.DAMAGED)
    source.limits.check_points(len(pairs) // 2)
    # An empty scan is often written as one pair of zeros.
    return (pairs[0::2], pairs[1::2]) if pairs.any() else (pairs[:0], pairs[:0])
