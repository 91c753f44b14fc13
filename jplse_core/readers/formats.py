"""Tells a file's format from its first bytes, and picks the reader."""

import re
from collections.abc import Callable

from jplse_core.readers.collection import Signals
from jplse_core.readers.errors import ReadError
from jplse_core.readers.input_file import InputFile
from jplse_core.readers.options import ReadOptions
from jplse_core.readers.other_formats import OLE, advice_on
from jplse_core.readers.spectra import msp
from jplse_core.readers.spectra.andi import read_andi
from jplse_core.readers.spectra.jcamp import read_jcamp
from jplse_core.readers.spectra.mgf import read_mgf
from jplse_core.readers.spectra.mzml import read_mzml
from jplse_core.readers.spectra.mzxml import read_mzxml
from jplse_core.readers.tables.cells.decoding import evident_encoding, looks_like_text
from jplse_core.readers.tables.npy import read_array
from jplse_core.readers.tables.text import read_text
from jplse_core.readers.tables.workbook import read_workbook

Reader = Callable[[InputFile, ReadOptions], Signals]

_HEAD_BYTES, _LONGEST_XML_PREAMBLE = 2**16, 2**22
_BY_START: dict[bytes, Reader] = {
    b"PK\x03\x04": read_workbook,
    b"\x93NUMPY": read_array,
    b"CDF\x01": read_andi,
    b"CDF\x02": read_andi,
}
_BY_XML_ROOT: dict[str, Reader] = {
    "mzML": read_mzml,
    "indexedmzML": read_mzml,
    "mzXML": read_mzxml,
    "msRun": read_mzxml,
}
_XML_ROOT = re.compile(r"\s*(?:<\?.*?\?>\s*|<!--.*?-->\s*)*+<(?:!DOCTYPE\s+)?([\w:.-]+)", re.DOTALL)
_JCAMP = re.compile(r"^[ \t]*##(?:JCAMP|(?:XY ?DATA|XY ?POINTS|PEAK ?TABLE) *=)", re.I | re.M)


def reader_for(source: InputFile, name: str) -> Reader:
    """The file's name decides nothing; it only makes a refusal more helpful."""
    head = source.head(_HEAD_BYTES)
    if not head.strip():
        raise ReadError("The file is empty.")
    for start, reader in _BY_START.items():
        if head.startswith(start):
            return reader
    if advice := advice_on(head, name, is_text=looks_like_text(head)):
        raise ReadError(advice)
    return read_workbook if head.startswith(OLE) else _reader_for_text(_decoded(head), source)


def _decoded(head: bytes) -> str:
    text = head.decode(evident_encoding(head) or "utf-8", "replace")
    return text.lstrip("\ufeff").replace("\r", "\n")


def _reader_for_text(head: str, source: InputFile) -> Reader:
    root = match[1] if (match := _XML_ROOT.match(head)) else ""
    if root in _BY_XML_ROOT:
        return _BY_XML_ROOT[root]
    if re.search(r"^[ \t]*BEGIN IONS[ \t]*$", head, re.MULTILINE):
        return read_mgf
    is_xml = root.lower() == "html" or (root and head.lstrip().startswith("<?xml"))
    if is_xml and not _has_rows_after(root, source):
        raise ReadError(
            f"This is a <{root[:40]}> document. Of XML, only mzML and mzXML are read. "
            "Convert it to mzML, or save the data as CSV or xlsx."
        )
    if _JCAMP.search(head):
        return read_jcamp
    if msp.COUNT.search(head) and re.search(r"^[ \t]*\w*name[ \t]*:", head, re.I | re.M):
        return msp.read_msp
    if re.match(r"\s*(?:\[\s*)?\{\s*\"|\s*\[\s*\[", head) and not re.search(
        r"\}\s*\n[^\n{}\[\]]+\n\s*-?\d", head
    ):
        raise ReadError("This is JSON. Save the data as CSV, xlsx or npy.")
    return read_text


def _has_rows_after(root: str, source: InputFile) -> bool:
    """Whether the XML is only a preamble: lines with digits follow the end of its root."""
    text, tag = _decoded(source.head(_LONGEST_XML_PREAMBLE)), re.escape(root)
    end = re.search(rf"</{tag}\s*>|<{tag}\b[^<>]*/>", text)
    return bool(end and re.search(r"^[^<>\n\d]*\d[^<>\n]*$", text[end.end() :], re.MULTILINE))
