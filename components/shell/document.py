"""The HTML document that the Dash app renders into."""

import base64
import json
import mimetypes
import re
from pathlib import Path
from string import Template
from typing import Any

import plotly
from dash import Dash
from dash.fingerprint import build_fingerprint

ASSETS = Path(__file__).resolve().parents[2] / "assets"

# By then Plotly has run, and the modules have registered every clientside callback.
RENDERER = 'addEventListener("load", () => new DashRenderer());'
# The Windows registry may map these to other types, which browsers refuse.
_MEDIA_TYPES = {
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
}
_GRID_SCRIPT = re.compile(r'<script src="([^"]*/dash_ag_grid/[^"]*)"></script>')
_POLYFILL_SCRIPT = re.compile(r'<script src="[^"]*/deps/polyfill@[^"]*"></script>')

_DOCUMENT = Template("""<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}
<title>{%title%}</title>
<link rel="icon" href="data:image/svg+xml;base64,$logo">
<script src="${prefix}assets/shell/first-paint.js"></script>
{%css%}
$scripts
</head>
<body>
{%app_entry%}
<noscript>jplse needs JavaScript.</noscript>
<footer hidden>
<script id="start" type="application/json">$start</script>
{%config%}
{%scripts%}
{%renderer%}
</footer>
</body>
</html>""")


class LeanDash(Dash):
    """Dash without the scripts that would only delay the first fit.

    The grid's waits for a page that has a grid. The polyfill is for browsers too old for modules.
    """

    def interpolate_index(self, *args: Any, **parts: Any) -> Any:
        scripts = _POLYFILL_SCRIPT.sub("", parts["scripts"])
        parts["scripts"] = _GRID_SCRIPT.sub(r'<script data-src="\1"></script>', scripts)
        return super().interpolate_index(*args, **parts)  # type: ignore[no-untyped-call]


def index_document(prefix: str, start: dict[str, Any]) -> str:
    """The page's template. `start` tells the scripts which signal to open on."""
    for suffix, kind in _MEDIA_TYPES.items():
        mimetypes.add_type(kind, suffix)
    # Dash would add a query to each module's address, and an import would then load it twice.
    modules = [path.relative_to(ASSETS).as_posix() for path in sorted(ASSETS.glob("*/*.mjs"))]
    bundle = build_fingerprint("package_data/plotly.min.js", plotly.__version__, 0)
    scripts = [
        f'<script async src="{prefix}_dash-component-suites/plotly/{bundle}"></script>',
        *(f'<script type="module" src="{prefix}assets/{name}"></script>' for name in modules),
    ]
    # Inline, or the browser would fetch the icon again each time γ changes the address.
    logo = base64.b64encode((ASSETS / "shell" / "logo.svg").read_bytes()).decode()
    # Escaped so that a file's name can neither end the script nor act as one of Dash's fields.
    data = json.dumps(start).replace("<", "\\u003c").replace("%", "\\u0025")
    return _DOCUMENT.substitute(prefix=prefix, logo=logo, scripts="\n".join(scripts), start=data)
