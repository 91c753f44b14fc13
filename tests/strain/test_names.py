"""Whatever files, channels, materials and units are called, the names stay text."""

import csv
import io
import re
import sys
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

import pytest

from components.cli import main
from jplse_core.plateaus.exports import FORMULA_STARTS
from tests.plateaus.test_batch_inputs import zipped
from tests.plateaus.test_exports import sheets_of
from tests.readers.test_jcamp_and_msp import FORMS, jcamp
from tests.strain.conftest import DAY, OPTIONS, SPOTS

NAMES = ["=cmd|x!A1", "@SUM(1)<img src=x><", "{=1+1}", "-1\x1b[2J\x07\x01\ufffe", "<r><t>a<r>"]
SCRIPT = "</script><img src=x onerror=alert(1)><!--"


def material_of(name):
    """An option is parted at its last =, and control characters in every row make no text."""
    return re.sub(r"[=\0-\x1f]", "+", name)


def day_with(name):
    """As a zip, since not every system lets a file have such a name."""
    files = {key.replace("z2", name).replace("glass-1", f"{name} 1"): DAY[key] for key in DAY}
    files = {key: content.replace(b"Sr88", name.encode()) for key, content in files.items()}
    known = DAY["known.csv"].decode().replace("glass,Sr,", f"glass,{name},")
    files["known.csv"] = f"{known}glass,Y,1,{name}\n".replace("glass", material_of(name)).encode()
    return {"day.zip": zipped(files | {f"{name}.txt": b"No numbers."})}


def assert_no_formula(content):
    cells = [cell for row in csv.reader(io.StringIO(content.decode("utf-8-sig"))) for cell in row]
    starts = {cell for cell in cells if cell.startswith(FORMULA_STARTS)}
    assert [cell for cell in starts if not re.fullmatch(r"-[\d.e+-]+", cell)] == []
    return cells


@pytest.mark.parametrize("name", NAMES)
def test_in_a_calibrated_batch(command, name):
    options = ["--standard", f"glass*={material_of(name)}", *OPTIONS[2:]]
    book, table = (command(day_with(name), form, options) for form in ("xlsx", "csv"))
    assert book.content, book.said
    with ZipFile(io.BytesIO(book.content)) as archive:
        parts = [fromstring(archive.read(part)) for part in archive.namelist()]
    assert not any(part.findall(f".//{{*}}{tag}") for part in parts for tag in ("f", "hyperlink"))
    sheets = sheets_of(book.content)
    assert {"Known values", "Calibration", "Failed"} < set(sheets)
    assert sheets["Concentrations"][1]["name"].startswith(name[:8])
    assert name in {cell.removeprefix("'") for cell in assert_no_formula(table.content)}
    assert not re.search("[\x1b\x07]", book.said)


def test_in_the_segments_of_joint_channels_and_labelled_spots(site):
    client = site().client
    rows = (f"{'=a' if i < 20 else '=b'},{i},{i // 20 * 9 + i % 3},{i % 2}\n" for i in range(40))
    source = client.put("/api/uploads", data="spot,t,=A1,@B\n" + "".join(rows)).json
    recipe = {"source": {"kind": "upload"} | source, "joint": ["=A1", "@B"]}
    body = {"recipe": recipe, "gamma": "0.5", "settings": {}}
    for path, kind in ("explore/segments", ""), *(("plateaus/export", k) for k in ("fit", "jumps")):
        with client.post(f"/api/{path}", json=body | {"kind": kind}) as answer:
            assert "made_with" in assert_no_formula(answer.data)


def test_in_a_standalone_page(tmp_path):
    text = re.sub(r"(##(?:TITLE|[XY]UNITS)=).*", rf"\1{SCRIPT}\1", jcamp(FORMS["plain"]))
    pages = []
    for content in jcamp(FORMS["plain"]), text.replace(".25E+00", SCRIPT):
        (file := tmp_path / "a.jdx").write_text(content)
        assert main(["html", str(file), "-o", str(tmp_path / "a.html")]) == 0
        pages.append((tmp_path / "a.html").read_text(encoding="utf-8"))
    assert "&lt;/script&gt;" in pages[1]
    for markup in "</script", "<img", "<!--":
        assert pages[0].count(markup) == pages[1].count(markup)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, every name is Unicode")
@pytest.mark.parametrize("form", ["csv", "xlsx", "json"])
def test_a_name_that_is_no_unicode(command, form):
    answer = command({name.replace("z2", "z\udcfc"): DAY[name] for name in DAY}, form)
    assert answer.content and "failed" not in answer.said


def test_no_name_decides_where_a_file_is_written(command, routes, tmp_path):
    outside = tmp_path / "outside"
    outside.mkdir()
    starts = [f"{outside}/", "../" * 30 + f"{outside}/", str(outside).replace("/", "\\") + "\\"]
    files = {starts[i % 3] + name: content for i, (name, content) in enumerate(DAY.items())}
    batch = {"day.jplse": routes(files, "analysis").content}
    for answer in routes({"day.zip": zipped(files)}), routes(batch), command(batch):
        assert sorted(answer.uranium()) == sorted(SPOTS)
    assert list(outside.iterdir()) == []
