"""Seeded damage to each input of a batch gives a table or a message, and never a traceback.

JPLSE_DAMAGE_SEEDS asks for a longer search.
"""

import io
import json
import os
import random
from zipfile import ZipFile

import pytest

from jplse_core.plateaus import saved
from jplse_core.plateaus.analysis import Method, analyse
from jplse_core.readers import read
from tests.plateaus import days
from tests.plateaus.test_batch_inputs import zipped
from tests.readers.test_jcamp_and_msp import FORMS, jcamp
from tests.strain.conftest import DAY

SEEDS = range(int(os.environ.get("JPLSE_DAMAGE_SEEDS", "6")))
PIECES = [b"", b"\0", b"\xff", b'"', b"\n", b",", b"-", b"0", b"9" * 30, b"e300", b"e-300"]
JUNK = [None, True, -1, 0, 2.5, 1e308, 10**30, "", "x", "\ud800", [], [[]], [-1], {}, {"a": 1}]


def struck(content, rng):
    """Half of the blows fall near an end, where headers and a zip's list of members are."""
    for _ in range(rng.choice([1, 1, 3])):
        near = rng.randrange(min(len(content), 300))
        at = rng.choice([near, len(content) - near, *rng.choices(range(len(content)), k=2)])
        piece = rng.choice([*PIECES, rng.randbytes(2)])
        content = content[:at] + piece + content[at + rng.choice([len(piece), len(piece), 9]) :]
    return content


def with_junk(archive, rng):
    """A sound zip, with one value of its manifest replaced or removed."""
    with ZipFile(io.BytesIO(archive)) as opened:
        members = {name: opened.read(name) for name in opened.namelist()}
    places, manifest = [], json.loads(members[saved.MANIFEST])
    holders = [manifest]
    for holder in holders:
        for key in list(holder) if isinstance(holder, dict) else range(min(len(holder), 1)):
            places.append((holder, key))
            holders += [holder[key]] if isinstance(holder[key], dict | list) else []
    holder, key = rng.choice(places)
    holder[key] = rng.choice(JUNK)
    if rng.random() < 0.1:
        del holder[key]
    return zipped(members | {saved.MANIFEST: json.dumps(manifest)})


def sound(kind, routes, folder):
    """Files, and the name of the one to damage."""
    run, log = days.write_logged_run(folder)
    match kind.split()[0]:
        case "materials":
            return DAY, "known.csv"
        case "folder":
            return DAY, "glass-2.csv"
        case "zip":
            return {"day.zip": zipped(DAY)}, "day.zip"
        case "log":
            return {path.name: path.read_bytes() for path in (run, log)}, log.name
        case "JCAMP-DX":
            return {f"{i}.jdx": jcamp(FORMS["differences"]).encode() for i in (1, 2)}, "1.jdx"
        case "batch":
            return {"day.jplse": routes(DAY, "analysis").content}, "day.jplse"
    with run.open("rb") as data:
        saved.save(analyse(read(run), run.name, Method()), data, content := io.BytesIO())
    return {"run.jplse": content.getvalue()}, "run.jplse"


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # the square of 1e300 overflows
@pytest.mark.parametrize(
    "kind",
    [
        *("materials", "folder", "zip", "log", "JCAMP-DX"),
        *("batch", "batch manifest", "analysis", "analysis manifest"),
    ],
)
def test_damage_gives_a_table_or_a_message(command, routes, tmp_path, caplog, kind):
    files, name = sound(kind, routes, tmp_path)
    damage = with_junk if "manifest" in kind else struck

    def answers(files, form):
        if kind in ("materials", "folder", "zip"):
            return command(files, form), routes(files, form)
        return command(files, form, options=[]), routes(files, form, labels=[])

    assert [answer.said for answer in answers(files, "csv") if not answer.content] == []
    for seed in SEEDS:
        rng = random.Random(f"{kind} {seed}")
        damaged = files | {name: damage(files[name], rng)}
        for answer in answers(damaged, rng.choice(["csv", "json", "xlsx"])):
            assert answer.content or answer.said.strip().endswith("."), seed
            assert "Errno" not in answer.said and "A bug" not in caplog.text, seed


def test_a_zip_that_is_cut_short_is_called_a_zip(given):
    answer = given({"day.zip": zipped(DAY)[:-100], "z10.csv": DAY["z2.csv"]} | DAY)
    assert "zip" in (answer.said + answer.content.decode()).replace("day.zip", "")


def test_the_server_s_limits_hold_inside_a_zip_and_a_saved_batch(site, routes):
    def refusal(path, content, **limit):
        client = site(**limit).client
        body = client.put("/api/uploads", data=content).json
        body["listing"] = [{"name": "day.zip", "size": len(content)}]
        return client.post(path, json=body).json["error"]

    assert "more than 999 bytes" in refusal("/api/batch/open", zipped(DAY), unpacked_bytes=999)
    batch = routes(DAY | {"blank.txt": b" " * 10**6}, "analysis").content
    assert "99,999 bytes allowed" in refusal("/api/plateaus/open", batch, upload_bytes=99_999)
