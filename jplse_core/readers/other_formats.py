"""Advice for the owner of a file in a format that is not read."""

from pathlib import PurePath

CONVERT = (
    "Convert it to mzML, for example with ProteoWizard's msconvert, "
    "or export it as CSV from the instrument's software."
)
OLE = b"\xd0\xcf\x11\xe0"

_VENDOR = f"This is an instrument vendor's binary file. {CONVERT}"
_SAVE = "Save the data as CSV, xlsx, npy or mzML."
_EXPORT = "Export the data as CSV or text from the program that wrote it."
_UNPACK = "Unpack it, and open one file from it."
_RUN_SUFFIXES = (".raw", ".d", ".wiff", ".wiff2", ".scan", ".lcd", ".baf", ".tdf", ".ms", ".qgd")

_BY_START = {
    b"\x01\xa1" + "Finnigan".encode("utf-16-le"): _VENDOR,
    b"\x89HDF": f"This is an HDF5 or netCDF-4 file. {_SAVE}",
    b"%PDF": f"This is a PDF. {_SAVE}",
    b"PAR1": f"This is a Parquet file. {_SAVE}",
    b"ARROW1": f"This is an Arrow or Feather file. {_SAVE}",
    b"SQLite format": f"This is a database. {_SAVE}",
    b"MATLAB ": "This is a MATLAB file. Save the data as CSV, for example with writematrix.",
    b"\x1f\x8b": f"This is packed twice. {_UNPACK}",
    **dict.fromkeys((b"\x89PNG", b"\xff\xd8\xff", b"II*\0"), f"This is a picture. {_SAVE}"),
    **dict.fromkeys(
        (b"7z\xbc\xaf", b"Rar!\x1a", b"\x28\xb5\x2f\xfd"), f"This is an archive. {_UNPACK}"
    ),
    **{
        bytes([0x80, protocol]): f"This is a pickle, which is never loaded. {_SAVE}"
        for protocol in range(2, 6)
    },
}
# A text could start like these, so they count only for a file that is none.
_BINARY_BY_START = {
    (b"ABF ", b"ABF2"): "This is an Axon binary file (ABF). In Clampfit, save it as ATF text.",
    (b"TDSm", b"TDSh"): (
        "This is a LabVIEW TDMS file. Open it in Excel with NI's TDM add-in and save it as xlsx, "
        "or export it as CSV."
    ),
    (b"0       ", b"\xffBIOSEMI"): (
        "This is an EDF or BDF recording. Export it as text, for example with EDFbrowser."
    ),
    (b"RIFF",): f"This is a sound or video file. {_SAVE}",
    (b"FCS2", b"FCS3"): f"This is a flow cytometer's FCS file. {_EXPORT}",
    (b"CPYA", b"CPYUA"): "This is an Origin project. In Origin, export the worksheet as CSV.",
    (b"RDX", b"X\n\0\0"): "This is an R data file. In R, save the data with write.csv.",
    (b"BIO-LOGIC",): "This is a BioLogic binary file. In EC-Lab, export it as text.",
}
_BINARY_BY_SUFFIX = {
    _RUN_SUFFIXES: _VENDOR,
    (".ch", ".uv", ".gcd"): (
        "This is a chromatograph's binary file. Export it as CSV or as AIA (ANDI) netCDF."
    ),
    (".spc", ".spa", ".sp", ".wdf", ".jws", ".0"): (
        "This is a spectrometer's binary file. Export it as JCAMP-DX or CSV."
    ),
}


def advice_on(head: bytes, name: str, *, is_text: bool) -> str | None:
    """What to tell the owner of a file that starts with `head`; None for a text or a workbook."""
    suffix = PurePath(name.lower().removesuffix(".gz")).suffix
    by_suffix = next((text for ends, text in _BINARY_BY_SUFFIX.items() if suffix in ends), None)
    if head.startswith(OLE) or (by_suffix and head.startswith(b"SQLite")):
        return by_suffix
    if known := next((text for start, text in _BY_START.items() if head.startswith(start)), None):
        return known
    if is_text:
        return None
    known = next((text for start, text in _BINARY_BY_START.items() if head.startswith(start)), None)
    return (
        known
        or by_suffix
        or f"This is a binary file of an unknown format. {_EXPORT} "
        "A mass spectrometer's run can also be converted to mzML."
    )
