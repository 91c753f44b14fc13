import re
from dataclasses import fields
from pathlib import Path

import pytest

from components.server.settings import ServerSettings
from jplse_core.readers import Limits


def test_a_laptop_needs_no_settings():
    settings = ServerSettings.from_environment({})
    assert (settings.limits, settings.limits.samples) == (Limits(), 5_000_000)
    assert (settings.largest_upload, settings.prefix, settings.redis_url) == (2**30, "/", "")


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("cache_bytes", "1.5 GiB", 3 * 2**29),
        ("samples", "1e6", 1_000_000),
        ("job_seconds", "0.5", 0.5),
        ("prefix", "tools/jplse", "/tools/jplse/"),
        ("prefix", "/", "/"),
        ("allowed_hosts", "Lab.example, lab:8443", ("lab.example", "lab:8443")),
    ],
)
def test_values_are_read_as_people_write_them(name, text, value):
    assert getattr(ServerSettings.from_environment({f"JPLSE_{name.upper()}": text}), name) == value


@pytest.mark.parametrize(
    ("variable", "text"),
    [
        *(("JPLSE_UPLOAD_BYTES", text) for text in ("lots", "0", "-1", "nan", "inf", "GiB")),
        ("JPLSE_PREFIX", '/a"b'),
        ("JPLSE_PREFIX", "/a/../b"),
        ("JPLSE_ALLOWED_HOSTS", "https://lab.example/"),
        ("JPLSE_TRUSTED_PROXY", "localhost"),
    ],
)
def test_a_bad_value_names_its_variable(variable, text):
    with pytest.raises(ValueError, match=f"{variable} must be"):
        ServerSettings.from_environment({variable: text})


def test_every_limit_of_the_readers_can_be_set():
    names = [limit.name for limit in fields(Limits)]
    settings = ServerSettings.from_environment({f"JPLSE_{name.upper()}": "7" for name in names})
    assert settings.limits == Limits(**dict.fromkeys(names, 7))


def test_the_manual_gives_every_setting_with_its_default():
    manual = (Path(__file__).parents[2] / "docs" / "deploy.md").read_text(encoding="utf-8")
    rows = dict(re.findall(r"^\| `(JPLSE_\w+)` \| (.*?) \|", manual, re.MULTILINE))
    assert set(rows) == {f"JPLSE_{setting.name.upper()}" for setting in fields(ServerSettings)}
    numbers = {name: text.replace(",", "") for name, text in rows.items() if text[0].isdigit()}
    stated, actual = ServerSettings.from_environment(numbers), ServerSettings()
    assert stated.limits == actual.limits
    assert all(value in (None, vars(stated)[name]) for name, value in vars(actual).items())
