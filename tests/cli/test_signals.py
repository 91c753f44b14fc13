import io
import sys

import pytest

from components.cli.signals import main


@pytest.fixture
def export(tmp_path):
    path = tmp_path / "export.csv"
    path.write_text("Run 1\nTime [s];Ca44;δ18O\n1;1,234;7\n2;NA;3\n3;2,500;9\n4;1,125;4\n", "utf-8")
    return str(path)


def test_lists_the_signals_and_how_they_were_read(export, capsys):
    assert main([export]) == 0
    out, err = capsys.readouterr()
    assert "semicolon-separated, decimal comma, 1 row skipped above" in out
    assert out.splitlines()[-2].split() == ["Ca44", "4", "1", "Time", "1", "to", "4", "s"]
    assert err.startswith("warning: 1,234 was read as 1.234")


def test_flags_overrule_guesses(export, capsys):
    assert main([export, "--decimal", "point", "--x-column", "0"]) == 0
    out, err = capsys.readouterr()
    assert "3 signals" in out
    assert not err


def test_a_long_list_is_cut_unless_all_is_asked_for(tmp_path, capsys):
    path = tmp_path / "wide.csv"
    path.write_text(
        ",".join(f"ch{i}x{i}" for i in range(70)) + ("\n" + ",".join(["1"] * 70)) * 5, "utf-8"
    )
    main([str(path)])
    assert "20 more" in capsys.readouterr().out
    main([str(path), "--all"])
    assert "ch69x69" in capsys.readouterr().out


def test_a_bad_file_gets_a_message_and_a_failing_status(tmp_path, capsys):
    assert main([str(tmp_path / "absent.csv")]) == 1
    assert "absent.csv: The file cannot be opened" in capsys.readouterr().err


def test_names_survive_a_console_without_unicode(export, monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True)
    monkeypatch.setattr(sys, "stdout", console)
    assert main([export]) == 0
    assert rb"\u03b418O" in console.buffer.getvalue()
