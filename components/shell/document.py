"""The HTML document that the Dash app renders into."""

import json
import mimetypes
import re
from string import Template
from typing import Any

from dash import Dash
from flask import Blueprint, Response, request

from ..parts import bundle
from ..server.plotly_script import PLOTLY_HEADERS, PLOTLY_ROUTE, plotly_script, plotly_tag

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
_UNUSED_SCRIPTS = re.compile(r'<script src="[^"]*/(deps/polyfill@|dash_table/)[^"]*"></script>')

_DOCUMENT = Template("""<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}
<title>{%title%}</title>
<link rel="icon" href="$logo">
<script>$first_paint</script>
{%css%}
<link rel="stylesheet" href="${prefix}assets/all/styles.css">
$plotly
<script type="module" src="${prefix}assets/all/scripts.mjs"></script>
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

    The grid's waits for a page that has a grid. The polyfill is for browsers too old for modules,
    and no page has Dash's own table.
    """

    def interpolate_index(self, *args: Any, **parts: Any) -> Any:
        scripts = _UNUSED_SCRIPTS.sub("", parts["scripts"])
        parts["scripts"] = _GRID_SCRIPT.sub(r'<script data-src="\1"></script>', scripts)
        return super().interpolate_index(*args, **parts)  # type: ignore[no-untyped-call]


def index_document(prefix: str, start: dict[str, Any]) -> str:
    """The page's template. `start` tells the scripts which signal to open on."""
    for suffix, kind in _MEDIA_TYPES.items():
        mimetypes.add_type(kind, suffix)
    # Escaped so that a file's name can neither end the script nor act as one of Dash's fields.
    data = json.dumps(start).replace("<", "\\u003c").replace("%", "\\u0025")
    # The icon is inline, or the browser would fetch it again each time γ changes the address.
    return _DOCUMENT.substitute(
        prefix=prefix,
        logo=bundle.logo_url(),
        first_paint=bundle.text_of("shell/first-paint.js"),
        plotly=plotly_tag(prefix),
        start=data,
    )


def asset_routes() -> Blueprint:
    """All scripts as one file and all styles as another, as a hundred requests delay the page."""
    routes = Blueprint("bundles", __name__)

    def revalidated(text: str, kind: str) -> Response:
        response = Response(text, mimetype=kind, headers={"Cache-Control": "no-cache"})
        response.add_etag()
        response.make_conditional(request)
        return response

    # As deep as a module, because `base/api.mjs` finds the prefix from its own address.
    @routes.get("/assets/all/scripts.mjs")
    def scripts() -> Response:
        return revalidated(bundle.scripts(bundle.named("*/*.mjs")), "text/javascript")

    @routes.get("/assets/all/styles.css")
    def styles() -> Response:
        return revalidated(bundle.styles(bundle.named("*/*.css")), "text/css")

    @routes.get(f"/{PLOTLY_ROUTE}")
    def plotly() -> Response:
        return Response(plotly_script(), headers=PLOTLY_HEADERS)

    return routes
