"""The terms of the PSI-MS vocabulary that reading mzML needs, by accession."""

import math
from typing import Any

from jplse_core.arrays import Floats
from jplse_core.readers.errors import ReadError
from jplse_core.readers.limits import Limits
from jplse_core.readers.spectra import codecs
from jplse_core.readers.units import SECONDS, standard

Record = dict[Any, Any]
Terms = dict[str, tuple[Any, str]]

MZ, INTENSITY, TIME, WAVELENGTH = "MS:1000514", "MS:1000515", "MS:1000595", "MS:1000617"
TIC, LIGHT_SPECTRUM = "MS:1000235", "MS:1000804"
_MS_LEVEL, _MSN_SPECTRUM, _SCAN_TIME = "MS:1000511", "MS:1000580", "MS:1000016"
_POSITIVE, _NEGATIVE = "MS:1000130", "MS:1000129"

_TYPES = {"MS:1000521": "<f4", "MS:1000523": "<f8", "MS:1000519": "<i4", "MS:1000522": "<i8"}
# Whether zlib is used, and which Numpress scheme. Some writers give the two as separate terms.
_CODECS = {
    "MS:1000576": (False, None),
    "MS:1000574": (True, None),
    "MS:1002312": (False, "linear"),
    "MS:1002313": (False, "pic"),
    "MS:1002314": (False, "slof"),
    "MS:1002746": (True, "linear"),
    "MS:1002747": (True, "pic"),
    "MS:1002748": (True, "slof"),
}
_UNITS = {
    "UO:0000028": "ms",
    "UO:0000010": "s",
    "UO:0000031": "min",
    "UO:0000032": "h",
    "MS:1000039": "s",
    "MS:1000038": "min",
    "MS:1000131": "counts",
    "MS:1000814": "cps",
    "UO:0000269": "AU",
    "UO:0000110": "Pa",
}


def by_accession(record: Record) -> Terms:
    """The value and unit of each term in a record and its scans."""
    found: Terms = {}
    for key, value in record.items():
        if accession := getattr(key, "accession", None):
            written = standard(getattr(value, "unit_info", None) or "")
            found[accession] = value, _UNITS.get(key.unit_accession, written * (written in SECONDS))
        elif key in ("scanList", "scan", "spectrumDescription"):
            inner = value[0] if isinstance(value, list) and value else value
            if isinstance(inner, dict):
                found = by_accession(inner) | found
    return found


def _number(value: object) -> float:
    return float(value) if isinstance(value, int | float) and math.isfinite(value) else math.nan


def scan_time(found: Terms) -> tuple[float, str]:
    value, unit = found.get(_SCAN_TIME, (None, ""))
    return _number(value), unit if unit in SECONDS else ""


def ms_level(found: Terms) -> int:
    level = _number(found.get(_MS_LEVEL, (None, ""))[0])
    return int(level) if level >= 1 else 2 if _MSN_SPECTRUM in found else 1


def polarity(found: Terms) -> int:
    return (_POSITIVE in found) - (_NEGATIVE in found)


class Array:
    """A binary array, still encoded."""

    def __init__(self, record: Record) -> None:
        self.terms = by_accession(record)
        self.text = record["binary"] if isinstance(record["binary"], str) else ""
        self.unit = next((unit for _, unit in self.terms.values() if unit), "")
        self.names_a_codec = any("compression" in key for key in record)

    def decode(self, limits: Limits) -> Floats:
        steps = [_CODECS[accession] for accession in self.terms if accession in _CODECS]
        scheme = next((scheme for _, scheme in steps if scheme), None)
        dtype = next((_TYPES[accession] for accession in self.terms if accession in _TYPES), "")
        if self.text and ((self.names_a_codec and not steps) or not (scheme or dtype)):
            raise ReadError(
                "The file's arrays are stored in a way that is not supported. "
                "Convert it again with zlib, Numpress or no compression."
            )
        data = codecs.unpack(self.text, any(zipped for zipped, _ in steps), limits)
        values = codecs.numpress(data, scheme) if scheme else codecs.plain(data, dtype or "<f8")
        limits.check_points(len(values))
        return values


def arrays_of(record: Record) -> list[Array]:
    return [key for key in record if isinstance(key, Array)]


def pick(arrays: list[Array], *accessions: str) -> Array | None:
    """The array of the first of these kinds that is there."""
    return next((a for accession in accessions for a in arrays if accession in a.terms), None)
