"""Each default limit, passed on a real server whose memory and processor time are capped."""

import gzip
import io
import json
import sys
import zipfile

import numpy as np
import psutil
import pytest

from components.learn.lessons import SLIDES
from tests.browser.conftest import serve
from tests.readers import runs
from tests.readers.test_workbooks_and_arrays import TRACE, xlsx
from tests.server.visitor import Refused, Visitor, as_csv, example, is_fit_of, steps

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="sets another process's limits")

MIB = 2**20
SPARE_MEMORY, SPARE_CPU_SECONDS = 1024 * MIB, 20


def packed(piece, mebibytes, head=b""):
    return gzip.compress(head) + gzip.compress(piece * (MIB // len(piece))) * mebibytes


def digits(columns, line_end=b"\n"):
    """Rows that pack no better than real measurements may."""
    table = np.random.default_rng(0).integers(10, size=(8192 // columns, columns))
    return b"".join(",".join(map(str, row)).encode() + line_end for row in table)


def npy_header(length):
    file = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        file, {"descr": "<f8", "fortran_order": False, "shape": (length,)}
    )
    return file.getvalue()


def swollen_workbook():
    file = io.BytesIO(xlsx(Data=TRACE))
    with zipfile.ZipFile(file, "a") as archive:
        archive.writestr("xl/sharedStrings2.xml", b" ")
        archive.filelist[-1].file_size = 50 * 2**30
    return file.getvalue()


def multiplying_entities():
    levels = [f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(11)]
    prolog = f'<!DOCTYPE mzML [<!ENTITY e0 "0123456789">{"".join(levels)}]>'
    return runs.mzml([runs.spectrum(1, [1, 2, 3]), "<note>&e11;</note>"], prolog=prolog)


FILES = {
    "one point too many": (lambda: b"1\n" * 5_000_001, "5,000,000 points"),
    "2 GiB of rows": (lambda: packed(digits(1), 2048), "5,000,000 points"),
    "2 GiB on one line": (lambda: packed(digits(1, b","), 2048), "the limit here"),
    "2 GiB of cells": (lambda: packed(digits(1024), 2048), "100,000,000 cells"),
    "1 GiB of spaces": (lambda: packed(b" ", 1024, b"<mzML>"), "unpacks to more than"),
    "3 GiB array": (lambda: packed(b"\0", 3072, npy_header(3072 * MIB // 8)), "the limit here"),
    "50 GiB workbook": (swollen_workbook, "unpacks to more than"),
    "deep XML": (lambda: runs.mzml(["<a>" * 100_000 + "</a>" * 100_000]), "nested"),
    "a terabyte of entities": (multiplying_entities, "entit|DOCTYPE|DTD"),
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with serve(tmp_path_factory.mktemp("cache")) as running:
        visitor = Visitor(running.url)
        visitor.view(visitor.upload(runs.plain_mzml()))  # so that imports are behind it
        yield running


@pytest.fixture
def visitor(server):
    """The server dies if it passes the time cap, and answers 503 if it passes the memory cap."""
    process = psutil.Process(server.process.pid)
    caps = {
        psutil.RLIMIT_DATA: process.memory_info().data + SPARE_MEMORY,
        psutil.RLIMIT_CPU: int(sum(process.cpu_times()[:2])) + SPARE_CPU_SECONDS,
        psutil.RLIMIT_CORE: 0,
    }
    for kind, cap in caps.items():
        process.rlimit(kind, (cap, process.rlimit(kind)[1]))
    return Visitor(server.url)


@pytest.mark.parametrize("case", FILES)
def test_a_file_past_a_limit_is_refused(visitor, case):
    content, cause = FILES[case]
    with pytest.raises(Refused, match=f"^422.*({cause})"):
        visitor.view(visitor.upload(content()))


def test_a_table_with_one_column_too_many_is_refused(visitor):
    recipe = visitor.upload((b"1," * 20_000 + b"1\n") * 5)
    recipe["source"]["options"] = {"traces": "columns"}  # else each row is taken for a signal
    with pytest.raises(Refused, match=r"^422.*20,000 columns"):
        visitor.view(recipe)


def test_an_xml_entity_cannot_read_a_file_on_the_server(visitor, tmp_path):
    (secret := tmp_path / "secret.txt").write_text("confidential")
    prolog = f'<!DOCTYPE mzML [<!ENTITY file SYSTEM "{secret.as_uri()}">]>'
    content = runs.mzml([runs.spectrum(1, [1, 2, 3]), "<note>&file;</note>"], prolog=prolog)
    with pytest.raises(Refused, match=r"^422.*(entit|DOCTYPE|DTD)") as refusal:
        visitor.view(visitor.upload(content))
    assert "confidential" not in str(refusal.value)


@pytest.mark.parametrize("name", ["n", "snr", "seed"])
@pytest.mark.parametrize("value", ["1e12", "-1", "nan", "inf", "9" * 5000], ids=lambda v: v[:5])
def test_a_number_in_a_link_is_bounded(visitor, name, value):
    with pytest.raises(Refused, match=r"^422.*must be"):
        visitor.view(example(**{name: value}))


@pytest.mark.parametrize("name", ["gamma", "segments", "steps", "range", "estimate", "fits"])
@pytest.mark.parametrize("value", [-1, 10**400, 1e308, float("nan")], ids=lambda v: str(v)[:6])
def test_a_number_in_a_request_is_refused_or_harmless(visitor, name, value):
    source = visitor.upload(as_csv(steps(0))) if name == "estimate" else example(n=64)
    body = {"recipe": source, "side": "reference", "watcher": "tab", "gamma": "1"}
    body[name] = [0, value] if name == "range" else value
    for route in ("view", "window", "fit", "skorokhod"):
        headers = {"Content-Type": "application/json"}
        assert visitor.send("POST", f"api/{route}", json.dumps(body), headers).status in (200, 422)


@pytest.mark.parametrize("value", [-1, 10**400, 1e308, float("nan")], ids=lambda v: str(v)[:6])
def test_every_number_of_the_plateaus_page_is_bounded(visitor, value):
    defaults = json.loads(visitor.post("api/plateaus/about", recipe=example(n=64)))["defaults"]
    numbers = [name for name, default in defaults.items() if type(default) in (int, float)]
    assert numbers
    for name in numbers:
        with pytest.raises(Refused, match=r"^422.*must be"):
            visitor.post(
                "api/plateaus/jumps", recipe=example(n=64), gamma="1", settings={name: value}
            )


def test_an_export_of_too_many_plateaus_is_refused(visitor):
    with pytest.raises(Refused, match=r"^422.*rows"):
        visitor.post(
            "api/plateaus/export", recipe=example(n=50_000), gamma="0", settings={}, kind="xlsx"
        )


def test_every_setting_of_a_lesson_is_bounded():
    for key, slide in SLIDES.items():
        query = {control.key: "9" * 20 for control in slide.controls}
        assert len(slide.settle(query)[1]) == len(query), key


def test_too_little_memory_is_a_refusal_and_the_server_carries_on(server, visitor):
    recipe = visitor.upload(packed(digits(128), 180))
    process = psutil.Process(server.process.pid)
    _, highest = before = process.rlimit(psutil.RLIMIT_DATA)
    process.rlimit(psutil.RLIMIT_DATA, (process.memory_info().data + 16 * MIB, highest))
    with pytest.raises(Refused, match=r"^503.*too little memory"):
        visitor.view(recipe)
    process.rlimit(psutil.RLIMIT_DATA, before)
    assert is_fit_of(visitor.view(visitor.upload(as_csv(steps(1)))), steps(1))
