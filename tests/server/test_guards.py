import json
from types import SimpleNamespace

import pytest

from components.server import guards
from components.server.settings import LARGEST_MESSAGE
from tests.server.visitor import as_csv, steps


@pytest.mark.parametrize(
    ("host", "origin", "status"),
    [
        ("127.0.0.1:8050", "http://127.0.0.1:8050", 200),
        ("LOCALHOST:8050", None, 200),
        ("[::1]:8050", "http://[::1]:8050", 200),
        ("lab.example:8443", "https://lab.example:8443", 200),
        ("127.0.0.1:8050", "https://lab.example", 200),  # a proxy that rewrites Host
        ("other.example:8050", None, 403),
        ("other.example", "http://other.example", 403),
        ("localhost.other.example", None, 403),
        ("127.0.0.1.other.example", None, 403),
        ("127.0.0.1:8050", "http://other.example", 403),
        ("127.0.0.1:8050", "http://127.0.0.1:9000", 403),
        ("127.0.0.1:8050", "https://lab.example:9000", 403),
        ("127.0.0.1:8050", "null", 403),
    ],
)
def test_host_and_origin_are_checked_on_every_route(site, host, origin, status):
    client = site(allowed_hosts=("lab.example",)).client
    headers = {"Host": host} | ({"Origin": origin} if origin else {})
    answers = [
        client.get("/assets/shell/logo.svg", headers=headers, buffered=True),
        client.get("/_dash-dependencies", headers=headers),
        client.put("/api/uploads", data="1\n2\n", headers=headers),
        client.post("/api/cancel", json={"watcher": "tab"}, headers=headers),
    ]
    assert {answer.status_code for answer in answers} == {status}
    assert status == 200 or "JPLSE_ALLOWED_HOSTS" in answers[0].json["error"]


def test_debug_tools_and_mcp_stay_off_whatever_the_environment_says(site, monkeypatch):
    for name in ("DASH_DEBUG", "DASH_UI", "DASH_HOT_RELOAD", "DASH_MCP_ENABLED", "FLASK_DEBUG"):
        monkeypatch.setenv(name, "true")
    app = site()
    page = app.client.get("/")
    config = json.loads(page.text.partition('id="_dash-config"')[2].split(">", 1)[1].split("</")[0])
    assert (config["ui"], "hot_reload" in config, app.server.debug) == (False, False, False)
    assert not [rule for rule in app.server.url_map.iter_rules() if "mcp" in rule.rule]
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]


def test_uploads_a_minute_are_counted_for_each_address(site, monkeypatch):
    client, clock = site(uploads_per_minute=2).client, SimpleNamespace(now=0)
    monkeypatch.setattr(guards, "time", SimpleNamespace(monotonic=lambda: clock.now))

    def upload(at, sender="127.0.0.1"):
        clock.now = at
        return client.put("/api/uploads", data="1", environ_base={"REMOTE_ADDR": sender})

    assert [upload(at).status_code for at in (0, 10, 20)] == [200, 200, 429]
    assert "2 uploads a minute from one address. Try again in 15 s" in upload(45).json["error"]
    assert upload(45, "127.0.0.2").status_code == 200
    assert [upload(at).status_code for at in (60, 61)] == [200, 429]


def test_a_name_reaches_nobody_without_its_token(site):
    app = site()
    client, secret = app.client, "patient-0042"
    token = client.put(f"/api/uploads?name={secret}", data=as_csv(steps(0), secret)).json["token"]

    def view(token):
        recipe = {"source": {"kind": "upload", "token": token}}
        return client.post("/api/view", json={"recipe": recipe, "side": "signal", "watcher": "w"})

    app.services.space(app.services.trace({"source": {"kind": "upload", "token": token}}))
    assert secret.encode() in view(token).data
    assert view(token).cache_control.no_store
    paths = [rule.rule for rule in app.server.url_map.iter_rules() if not rule.arguments]
    answers = [client.get(path) for path in paths] + [view(token[:-1]), view("0" * 32)]
    # Someone else's file with the same numbers shares the result, and nothing more.
    answers.append(view(client.put("/api/uploads", data=as_csv(steps(0))).json["token"]))
    assert not [a for a in answers if secret.encode() in a.data or token.encode() in a.data]


@pytest.mark.parametrize(
    "source",
    [{"kind": "upload", "token": "PATH"}, {"kind": "dataset", "name": "PATH"}, {"path": "PATH"}],
)
def test_no_source_names_a_path(site, tmp_path, source):
    (tmp_path / "private.csv").write_bytes(as_csv(steps(0)))
    source = {k: v.replace("PATH", str(tmp_path / "private.csv")) for k, v in source.items()}
    body = {"recipe": {"source": source}, "side": "signal", "watcher": "w"}
    assert site().client.post("/api/view", json=body).status_code == 422


@pytest.mark.parametrize(
    ("body", "status", "reason"),
    [
        ("[" * 100_000, 422, "nested"),
        ("{", 400, "could not understand"),
        ('"' + "a" * LARGEST_MESSAGE + '"', 413, "8 MiB, the limit here. Split"),
    ],
    ids=["deep", "broken", "long"],
)
def test_a_senseless_message_gets_a_reason(site, caplog, body, status, reason):
    answer = site().client.post("/api/window", data=body, content_type="application/json")
    assert (answer.status_code, reason in answer.json["error"], caplog.text) == (status, True, "")


def test_the_health_check_waits_for_the_kernels_under_any_prefix(site):
    app = site(prefix="/tools/jplse/")
    app.services.jobs.ready.wait()
    paths = ("/healthz", "/tools/jplse/healthz")
    assert [app.client.get(path).status_code for path in paths] == [200, 200]
    app.services.jobs.ready.clear()
    assert [app.client.get(path).status_code for path in paths] == [503, 503]
