"""The distances between the two fits. `assets/explore/distances.mjs` computes the quick ones."""

from dash import Dash, html
from dash.development.base_component import Component
from flask import Flask, Response, jsonify, request

from jplse_core.errors import UserError

from ..api.recipe import parse_gamma
from ..api.routes import side_of
from ..api.services import Services
from ..parts.frames import attributes

_DISTANCES = {
    "l2": ("L²", "The root mean square of the difference, on the scale that is fitted"),
    "sup": ("Sup", "The largest difference, on the scale that is fitted"),
    "hausdorff": ("Hausdorff", "How far a jump is from the other fit's, as a share of the points"),
    "skorokhod": ("Skorokhod", "The largest difference once x may be warped a little"),
}


def layout() -> Component:
    rows = []
    for key, (name, meaning) in _DISTANCES.items():
        value = html.Span(id=f"distance-{key}", tabIndex=-1)
        rows += [html.Dt(name, title=meaning), html.Dd(value, className="numeric")]
    return html.Section(
        [
            html.H2("Distance between the fits", className="panel-title"),
            html.Dl(rows),
            html.P(id="distance-obstacle", className="hint"),
        ],
        className="distances",
        **attributes(data_widget="distances"),
    )


def register(app: Dash, services: Services) -> None:
    server: Flask = app.server

    @server.post(f"{services.settings.prefix}api/skorokhod")
    def skorokhod_distance() -> Response:
        from jplse_core.theory.skorokhod import skorokhod, within_limit
        from jplse_core.theory.step_functions import StepFunction

        body = request.get_json()
        recipe, reference = side_of(services, body)
        if reference.members or services.trace(recipe).members:
            raise UserError("Distances are between fits of one channel.")
        f, g = (
            StepFunction.from_fit(services.fit(trace, parse_gamma(body)))
            for trace in (services.trace(recipe), reference)
        )
        return jsonify(distance=skorokhod(f, g) if within_limit(f, g) else None)
