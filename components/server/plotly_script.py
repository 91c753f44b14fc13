"""plotly.js, from the plotly package, set up for only the kinds of trace that the pages draw."""

import re
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

PLOTLY_ROUTE = f"assets/plotly-{version('plotly')}.js"
PLOTLY_HEADERS = {
    "Content-Type": "text/javascript; charset=utf-8",
    "Cache-Control": f"public, max-age={365 * 86_400}",  # its address has its version
}

# The script ends by registering some fifty kinds besides scatter, and running their code takes
# half its time. The first three are bar, box and heatmap. If this does not match, all stay.
_UNUSED_TRACES = re.compile(rb"(\.register\(\[(?:[\w$]+\(\),){3})[\w$(),]{200,}(?=\]\))")


@cache
def plotly_script() -> bytes:
    package = find_spec("plotly")  # importing it would take longer
    assert package and package.origin
    whole = (Path(package.origin).with_name("package_data") / "plotly.min.js").read_bytes()
    return _UNUSED_TRACES.sub(rb"\1", whole)


def plotly_tag(prefix: str) -> str:
    return f'<script async src="{prefix}{PLOTLY_ROUTE}"></script>'
