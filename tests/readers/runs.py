"""Writes small mass-spectrometry files."""

import base64
import io
import struct
import zlib

import numpy as np
from scipy.io import netcdf_file

from jplse_core.readers.spectra.codecs import zstd

MZ = np.array([100.0, 200.0, 300.0])
MINUTES, SECONDS = "UO:0000031", "UO:0000010"
CODECS = {
    "none": ["MS:1000576"],
    "zlib": ["MS:1000574"],
    "linear": ["MS:1002312"],
    "pic": ["MS:1002313"],
    "slof": ["MS:1002314"],
    "linear+zlib": ["MS:1002746"],
    "pic+zlib": ["MS:1002747"],
    "slof+zlib": ["MS:1002748"],
    "pic, then zlib": ["MS:1002313", "MS:1000574"],
    "zstd": ["MS:1003780"],
    "shuffled zstd": ["MS:1003781"],
    "dictionary zstd": ["MS:1003782"],
    "linear+zstd": ["MS:1003783"],
    "pic+zstd": ["MS:1003784"],
    "slof+zstd": ["MS:1003785"],
    "unknown": ["MS:1999999"],
}


def term(accession, name=None, value="", unit=None):
    """Names are arbitrary here, since only accessions may be trusted."""
    units = f' unitCvRef="UO" unitAccession="{unit}"' if unit else ""
    names = f'accession="{accession}" name="{name or accession}"'
    return f'<cvParam cvRef="MS" {names} value="{value}"{units}/>'


def half_bytes(numbers):
    """MS-Numpress's whole numbers, written one by one as text."""
    text = ""
    for number in numbers:
        digits = f"{int(number) % 2**32:08x}"
        kept = digits.lstrip("f").rjust(1, "f") if digits[0] == "f" else digits.lstrip("0")
        text += f"{8 - len(kept) + 8 * (digits[0] == 'f'):x}{kept[::-1]}"
    return bytes.fromhex(text + "0" * (len(text) % 2))


def numpress_linear(values, scale):
    whole = np.round(np.multiply(values, scale)).astype(np.int64)
    start = struct.pack(">d", scale) + whole[:2].astype("<u4").tobytes()
    return start + half_bytes(np.diff(whole, 2))


def shuffled(values):
    return b"".join(values.tobytes()[i :: values.itemsize] for i in range(values.itemsize))


def array(kind, values, codec="zlib", bits=64, unit=None):
    values = np.asarray(values, f"<f{bits // 8}")
    data = shuffled(values) if "shuffled" in codec else values.tobytes()
    if "pic" in codec:
        data = half_bytes(values)
    elif "linear" in codec:
        data = numpress_linear(values, 1000.0)
    elif "slof" in codec:
        data = struct.pack(">d", 6000) + np.round(6000 * np.log1p(values)).astype("<u2").tobytes()
    elif "dictionary" in codec:
        distinct, which = np.unique(values, return_inverse=True)
        data = struct.pack("<QQ", 16 + distinct.nbytes, len(distinct)) + shuffled(distinct)
        data += shuffled(which.astype("<u1" if len(distinct) < 256 else "<u2"))
    pack = zlib.compress if "zlib" in codec else zstd().compress if "zstd" in codec else bytes
    text = base64.b64encode(pack(data)).decode()
    terms = [term(accession, f"compression {i}") for i, accession in enumerate(CODECS[codec])]
    terms += [term("MS:1000523" if bits == 64 else "MS:1000521"), term(kind, unit=unit)]
    return f"<binaryDataArray>{''.join(terms)}<binary>{text}</binary></binaryDataArray>"


def spectrum(
    time, y, level=1, polarity=1, unit=SECONDS, x=MZ, x_kind="MS:1000514", settings="", **encoding
):
    sign = '<referenceableParamGroupRef ref="plus"/>' if polarity > 0 else term("MS:1000129")
    arrays = array(x_kind, x[: len(y)]) + array("MS:1000515", y, **encoding)
    return (
        f'<spectrum id="t={time}" defaultArrayLength="99">{sign}{term("MS:1000511", value=level)}'
        f"<scanList><scan>{term('MS:1000016', value=time, unit=unit)}{settings}</scan></scanList>"
        f"<binaryDataArrayList>{arrays}</binaryDataArrayList></spectrum>\n"
    )


def window(low, high):
    limits = term("MS:1000501", value=low) + term("MS:1000500", value=high)
    return f"<scanWindowList><scanWindow>{limits}</scanWindow></scanWindowList>"


def chromatogram(name, x, y):
    arrays = array("MS:1000595", x, unit=MINUTES) + array("MS:1000515", y)
    body = f"<binaryDataArrayList>{arrays}</binaryDataArrayList>"
    return f'<chromatogram id="{name}">{body}</chromatogram>'


def mzml(spectra, chromatograms=(), version="1.1.0", prolog=""):
    return (
        f'<?xml version="1.0" encoding="utf-8"?>{prolog}\n'
        f'<mzML xmlns="http://psi.hupo.org/ms/mzml" version="{version}">'
        f'<referenceableParamGroupList><referenceableParamGroup id="plus">{term("MS:1000130")}'
        "</referenceableParamGroup></referenceableParamGroupList>"
        f'<run><spectrumList count="1">{"".join(spectra)}</spectrumList>'
        f"<chromatogramList>{''.join(chromatograms)}</chromatogramList></run></mzML>"
    )


def intensities(i):
    return [1.0 + i, 10.0 * (i % 3), 50.0]


def plain_mzml():
    return mzml([spectrum(60 * i, intensities(i)) for i in range(6)])


def mzxml():
    """Each survey scan holds a fragment scan."""

    def scan(number, level, y, inner=""):
        peaks = base64.b64encode(zlib.compress(np.c_[MZ, y].astype(">f4").tobytes())).decode()
        return (
            f'<scan num="{number}" msLevel="{level}" retentionTime="PT{30 * number}S">'
            f'<peaks precision="32" compressionType="zlib">{peaks}</peaks>{inner}</scan>\n'
        )

    scans = [scan(2 * i, 1, intensities(i), scan(2 * i + 1, 2, [7, 7, 7])) for i in range(6)]
    return f'<?xml version="1.0"?><mzXML><msRun>{"".join(scans)}</msRun></mzXML>'


def mgf():
    return "COM=made up\n" + "".join(
        f"BEGIN IONS\nTITLE=peptide {i}\nCHARGE=2+ and 3+\nRTINSECONDS={i}\n"
        + "".join(f"{x} {y}\n" for x, y in zip(MZ, intensities(i), strict=True))
        + "END IONS\n\n"
        for i in range(6)
    )


def netcdf(variables, **attributes):
    buffer = io.BytesIO()
    file = netcdf_file(buffer, "w")
    for name, value in attributes.items():
        setattr(file, name, value)
    for name, values in variables.items():
        values = np.atleast_1d(values).astype(float)
        file.createDimension(name, len(values))
        file.createVariable(name, "d", (name,))[:] = values
    file.flush()
    return buffer.getvalue()


def andi_ms():
    return netcdf(
        {
            "scan_acquisition_time": 60.0 * np.arange(6),
            "scan_index": 3 * np.arange(6),
            "point_count": np.full(6, 3),
            "mass_values": np.tile(MZ, 6),
            "intensity_values": np.ravel([intensities(i) for i in range(6)]),
        }
    )
