import subprocess
import sys
from pathlib import Path

import pytest

from components.cli import main


def test_help_names_every_command(capsys):
    with pytest.raises(SystemExit):
        main(["--help"])
    shown = capsys.readouterr().out
    assert all(word in shown for word in ("jplse signals", "jplse plateaus", "--no-browser"))


def test_a_command_runs_without_the_web_packages(tmp_path):
    table = tmp_path / "run.csv"
    table.write_text("t,Ca44\n1,5\n2,6\n3,9\n")
    script = (
        "import sys, app; status = app.main(sys.argv[1:]);"
        "sys.exit(status or any(name in sys.modules for name in ('dash', 'flask', 'plotly')))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, "signals", table],
        cwd=Path(__file__).parents[2],
        capture_output=True,
        check=True,
    )
    assert b"Ca44" in done.stdout
