"""The terms of the PSI-MS vocabulary that reading mzML needs, by accession."""

import math
from collections.abc import Iterable, Mapping
from xml.etree.ElementTree import Element

from jplse_core.arrays import Floats
from jplse_core.readers.errors import ReadError
from jplse_core.readers.limits import Limits
from jplse_core.readers.spectra import codecs
from jplse_core.readers.spectra.outline import number_in
from jplse_core.readers.units import SECONDS, standard

MZ, INTENSITY, TIME, WAVELENGTH = "MS:1000514", "MS:1000515", "MS:1000595", "MS:1000617"
TIC, LIGHT_SPECTRUM, MSN_SPECTRUM = "MS:1000235", "MS:1000804", "MS:1000580"
MS_LEVEL, SCAN_TIME, FILTER = "MS:1000511", "MS:1000016", "MS:1000512"
POSITIVE, NEGATIVE = "MS:1000130", "MS:1000129"
LOWER_LIMIT, UPPER_LIMIT = "MS:1000501", "MS:1000500"
VOLTAGES = ("MS:1001581", "MS:1003371")  # FAIMS and SelexION
# Drift time and inverse mobility. Older converters wrote the first as a term of their own.
MOBILITIES = ("MS:1002476", "MS:1002815", "drift time")

_TYPES = {"MS:1000521": "<f4", "MS:1000523": "<f8", "MS:1000519": "<i4", "MS:1000522": "<i8"}
# The packing and the layout. Some writers give the two as separate terms.
_CODECS = {
    "MS:1000576": ("", ""),
    "MS:1000574": ("zlib", ""),
    "MS:1003088": ("zlib", ""),
    "MS:1002312": ("", "linear"),
    "MS:1002313": ("", "pic"),
    "MS:1002314": ("", "slof"),
    "MS:1002746": ("zlib", "linear"),
    "MS:1002747": ("zlib", "pic"),
    "MS:1002748": ("zlib", "slof"),
    "MS:1003780": ("zstd", ""),
    "MS:1003781": ("zstd", "shuffled"),
    "MS:1003782": ("zstd", "dictionary"),
    "MS:1003783": ("zstd", "linear"),
    "MS:1003784": ("zstd", "pic"),
    "MS:1003785": ("zstd", "slof"),
}
_UNSUPPORTED = {"MS:1003089", "MS:1003090", "MS:1003826"}  # predictions, and places on a grid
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


class Terms(dict[str, dict[str, str]]):
    """The attributes of the terms of some elements, and of the `groups` that they refer to."""

    def __init__(self, elements: Iterable[Element], groups: Mapping[str, "Terms"]) -> None:
        for element in elements:
            for child in element:
                if child.tag == "cvParam":
                    self.setdefault(child.get("accession", ""), child.attrib)
                elif child.tag == "userParam":
                    self.setdefault(child.get("name", ""), child.attrib)
                elif child.tag == "referenceableParamGroupRef":
                    for accession, term in groups.get(child.get("ref", ""), {}).items():
                        self.setdefault(accession, term)

    def text(self, accession: str) -> str:
        return self.get(accession, {}).get("value", "")

    def number(self, *accessions: str) -> float:
        """The value of the first of these terms that is there, or NaN."""
        return next((number_in(self.text(a)) for a in accessions if a in self), math.nan)

    def unit(self, accession: str) -> str:
        term = self.get(accession, {})
        written = standard(term.get("unitName", ""))
        return _UNITS.get(term.get("unitAccession", ""), written if written in SECONDS else "")


class Array:
    """A binary array, still encoded."""

    def __init__(self, element: Element, groups: Mapping[str, Terms]) -> None:
        self.terms = Terms([element], groups)
        self.text = (element.findtext("binary") or "").strip()

    @property
    def unit(self) -> str:
        return next(filter(None, map(self.terms.unit, self.terms)), "")

    def decode(self, limits: Limits) -> Floats:
        steps = [_CODECS[accession] for accession in self.terms if accession in _CODECS]
        packing, layout = (max((step[i] for step in steps), default="") for i in (0, 1))
        dtype = next((_TYPES[accession] for accession in self.terms if accession in _TYPES), "")
        names_a_codec = any("compression" in term.get("name", "") for term in self.terms.values())
        is_unknown = (names_a_codec and not steps) or _UNSUPPORTED & self.terms.keys()
        if self.text and (is_unknown or not (dtype or layout in codecs.NUMPRESS)):
            raise ReadError(
                "The file's arrays are stored in a way that is not supported. "
                "Convert it again with zlib, zstd, Numpress or no compression."
            )
        values = codecs.decode(self.text, packing, layout, dtype, limits)
        limits.check_points(len(values))
        return values


def pick(arrays: list[Array], *accessions: str) -> Array | None:
    """The array of the first of these kinds that is there."""
    return next((a for accession in accessions for a in arrays if accession in a.terms), None)
