"""Materials files, laser logs, zips and saved batches: as people save them, and damaged."""

import io
import zipfile
from contextlib import suppress

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from jplse_core.errors import UserError
from jplse_core.plateaus import saved
from jplse_core.plateaus.analysis import Method, analyse
from jplse_core.plateaus.calibration.materials import KnownValue, read_materials
from jplse_core.plateaus.calibration.plan import Label, Plan
from jplse_core.plateaus.gathering import gather
from jplse_core.plateaus.saved_batch import load_batch, save_batch, unpacked
from jplse_core.readers import folders, laser_log, read
from jplse_core.readers.acquisition import acquisition_stamp, seconds_of
from jplse_core.readers.folders import NamedFile
from jplse_core.readers.laser_log import read_log
from tests.plateaus.days import MATERIALS, spot_text, write_logged_run

SAVINGS = {
    "utf-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "a mark and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "German": lambda text: text.replace(",", ";").replace(".", ",").encode("cp1252"),
    "a title and gaps": lambda text: ("From the lab\n\n" + text.replace("\n", "\n,,\n")).encode(),
    "subscripts": lambda text: text.replace("SiO2", "SiO₂").encode(),
    "quoted": lambda text: ('"' + text.replace(",", '","').replace("\n", '"\n"') + '"').encode(),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("inputs")


def stored(folder, content):
    (path := folder / "file").write_bytes(content)
    return path


def zipped(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


@pytest.fixture(scope="module")
def sound(folder):
    """A sound file of each kind."""
    spot = folder / "spot.csv"
    spot.write_text(spot_text("z2", 0))
    manifest = saved.manifest_of(analyse(read(spot), spot.name, Method()))
    plan = Plan((KnownValue("a", "U", 1, "ppm"),), (Label("z*", "standard", "a"),), 5)
    save_batch("day", [(manifest, spot), ({"file": "bad"}, spot)], plan, batch := io.BytesIO())
    return {
        "materials": MATERIALS.encode(),
        "log": write_logged_run(folder)[1].read_bytes(),
        "spot": spot.read_bytes()[:200],
        "zip": zipped({"a.csv": spot.read_text()[:200], "known.csv": MATERIALS}),
        "batch": batch.getvalue(),
        "manifest": zipfile.ZipFile(batch).read(saved.MANIFEST),
    }


@pytest.mark.parametrize("saving", SAVINGS)
def test_however_they_are_saved_they_say_the_same(folder, sound, saving):
    for kind, reader in (("materials", read_materials), ("log", read_log)):
        plain = reader(stored(folder, sound[kind]))
        again = stored(folder, SAVINGS[saving](sound[kind].decode()))
        assert reader(again) == plain
        assert gather([NamedFile("file", again)], folder).data == []


def test_a_workbook_and_georem_s_layout(folder):
    header = ["Item", "SRM", "Value", "Uncertainty", "Uncertainty_Type", "Unit"]
    rows = [header, ["Sr", 91500, 1.234, 0.5, "95%CL", "ug/g"], ["Y", "G", 50, 2, "RSD%", "ug/g"]]
    with xlsxwriter.Workbook(folder / "known.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([*rows, ["La", "G", "<0.1", "", "", "ug/g"]]):
            sheet.write_row(number, 0, row)
    known, notes = read_materials(folder / "known.xlsx")
    assert known == [
        KnownValue("91500", "Sr", 1.234, "ug/g", 0.25),
        KnownValue("G", "Y", 50, "ug/g", 1),
    ]
    assert "row 4" in notes[0]


def test_a_number_that_could_be_two_is_refused(folder):
    with pytest.raises(UserError, match="153,000 could have"):
        read_materials(stored(folder, b'material,analyte,value,unit\na,Si,"153,000",ppm\n'))


def test_each_limit_has_its_refusal(folder, sound, monkeypatch):
    bomb = zipped({"a.csv": b"0" * 2**26})
    monkeypatch.setattr(laser_log, "MOST_FIRINGS", 3)
    for content, message in (
        (sound["materials"] + b"a,U,1,ppm\n" * 20_000, "at most 20,000 rows"),
        (sound["materials"] + b" " * 2**25, "at most 32 MiB"),
        (sound["log"], "at most 3 firings"),
    ):
        (failure,) = gather([NamedFile("file", stored(folder, content))], folder).failures
        assert message in failure.error
    with pytest.raises(UserError, match="times its size"):
        gather([NamedFile("file", stored(folder, bomb))], folder)
    monkeypatch.setattr(folders, "MOST_FILES", 1)
    with pytest.raises(UserError, match="at most 1 files"):
        gather([NamedFile("file", stored(folder, sound["zip"]))], folder)
    with pytest.raises(UserError, match="at most 1 files"):
        load_batch(stored(folder, sound["batch"]))


PIECES = st.sampled_from(
    [b"", b"\0", b"\xff", b'"', b"\n", b",", b"-", b"9", b"e999", b"null", b"[]"]
)


@pytest.mark.parametrize("kind", ["materials", "log", "spot", "zip", "batch", "manifest"])
@settings(max_examples=120)
@given(st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), PIECES), min_size=1, max_size=3))
def test_damage_gives_a_message_and_never_a_traceback(folder, sound, kind, blows):
    content = sound[kind]
    for place, length, piece in blows:
        start = int(place * len(content))
        length = len(piece) if kind in ("zip", "batch") and length % 2 else length
        content = content[:start] + piece + content[start + length :]
    path = stored(folder, zipped({saved.MANIFEST: content}) if kind == "manifest" else content)
    with suppress(UserError):
        if kind == "spot":
            assert seconds_of([acquisition_stamp(path)]).shape == (1,)
        elif kind in ("batch", "manifest"):
            whole = load_batch(path)
            made = list(unpacked(path, whole, folder)) if whole else []
            assert all(file.path.parent == folder for file in made)
        else:
            found = gather([NamedFile("file", path)], folder)
            assert found.data or found.known or found.logs or found.failures
