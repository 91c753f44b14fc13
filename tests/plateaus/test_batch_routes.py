import json
from threading import Event

import pytest

from components.plateaus import questions
from jplse_core.plateaus.run_order import STRAY
from tests.api.test_typedefs import assert_typed
from tests.plateaus import days
from tests.readers.runs import mzml, spectrum
from tests.server.conftest import site  # noqa: F401

SETTINGS = {"ratio_to": "Si29", "trim_start": 2, "trim_end": 2}
LABELS = [
    {"pattern": "glass*", "use": "standard", "material": "glass"},
    {"pattern": "basalt*", "use": "check", "material": "basalt"},
]


def opened(put, post, folder):
    """As the page sends a folder. `put` and `post` give the answer's JSON."""
    paths = sorted(folder.iterdir())
    token = put(b"".join(path.read_bytes() for path in paths))["token"]
    listing = [{"name": f"day/{path.name}", "size": path.stat().st_size} for path in paths]
    return post("open", token=token, listing=listing)


def question_about(batch, settings=SETTINGS):
    files = [
        {
            "name": file["name"],
            "recipe": {
                "source": {"kind": "upload", "token": file["token"]},
                "choosesChannel": True,
            },
            "settings": settings | {"named_after": file["stem"]},
        }
        for file in batch["files"]
    ]
    plan = {"known": batch["known"], "labels": LABELS, "internal_value": days.SILICON}
    return {"title": batch["title"], "files": files, "calibration": plan}


def uranium_in(answer):
    values = answer["result"]["channels"][3]["value"]
    return {sample["name"]: value for sample, value in zip(answer["samples"], values, strict=True)}


def day_in(folder):
    (days.write_day(folder) / "known.csv").write_text(days.MATERIALS, encoding="utf-8")
    return folder


@pytest.fixture
def client(site):  # noqa: F811
    client = site().client
    client.store = lambda content: client.put("/api/uploads", data=content).json
    client.ask = lambda path, **body: client.post(f"/api/batch/{path}", json=body).json
    return client


def test_a_batch_is_answered_as_its_types_say_and_saved_whole(client, tmp_path):
    batch = opened(client.store, client.ask, day_in(tmp_path / "day"))
    body = question_about(batch)
    answer = client.ask("calibrate", **body)
    assert uranium_in(answer) == pytest.approx({n: days.expected(n, "U238", 2) for n in days.RUN})
    saved = client.post("/api/batch/export", json=body | {"kind": "analysis"})
    again = client.post("/api/plateaus/open", json=client.store(saved.data)).json["batch"]
    saved.close()
    assert (again["id"], again["settings"]["trim_start"]) == (batch["id"], 2)

    one = body["files"][0] | {"gamma": "0.1", "at": 30}
    for folder, name, value in (
        ("plateaus/batch", "Opened", batch),
        ("plateaus/batch", "Batch", again),
        ("plateaus/batch", "Summaries", client.ask("summaries", **body)),
        ("plateaus/batch", "Order", client.ask("order", **body)),
        ("plateaus/calibration", "Calibrated", answer),
        ("plateaus/calibration", "Materials", client.ask("materials", dataset="la-icp-ms")),
    ):
        assert_typed(folder, name, value)
    for name, more in (
        ("Overlay", {"channel": "U238", "divisor": "Si29"}),
        ("Zones", {}),
        ("Matching", {"samples": 1}),
    ):
        assert_typed(
            "plateaus", name, client.post(f"/api/plateaus/{name.lower()}", json=one | more).json
        )

    client.ask("delete", tokens=[batch["files"][0]["token"]])
    first, second, *_ = client.ask("summaries", **body)["summaries"]
    assert ("no longer on the server" in first["error"], second["found"]) == (True, "1 sample")


