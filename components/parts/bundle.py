"""Joins scripts or style sheets of `assets/` into one text, so that no build step is needed."""

import base64
import posixpath
import re
from collections.abc import Iterable, Mapping
from graphlib import TopologicalSorter
from pathlib import Path

ASSETS = Path(__file__).resolve().parents[2] / "assets"

_IMPORT = re.compile(r'^import (?:(\{[^}]*\}) from )?"([^"]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:const|class|(?:async )?function) (\w+))", re.MULTILINE)
_OTHER = re.compile(r"^(?:import|export) (?!\{\};).*", re.MULTILINE)


def scripts(entries: Iterable[str], stand_ins: Mapping[str, str] | None = None) -> str:
    """One module that runs `entries` and all that they import, each in a scope of its own.

    A module that is a key of `stand_ins` is replaced by its value wherever it is imported.
    """
    bodies: dict[str, str] = {}
    imports: dict[str, list[str]] = {}
    waiting = list(entries)
    while waiting:
        if (name := waiting.pop(0)) not in bodies:
            bodies[name], imports[name] = _scoped(name, stand_ins or {})
            waiting += imports[name]
    ordered = (bodies[name] for name in TopologicalSorter(imports).static_order())
    return "\n".join(["const modules = {};", *ordered])


def styles(names: Iterable[str]) -> str:
    text = "\n".join(text_of(name) for name in names)
    return text.replace('url("logo.svg")', f'url("{logo_url()}")')


def named(*patterns: str) -> list[str]:
    """The files that match, in the order of the patterns and then of their names."""
    paths = [path for pattern in patterns for path in sorted(ASSETS.glob(pattern))]
    return [path.relative_to(ASSETS).as_posix() for path in paths]


def text_of(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


def logo_url() -> str:
    return (
        f"data:image/svg+xml;base64,{base64.b64encode(text_of('shell/logo.svg').encode()).decode()}"
    )


def _scoped(name: str, stand_ins: Mapping[str, str]) -> tuple[str, list[str]]:
    """A module as a function that returns its exports, and the modules that must run before it."""
    needed = []

    def as_lookup(found: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(name), found[2]))
        needed.append(stand_ins.get(target, target))
        names = (found[1] or "{}").replace(" as ", ": ")
        return f'const {names} = modules["{needed[-1]}"];'

    source = _IMPORT.sub(as_lookup, text_of(name))
    exported, source = _EXPORT.findall(source), _EXPORT.sub("", source)
    if other := _OTHER.search(source):
        raise SyntaxError(f"{name}: use named imports and export declarations, not {other[0]}")
    body = f"{source.replace('export {};', '')}return {{ {', '.join(exported)} }};"
    return f'modules["{name}"] = (() => {{\n{body}\n}})();', needed
