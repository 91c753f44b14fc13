import gzip
import io
import pickle
import zipfile

import pytest

from jplse_core.readers import LimitError, Limits, ReadError, read
from tests.readers import runs
from tests.readers.test_layouts import PAIRS, Y
from tests.readers.test_workbooks_and_arrays import TRACE, npy, xlsx


def zipped(name):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(name, PAIRS)
    return file.getvalue()


REFUSALS = {
    "empty": b"",
    "No table": "Dear all,\nthe 3 samples\nwere run on\nMonday. Results\nwill follow.\n",
    "vendor's binary file. Convert it to mzML": b"\x01\xa1"
    + "Finnigan".encode("utf-16-le")
    + bytes(99),
    "binary file.*mzML": bytes(range(256)) * 9,
    "pickle": pickle.dumps([1.0, 2.0]),
    "zip archive": zipped("trace.csv"),
    "Axon.*Clampfit": b"ABF2" + bytes(range(256)),
    "TDMS.*Excel": b"TDSm" + bytes(range(256)),
    "gzip file is damaged": gzip.compress(PAIRS.encode())[:-20],
    "workbook or zip cannot be opened": xlsx(Data=TRACE)[:-200],
    "only mzML and mzXML": '<?xml version="1.0"?><svg>\n1,2\n3,4\n</svg>',
    "JSON": '{"name": "a", "data": [1.5, 2.5, 0.5, 3.5, 1.5]}',
    "Row 4 of the JCAMP": "##TITLE=x\n##XYDATA=(X++(Y..Y))\n1 2 3\n3 4 & 5\n",
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_the_message_names_the_cause(opened, cause):
    with pytest.raises(ReadError, match=cause):
        opened(REFUSALS[cause])


def test_vendor_containers_and_folders_point_to_mzml(opened, tmp_path):
    with pytest.raises(ReadError, match="mzML"):
        opened(b"\xd0\xcf\x11\xe0" + bytes(600), name="run.wiff")
    with pytest.raises(ReadError, match="mzML"):
        read(tmp_path)
    with pytest.raises(ReadError, match="cannot be opened"):
        read(tmp_path / "absent.csv")


def test_the_name_does_not_choose_the_reader(opened):
    assert len(opened(PAIRS, name="trace.raw")[0].y) == len(Y)


LIMITED = {
    "rows": (PAIRS, Limits(samples=59), "59 points"),
    "one long row": (",".join(map(str, Y)), Limits(samples=59), "59 points"),
    "sheet": (xlsx(Data=TRACE), Limits(samples=50), "50 points"),
    "array": (npy(Y), Limits(samples=59), "59 points"),
    "peaks": (runs.mzml([runs.spectrum(1, [1, 2, 3])]), Limits(samples=2), "2 points"),
    "scans": (runs.andi_ms(), Limits(samples=5), "5 points"),
    "columns": ("1,2,3,4\n" * 9, Limits(columns=3), "3 columns"),
    "cells": (PAIRS, Limits(cells=100), "100 cells"),
    "gzip": (gzip.compress(PAIRS.encode()), Limits(unpacked_bytes=500), "unpacks"),
    "zip": (xlsx(Data=TRACE), Limits(unpacked_bytes=8000), "unpacks"),
    "packed XML": (
        gzip.compress(runs.plain_mzml().encode()),
        Limits(unpacked_bytes=2000),
        "unpacks",
    ),
    "ratio": (gzip.compress(b"1," * 2**19 + b"\n") * 40, Limits(), "200 times"),
    "nesting": (runs.mzml(["<a>" * 70 + "</a>" * 70]), Limits(), "nested"),
}


@pytest.mark.parametrize("case", LIMITED)
def test_limits(opened, case):
    content, limits, cause = LIMITED[case]
    with pytest.raises(LimitError, match=cause):
        opened(content, limits=limits)


def test_a_signal_at_the_limit_is_read(opened):
    assert len(opened("t,A\n" + PAIRS, limits=Limits(samples=60))[0].y) == 60