def test_one_log_names_a_folder_of_spots_and_a_stray_table_is_left_out(client, tmp_path):
    folder = day_in(tmp_path / "day")
    (folder / "a summary.csv").write_text("x,U238\n" + "".join(f"{i},{i % 3}\n" for i in range(20)))
    batch = opened(client.store, client.ask, folder)
    order = client.ask("order", **question_about(batch, {}))
    assert order["names"] == [f"{name}.csv" for name in days.RUN]
    assert order["failed"] == {"a summary.csv": STRAY}

    firings = [[60 * minute + 1015, 60 * minute + 1040, name] for name, minute in days.RUN.items()]
    answer = client.ask("log", **question_about(batch, {}), firings=firings)
    assert_typed("plateaus/batch", "PlacedLog", answer)
    assert answer["edits"][0] == []
    for file, (edit,) in zip(batch["files"][1:], answer["edits"][1:], strict=True):
        assert (edit["value"], edit["start"]) == (file["stem"], pytest.approx(15, abs=0.5))


def test_the_glasses_recover_each_other(client):
    known = client.ask("materials", dataset="la-icp-ms")["known"]
    recipe = {"source": {"kind": "dataset", "name": "la-icp-ms"}, "spikes": True}
    files = [{"recipe": recipe, "settings": {"ratio_to": "29Si"}}]
    labels = client.ask("calibrate", files=files, calibration={"known": known})["proposed"]
    answer = client.ask("calibrate", files=files, calibration={"known": known, "labels": labels})
    recovery = answer["result"]["recovery"]["recovery_percent"]
    assert len(recovery) == 4 * 9
    assert sorted(abs(one - 100) for one in recovery)[18] < 10


def test_work_stops_when_the_browser_has_gone(client, tmp_path, monkeypatch):
    body = question_about(opened(client.store, client.ask, day_in(tmp_path / "day")))
    gone, analysed, analysis_of = Event(), [], questions.analysis_of

    def leave_after_one(*given):
        gone.set()
        analysed.append(analysis_of(*given))
        return analysed[-1]

    monkeypatch.setattr(questions, "analysis_of", leave_after_one)
    connection = {"waitress.client_disconnected": gone.is_set}
    answer = client.post("/api/batch/export", json=body | {"kind": "csv"}, environ_base=connection)
    assert (answer.status_code, len(analysed)) == (409, 1)


@pytest.mark.parametrize("junk", [None, -1, "x", [], [[]], {"a": 1}, 1e308])
def test_a_damaged_request_is_refused_and_is_no_bug(client, tmp_path, junk, caplog):
    batch = opened(client.store, client.ask, day_in(tmp_path / "day"))
    text = json.dumps(question_about(batch | {"files": batch["files"][1:4]}))
    for path in (
        ["files"],
        ["files", 0],
        ["files", 0, "penalty"],
        ["files", 0, "stamp"],
        ["calibration", "known", 0, "value"],
        ["calibration", "known", 0, "unit"],
        ["calibration", "labels", 0, "material"],
        ["calibration", "internal_value"],
    ):
        holder = body = json.loads(text)
        for key in path[:-1]:
            holder = holder[key]
        holder[path[-1]] = junk
        assert client.post("/api/batch/calibrate", json=body).status_code in (200, 422), path
    assert "A bug" not in caplog.text


def test_several_ions_are_fitted_as_their_sum_and_listed_each(client):
    scans = [spectrum(i, [5 + 90 * (i >= 10), 7, 3]) for i in range(20)]
    source = {"kind": "upload"} | client.store(mzml(scans).encode())
    typed = {"mz": "100, 200", "tolerance": "0,5", "unit": "Da", "recipe": {"source": source}}
    recipe = {"source": source | client.post("/api/file/ion", json=typed).json}
    body = {"recipe": recipe, "gamma": "0.1", "settings": {}}
    assert client.post("/api/file", json=body).json["ion"]["mz"] == "100; 200"
    assert client.post("/api/plateaus/table", json=body).json["table"]["mean"][3:] == [102, 95, 7]
