"""Explore as one file that needs no server. `assets/explore/standalone/` reads what it holds."""

import base64
import gzip
import json
from dataclasses import dataclass
from functools import cache
from html import escape
from string import Template
from typing import Any

from dash import html
from dash.development.base_component import Component

from jplse_core import ScaleSpace, __version__
from jplse_core.preparation.trace import Trace
from jplse_core.segmentation import notes_on

from ..api import lanes, payloads
from ..api.frames import pack
from ..api.reduce import MAX_POINTS
from ..parts import bundle
from ..parts.frames import attributes
from ..server.plotly_script import plotly_script
from .layout import layout

# A side with more values than this, about 10 MB of them, is held only by its extremes.
MOST_HELD_VALUES = 1_000_000
_STAND_INS = {
    "base/api.mjs": "explore/standalone/api.mjs",
    "state/tab.mjs": "explore/standalone/tab.mjs",
}
_STYLES = "base/*.css", "shell/*.css", "parts/plot.css", "parts/slider.css", "explore/**/*.css"

_DOCUMENT = Template("""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src data: blob: 'unsafe-inline' 'unsafe-eval'">
<meta name="generator" content="jplse $version">
<title>$title · jplse</title>
<link rel="icon" href="$logo">
<script>$first_paint</script>
<style>$styles</style>
</head>
<body>
<noscript>This page needs JavaScript. Save it, and open it in a browser.</noscript>
$body
<script id="held" type="application/json">$held</script>
<script id="plotly" type="text/plain">$plotly</script>
<script type="module">$scripts</script>
</body>
</html>
""")


@dataclass(frozen=True)
class Side:
    """One side of the page. `role` is as in the type Info of `assets/math/payloads.mjs`."""

    role: str
    title: str
    trace: Trace
    space: ScaleSpace


def document(
    signal: Side,
    reference: Side,
    *,
    gamma: float | None = None,
    viewport: tuple[float, float] | None = None,
    compares: bool = False,
    notes: tuple[str, ...] = (),
) -> str:
    """The page, which opens on `gamma` or else on the suggested fit."""
    held = {
        "signal": _held(signal),
        "reference": _held(reference),
        "gamma": None if gamma is None else payloads.gamma_text(gamma),
        "viewport": viewport,
        "compares": compares,
    }
    said = [_holds(signal, reference), *notes, *notes_on(signal.trace)]
    return _DOCUMENT.substitute(
        _program(),
        title=escape(signal.title),
        body=_markup(_frame(signal.title, " ".join(filter(None, said)))),
        held=json.dumps(held, allow_nan=False),  # numbers and base64: no name is in the clear
    )


def _frame(title: str, notes: str) -> Component:
    header = [
        html.Span(className="logo", title=f"Made with jplse {__version__}"),
        html.H1(title, title=title),
        html.Div(className="theme", **attributes(data_widget="theme")),
    ]
    about = [html.P(notes, id="page-notes", className="hint"), html.Div(id="page-limits")]
    return html.Div(
        [html.Header(header, className="header"), html.Main([*about, layout()])],
        className="shell standalone",
        **attributes(data_state="busy"),
    )


def _holds(signal: Side, reference: Side) -> str:
    def extent(side: Side) -> str:
        points = f"{len(side.trace.x):,} fitted points of {side.trace.name}"
        if side.trace.values.size <= MOST_HELD_VALUES:
            return f"all {points}"
        return f"only the lowest and highest of the {points}, so a zoom shows no more of them"

    sides = [signal, reference] if reference.role == "other" else [signal]
    return f"This page holds the data: {', and '.join(map(extent, sides))}."


def _held(side: Side) -> str:
    """The overview, and then every point if the overview has only some."""
    trace, space = side.trace, side.space
    info: dict[str, Any] = {"role": side.role, "title": side.title, "isFinal": True}
    if side.role == "signal":
        info |= payloads.advise(space, is_final=True, as_peaks=trace.as_peaks)
    frames = payloads.overview_frame(trace, space, info)
    if len(trace.x) > MAX_POINTS and trace.values.size <= MOST_HELD_VALUES:
        points = {"x": trace.x, "y": trace.values, "row": trace.signal.rows[trace.kept]}
        frames += pack({"start": 0, "stop": len(trace.x)}, lanes.stacked(trace, points))
    return _packed(frames)


@cache
def _program() -> dict[str, str]:
    """All that every such page has in common."""
    return {
        "version": __version__,
        "logo": bundle.logo_url(),
        "first_paint": bundle.text_of("shell/first-paint.js"),
        "styles": bundle.styles(bundle.named(*_STYLES)),
        "scripts": bundle.scripts(
            ["shell/theme-switch.mjs", "explore/standalone/page.mjs"], _STAND_INS
        ),
        "plotly": _packed(plotly_script()),
    }


def _packed(content: bytes) -> str:
    return base64.b64encode(gzip.compress(content, compresslevel=6, mtime=0)).decode()


def _markup(node: Any) -> str:
    """The HTML that Dash would render for plain elements. Every string becomes text."""
    if isinstance(node, list):
        return "".join(map(_markup, node))
    if not isinstance(node, Component):
        return escape(node or "")
    described = node.to_plotly_json()
    tag, properties = described["type"].lower(), described["props"]
    inside = _markup(properties.pop("children", None))
    named = "".join(
        f' {name.replace("className", "class")}="{"" if value is True else escape(value)}"'
        for name, value in properties.items()
    )
    return f"<{tag}{named}>{inside}</{tag}>"
