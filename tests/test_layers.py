"""Imports go one way: from a later step of the way from a file to a table, to an earlier one."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
# Each may import itself and those before it.
ORDERS = {
    "jplse_core": "arrays errors lazy signal readers preparation solver+fits+space selection "
    "plateaus segmentation theory examples",
    "jplse_core.readers.tables": "table cells grid layout channels sheet_loader+text+workbook+npy",
    "components": "server api parts explore+plateaus+learn shell cli",
}
# `space.suggest()` is a released shortcut, which imports its rule when it is called.
SHORTCUTS = {("jplse_core.space", "selection")}
WEB = {"components", "jplse", "dash", "flask", "plotly", "waitress", "werkzeug"}


def imports_under(package):
    for path in sorted((ROOT / package.replace(".", "/")).rglob("*.py")):
        parts = path.relative_to(ROOT).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((".".join(parts), alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), ".".join(parts[:-1]))
                yield from ((".".join(parts), f"{base}.{alias.name}") for alias in node.names)


@pytest.mark.parametrize("package", ORDERS)
def test_no_layer_imports_a_later_one(package):
    layers = ORDERS[package].split()
    ranks = {name: rank for rank, layer in enumerate(layers) for name in layer.split("+")}
    ranks |= {"__version__": -1, "fit": ranks.get("fits"), "__init__": len(layers)}

    def part(module):
        return module.removeprefix(f"{package}.").partition(".")[0]

    backwards = [
        (module, target)
        for module, target in imports_under(package)
        if target.startswith(f"{package}.")
        and ranks[part(target)] > ranks[part(module)]
        and (module, part(target)) not in SHORTCUTS
    ]
    assert backwards == []


def test_the_core_knows_nothing_of_the_web():
    assert not {target.partition(".")[0] for _, target in imports_under("jplse_core")} & WEB


def test_no_two_classes_share_a_public_name():
    names = [
        node.name
        for package in ("jplse_core", "components")
        for path in (ROOT / package).rglob("*.py")
        for node in ast.parse(path.read_text(encoding="utf-8")).body
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
    ]
    assert [name for name in names if names.count(name) > 1] == []
