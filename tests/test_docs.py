"""The examples in the README and the docs run, and their links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from components.api.services import Services
from components.cli import main
from components.server.settings import ServerSettings
from components.shell.application import create_app
from tests.plateaus.days import MATERIALS, write_day
from tests.plateaus.spots import write_spots

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_examples_hold(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks(page, "python")), {})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text(encoding="utf-8")):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def documented_commands():
    """Every command but the server's that stands on a line of its own."""
    text = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
    return re.findall(r"^(?:\$ )?jplse ((?:html|signals|plateaus) .*)", text, re.MULTILINE)


@pytest.mark.parametrize("command", documented_commands())
def test_commands_run(command, tmp_path, monkeypatch, capfd):
    (tmp_path / "day2").mkdir()
    for name in "run.csv", "spot.csv", "day2/a.csv", "day2/b.csv":
        write_spots(tmp_path / name)
    write_day(tmp_path / "day3")
    (tmp_path / "known.csv").write_text(MATERIALS, encoding="utf-8")
    shutil.copy(ROOT / "tests" / "plateaus" / "version-1.jplse", tmp_path / "monday.jplse")
    monkeypatch.chdir(tmp_path)
    words = shlex.split(command)
    assert main(words) == 0
    assert (
        Path(words[words.index("-o") + 1]).stat().st_size
        if "-o" in words
        else capfd.readouterr().out
    )


def test_the_architecture_lists_every_route(tmp_path):
    services = Services(ServerSettings(tmp_path))
    rules = [rule.rule for rule in create_app(services).server.url_map.iter_rules()]
    services.backend.close()
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    ours = [rule[1:].partition("<")[0] for rule in rules if rule.startswith("/api/")]
    assert ours and [rule for rule in ours if rule not in page] == []
