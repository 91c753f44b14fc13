"""The two ways in which a batch is given to jplse. Neither may ever log a bug."""

import json
from dataclasses import dataclass

import pytest

from components.cli import main
from tests.plateaus import days
from tests.plateaus.test_batch_routes import LABELS, SETTINGS
from tests.server.conftest import site  # noqa: F401

OPTIONS = f"--standard glass*=glass --ratio-to Si29 --internal-value {days.SILICON}".split()
OPTIONS += ["--trim-start", "2", "--trim-end", "2"]
SPOTS = ["glass-1", "z2", "glass-2"]
DAY = {f"{name}.csv": days.spot_text(name, days.RUN[name]).encode() for name in SPOTS}
DAY["known.csv"] = days.MATERIALS.encode()


@dataclass
class Answer:
    """An export, or else nothing; and all that was said on the way."""

    content: bytes = b""
    said: str = ""

    def uranium(self):
        rows = (row for file in json.loads(self.content)["files"] for row in file["plateaus"])
        wanted = (row for row in rows if (row["role"], row["channel"]) == ("sample", "U238"))
        return {row["name"]: row["concentration"] for row in wanted}


@pytest.fixture(autouse=True)
def no_bug(caplog):
    yield
    assert [record.exc_info for record in caplog.get_records("call") if record.exc_info] == []


def written(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


@pytest.fixture
def command(tmp_path, capfd):
    """Gives files to `jplse plateaus`: one by itself, and several as their folder."""
    folders = (tmp_path / f"given{i}" for i in range(100_000))

    def run(files, form="json", options=OPTIONS):
        folder = written(next(folders) / "day", files)
        given, output = folder if len(files) > 1 else folder / min(files), folder.parent / "out"
        try:
            main(["plateaus", str(given), *options, "--format", form, "-o", str(output)])
        except SystemExit as refusal:
            assert refusal.code == 2
        return Answer(output.read_bytes() if output.exists() else b"", capfd.readouterr().err)

    return run


class RefusedError(Exception):
    pass


@pytest.fixture
def routes(site):  # noqa: F811
    """Gives files to the routes, with the requests that the page makes."""
    client = site(uploads_per_minute=100_000).client

    def post(path, **body):
        with client.post(f"/api/{path}", json=body) as answer:
            if answer.status_code != 200:
                assert answer.status_code in (413, 422)
                raise RefusedError(answer.json["error"])
            return answer.json if answer.is_json else answer.data

    def opened(files):
        token = client.put("/api/uploads", data=b"".join(files.values())).json["token"]
        if min(files).endswith(".jplse"):
            return post("plateaus/open", token=token)
        listing = [{"name": name, "size": len(content)} for name, content in files.items()]
        return {"batch": post("batch/open", token=token, listing=listing)}

    def run(files, form="json", labels=LABELS[:1]):
        try:
            whole = opened(files)
            batch = whole.get("batch") or _batch_of_one(whole)
            said = [*batch.get("notes", []), *(one["error"] for one in batch.get("failed", []))]
            plan = {"known": batch.get("known"), "labels": labels, "internal_value": days.SILICON}
            body = {"title": batch["title"], "calibration": batch.get("plan", plan)}
            body["files"] = [
                _question(batch, file, SETTINGS if labels else {}) for file in batch["files"]
            ]
            for log in batch.get("logs", []):
                placed = post("batch/log", **body, firings=log["firings"])
                for file, edits in zip(body["files"], placed["edits"], strict=True):
                    file["settings"]["edits"] += edits
            return Answer(post("batch/export", **body, kind=form), "\n".join(said))
        except RefusedError as refusal:
            return Answer(said=str(refusal))

    return run


def _batch_of_one(analysis):
    settings = analysis["settings"]
    file = {"name": "", "stem": "", "token": "", "edits": settings["edits"]}
    pinned = analysis | {"proposal": settings["proposal"]}
    return analysis | {"title": None, "files": [file | {"pinned": pinned}]}


def _question(batch, file, settings):
    pinned = file.get("pinned") or {}
    recipe = {"source": {"kind": "upload", "token": file["token"]}, "choosesChannel": True}
    own = {"named_after": file["stem"], "edits": file.get("edits", [])}
    return {
        "name": file["name"],
        "stamp": file.get("stamp"),
        "recipe": pinned.get("recipe", recipe),
        "gamma": pinned.get("gamma"),
        "settings": batch.get("settings", settings) | own | {"proposal": pinned.get("proposal")},
    }


@pytest.fixture(params=["command", "routes"])
def given(request):
    return request.getfixturevalue(request.param)
