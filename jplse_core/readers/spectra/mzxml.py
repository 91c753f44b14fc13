"""Reads mzXML."""

import re
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

import numpy as np

from jplse_core.readers.account import Account
from jplse_core.readers.collection import Signals
from jplse_core.readers.errors import ReadError
from jplse_core.readers.input_file import InputFile
from jplse_core.readers.limits import Limits
from jplse_core.readers.options import ReadOptions
from jplse_core.readers.run import Run
from jplse_core.readers.scans import Peaks, Scan, stated_voltage
from jplse_core.readers.spectra import codecs
from jplse_core.readers.spectra.listing import offer
from jplse_core.readers.spectra.outline import Outline, number_in

_DURATION = re.compile(r"(-?)P(?:([\d.]+)D)?T?(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.eE+-]+)S)?")
_UNSUPPORTED = "The file's peaks are stored in a way that is not supported. Convert it to mzML."


def read_mzxml(source: InputFile, _options: ReadOptions) -> Signals:
    xml = Outline(source, ["scan"])

    def peaks(scans: Sequence[Scan]) -> Iterator[Peaks]:
        records = xml.records("scan", [scan.number - 1 for scan in scans])
        return (_peaks(record, source.limits) for record in records)

    scans = [_scan(i, record, source.limits) for i, record in enumerate(xml.records("scan"), 1)]
    return offer(Account("mzXML", warnings=tuple(xml.warnings)), Run(scans, "min", peaks))


def _scan(number: int, record: Element, limits: Limits) -> Scan:
    level, low, high, voltage = (
        number_in(record.get(name, ""))
        for name in ("msLevel", "startMz", "endMz", "compensationVoltage")
    )
    return Scan(
        number,
        f"scan={record.get('num', number)}",
        _minutes(record.get("retentionTime", "").strip()),
        int(level) if level >= 1 else 1,
        polarity={"+": 1, "-": -1}.get(record.get("polarity", ""), 0),
        window=((low, high),) if low < high else (),
        voltage=stated_voltage(voltage, record.get("filterLine", "")),
    ).summing(_peaks(record, limits)[1])


def _minutes(time: str) -> float:
    """From a duration such as PT75.2S, or a bare number, which writers mean as seconds."""
    if not (duration := _DURATION.fullmatch(time)):
        return number_in(time) / 60
    days, hours, minutes, seconds = map(number_in, duration.groups("0")[1:])
    return (minutes + 60 * (24 * days + hours) + seconds / 60) * (-1 if duration[1] else 1)


def _peaks(record: Element, limits: Limits) -> Peaks:
    arrays = {}
    for element in record.findall("peaks"):
        packing = element.get("compressionType", "").removeprefix("none")
        if packing not in ("", "zlib"):
            raise ReadError(_UNSUPPORTED)
        dtype = ">f8" if element.get("precision") == "64" else ">f4"
        values = codecs.decode(element.text or "", packing, "", dtype, limits)
        arrays[element.get("contentType", "m/z-int")] = values
    if "m/z" in arrays and "intensity" in arrays:
        return arrays["m/z"], arrays["intensity"]
    if arrays and "m/z-int" not in arrays:
        raise ReadError(_UNSUPPORTED)
    pairs = arrays.get("m/z-int", np.empty(0))
    if len(pairs) % 2:
        raise ReadError(codecs.DAMAGED)
    limits.check_points(len(pairs) // 2)
    # An empty scan is often written as one pair of zeros.
    return (pairs[0::2], pairs[1::2]) if pairs.any() else (pairs[:0], pairs[:0])
