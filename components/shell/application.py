"""Builds the Dash app: the header, the side bar, and whichever page the address names."""

from pathlib import Path
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from jplse_core.plateaus.saved import is_analysis
from jplse_core.plateaus.saved_batch import load_batch
from jplse_core.readers.folders import MOST_FILES

from .. import explore, learn, plateaus
from ..api import routes
from ..api.services import Services
from ..parts import file_routes, signal_panel
from ..parts.bundle import ASSETS
from ..parts.frames import attributes
from ..plateaus.batch_files import reopen_batch
from ..plateaus.files import reopen
from ..server.guards import protect
from .document import RENDERER, LeanDash, asset_routes, index_document

PAGES = (explore.PAGE, plateaus.PAGE, learn.PAGE)


def create_app(services: Services, file: Path | None = None) -> Dash:
    """The dashboard. It opens on `file` if one is given, and else on an example."""
    prefix = services.settings.prefix
    app: Dash = LeanDash(
        __name__,
        title="jplse",
        update_title=None,
        url_base_pathname=prefix,
        assets_folder=str(ASSETS),
        include_assets_files=False,
        index_string=index_document(prefix, _start(services, file)),
        enable_mcp=False,
    )
    protect(app, services.settings)
    app.renderer = RENDERER
    app.layout = _layout(prefix)
    for blueprint in (asset_routes(), routes.blueprint(services), file_routes.blueprint(services)):
        app.server.register_blueprint(blueprint, url_prefix=prefix.rstrip("/"))
    if prefix != "/":  # a health check need not know the prefix
        app.server.add_url_rule("/healthz", view_func=services.backend.health)
    app.clientside_callback(
        ClientsideFunction("shell", "showPage"),
        Output("page", "children"),
        Output("page-aside", "children"),
        Output("workspace", "className"),
        Input("url", "pathname"),
        State("pages", "data"),
    )
    for page in PAGES:
        page.register(app, services)
    return app


def _start(services: Services, file: Path | None) -> dict[str, Any]:
    start: dict[str, Any] = {
        "uploadBytes": services.settings.largest_upload,
        "batchFiles": MOST_FILES,
    }
    if file and is_analysis(file) and (whole := load_batch(file)):
        start["batch"] = reopen_batch(services, file, whole)
        start["source"] = next(
            one["pinned"]["recipe"]["source"] for one in start["batch"]["files"] if "pinned" in one
        )
    elif file and is_analysis(file):
        start["analysis"] = reopen(services, file)
    elif file:
        with file.open("rb") as stream:
            source = services.add_upload(stream, file.name)
        services.trace({"source": source.to_json()})  # a bad file is refused in the terminal
        start["source"] = source.to_json()
    return start


def _layout(prefix: str) -> Component:
    # Every page's layout travels with the shell, so changing pages needs no server.
    layouts = {
        page.path: {
            "title": page.title,
            "main": page.layout(),
            "aside": page.aside and page.aside(),
        }
        for page in PAGES
    }
    side_bar = html.Aside(
        [signal_panel.layout(), html.Div(id="page-aside")],
        className="side-bar",
        **attributes(aria_label="Signal"),
    )
    return html.Div(
        [
            dcc.Location(id="url", refresh=False),
            dcc.Store(id="pages", data=layouts),
            _header(prefix),
            html.Div([side_bar, html.Main(id="page")], id="workspace", className="workspace"),
        ],
        className="shell",
        **attributes(data_widget="shell"),
    )


def _header(prefix: str) -> Component:
    links = [dcc.Link(page.title, href=prefix + page.path) for page in PAGES]
    return html.Header(
        [
            html.H1([html.Span(className="logo"), "jplse"], className="brand"),
            html.Nav(links, **attributes(aria_label="Pages")),
            html.Div(className="job", **attributes(data_widget="job")),
            html.Div(className="theme", **attributes(data_widget="theme")),
        ],
        className="header",
    )
