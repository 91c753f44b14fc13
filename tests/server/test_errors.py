"""A user's mistake is explained to them. Anything else is logged, and called our bug."""

import mimetypes

import numpy as np
import pytest

from components.cli import main
from jplse_core import UserError, fit
from jplse_core.errors import OUR_BUG
from tests.plateaus.spots import write_spots
from tests.server.visitor import example


def stumble(*_, **__):
    return np.zeros(2) + np.zeros(3)  # a ValueError of numpy's


def test_a_mistake_is_still_a_value_error():
    with pytest.raises(ValueError, match="NaN") as raised:
        fit([np.nan], gamma=1)
    assert isinstance(raised.value, UserError)


def test_a_route_tells_a_mistake_from_a_bug(site, monkeypatch, caplog):
    client, asked = site().client, {"side": "signal", "gamma": "1"}
    refused = client.post("/api/fit", json=asked | {"recipe": example(n=1)})
    assert (refused.status_code, caplog.text) == (422, "")
    assert "n must be" in refused.json["error"]

    monkeypatch.setattr("components.api.services.prepare", stumble)
    failed = client.post("/api/fit", json=asked | {"recipe": example(n=8)})
    assert (failed.status_code, failed.json["error"]) == (500, OUR_BUG)
    assert "could not be broadcast" in caplog.text


def test_a_folder_is_not_called_a_missing_file(tmp_path, capsys):
    assert main([str(tmp_path), "--no-browser", "--port", "0"]) == 1
    assert "is a folder. Start jplse without it and drop it" in capsys.readouterr().err


def test_a_redis_address_that_is_none_is_named_but_not_repeated(site):
    pytest.importorskip("redis")
    with pytest.raises(UserError, match="JPLSE_REDIS_URL must be") as refusal:
        site(redis_url=":secret@127.0.0.1")
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize(
    ("command", "broken"),
    [("plateaus", "jplse_core.plateaus.batch.read"), ("signals", "components.cli.signals.read")],
)
def test_a_command_owns_up_to_a_bug(command, broken, tmp_path, monkeypatch, capsys, caplog):
    monkeypatch.setattr(broken, stumble)
    assert main([command, str(write_spots(tmp_path / "run.csv"))]) == 1
    assert OUR_BUG in capsys.readouterr().err
    assert "could not be broadcast" in caplog.text


def test_health_fails_if_the_kernels_do(site, monkeypatch):
    monkeypatch.setattr("components.server.warm_up.for_first_fit", stumble)
    app = site()
    app.services.jobs.ready.wait()
    answer = app.client.get("/healthz")
    assert (answer.status_code, OUR_BUG in answer.text) == (500, True)


def test_styles_keep_their_type_whatever_the_registry_says(site):
    mimetypes.add_type("application/x-css", ".css")
    assert site().client.get("/assets/base/tokens.css").mimetype == "text/css"
