"""Tells a file's format from its first bytes, and picks the reader."""

import re
from collections.abc import Callable
from pathlib import PurePath

from jplse_core.readers.collection import Signals
from jplse_core.readers.errors import ReadError
from jplse_core.readers.input_file import InputFile
from jplse_core.readers.options import ReadOptions
from jplse_core.readers.spectra.andi import read_andi
from jplse_core.readers.spectra.mgf import read_mgf
from jplse_core.readers.spectra.mzml import read_mzml
from jplse_core.readers.spectra.mzxml import read_mzxml
from jplse_core.readers.tables.cells.decoding import looks_like_text, marked_encoding
from jplse_core.readers.tables.npy import read_array
from jplse_core.readers.tables.text import read_text
from jplse_core.readers.tables.workbook import read_workbook

Reader = Callable[[InputFile, ReadOptions], Signals]

CONVERT = (
    "Convert it to mzML, for example with ProteoWizard's msconvert, "
    "or export it as CSV from the instrument's software."
)
_VENDOR_SUFFIXES = (".raw", ".d", ".wiff", ".wiff2", ".scan", ".lcd", ".baf", ".tdf", ".ch", ".ms")
_OLE = b"\xd0\xcf\x11\xe0"
_THERMO = b"\x01\xa1" + "Finnigan".encode("utf-16-le")
_UNREADABLE = {
    b"\x89HDF": "an HDF5 or netCDF-4 file",
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"PAR1": "a Parquet file",
    b"SQLite format": "a database",
    b"MATLAB ": "a MATLAB file",
    b"\x1f\x8b": "packed twice",
    **{bytes([0x80, protocol]): "a pickle, which is never loaded" for protocol in range(2, 6)},
}
_PACKED_JCAMP = re.compile(
    r"^##\w+ ?\w*= ?\((?:X\+\+\(|XY\.\.XY\)\s+[\d.]+, ?[\d.]+[; ]+[\d.]+,)", re.MULTILINE
)
_XML_ROOT = re.compile(r"\s*(?:<\?.*?\?>\s*|<!--.*?-->\s*)*+<(?:!DOCTYPE\s+)?([\w:.-]+)", re.DOTALL)


def reader_for(source: InputFile, name: str) -> Reader:
    """The file's name decides nothing; it only makes a refusal more helpful."""
    head = source.head(2**16)
    suffix = PurePath(name.lower().removesuffix(".gz")).suffix
    if not head.strip():
        raise ReadError("The file is empty.")
    if head.startswith(_THERMO) or (
        suffix in _VENDOR_SUFFIXES and head.startswith((_OLE, b"SQLite"))
    ):
        raise ReadError(f"This is an instrument vendor's binary file. {CONVERT}")
    if head.startswith((b"PK\x03\x04", _OLE)):
        return read_workbook
    if head.startswith(b"\x93NUMPY"):
        return read_array
    if head.startswith((b"CDF\x01", b"CDF\x02")):
        return read_andi
    for magic, what in _UNREADABLE.items():
        if head.startswith(magic):
            raise ReadError(f"This is {what}. Save the data as CSV, xlsx, npy or mzML.")
    if not looks_like_text(head):
        raise ReadError(
            f"This is a binary file, perhaps in an instrument vendor's format. {CONVERT}"
        )
    return _reader_for_text(
        head.decode(marked_encoding(head) or "utf-8", "replace").lstrip("\ufeff")
    )


def _reader_for_text(head: str) -> Reader:
    root = match[1] if (match := _XML_ROOT.match(head)) else ""
    if root in ("mzML", "indexedmzML"):
        return read_mzml
    if root in ("mzXML", "msRun"):
        return read_mzxml
    if re.search(r"^[ \t]*BEGIN IONS\s*$", head, re.MULTILINE):
        return read_mgf
    if root.lower() == "html" or (root and head.lstrip().startswith("<?xml")):
        raise ReadError(
            f"This is a <{root[:40]}> document. Of XML, only mzML and mzXML are read. "
            "Convert it to mzML, or save the data as CSV or xlsx."
        )
    if _PACKED_JCAMP.search(head):
        raise ReadError("This is JCAMP-DX with packed lines. Export the spectrum as CSV.")
    if re.match(r"\s*(?:\[\s*)?\{\s*\"|\s*\[\s*\[", head) and not re.search(
        r"\}\s*\n[^\n{}\[\]]+\n\s*-?\d", head
    ):
        raise ReadError("This is JSON. Save the data as CSV, xlsx or npy.")
    return read_text
