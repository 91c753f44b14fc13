"""The example notebook runs in a real kernel, and a page keeps names as text."""

import html
import json
import re
import sys
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient

import jplse
import jplse_core
from components.cli import main
from tests.api.test_typedefs import assert_typed

ROOT = Path(__file__).parents[2]
NAME = '</script><img src=x onerror="alert(1)"> $title'


def test_the_example_notebook_runs(tmp_path, monkeypatch):
    kernel = tmp_path / "kernels" / "here"
    kernel.mkdir(parents=True)
    launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": launch}), encoding="utf-8")
    for name, value in ("JUPYTER_PATH", tmp_path), ("IPYTHONDIR", tmp_path), ("PYTHONPATH", ROOT):
        monkeypatch.setenv(name, str(value))
    notebook = nbformat.read(ROOT / "docs" / "example.ipynb", as_version=4)
    NotebookClient(notebook, kernel_name="here", timeout=None).execute(cwd=tmp_path)
    outputs = [one for cell in notebook.cells for one in cell.get("outputs", ())]
    assert {one.output_type for one in outputs} == {"execute_result"}
    printed, page = outputs[0].data["text/plain"], outputs[1].data["text/html"]
    assert "3 segments in latency" in printed and "2026-03-04 08:00" in printed
    inline = html.unescape(re.fullmatch(r'<iframe [^>]*srcdoc="([^"]*)"></iframe>', page)[1])
    assert inline == (tmp_path / "latency.html").read_text(encoding="utf-8")


def test_the_two_packages_have_the_same_names_and_the_docs_list_them():
    assert all(getattr(jplse, name) is getattr(jplse_core, name) for name in jplse_core.__all__)
    page = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    assert [name for name in jplse.__all__ if not re.search(rf"`{name}[`(]", page)] == []


def test_a_name_stays_text(tmp_path):
    page = jplse.show(pd.Series([1.0, 1.1, 5.0, 5.2], name=NAME))
    page.save(tmp_path / "page.html")
    saved = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert html.escape(NAME) in saved and "<img" not in saved + page._repr_html_()
    assert_typed("explore", "Held", json.loads(re.search(r'id="held"[^>]*>([^<]*)', saved)[1]))
    with pytest.raises(jplse.UserError, match="folder that exists"):
        page.save(tmp_path / "nowhere" / "page.html")


def test_the_command_never_writes_over_its_input(tmp_path, capsys):
    (file := tmp_path / "run.html").write_text("1\n2\n3\n", encoding="utf-8")
    assert main(["html", str(file), "-o", str(file)]) == 1
    assert "is the file to read" in capsys.readouterr().err
    assert file.read_text(encoding="utf-8") == "1\n2\n3\n"
