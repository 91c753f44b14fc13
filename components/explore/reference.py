"""What a file's signal is compared with: its suggested fit, another channel or another file."""

from dash import Dash, html
from dash.development.base_component import Component
from flask import Flask, Response, jsonify, request

from ..api.recipe import Recipe, Source, member
from ..api.services import Services
from ..parts.frames import attributes

MAX_CHANNELS = 500


def layout() -> Component:
    return html.Div(id="reference-settings", **attributes(data_widget="reference"))


def register(app: Dash, services: Services) -> None:
    server: Flask = app.server

    @server.post(f"{services.settings.prefix}api/references")
    def references() -> Response:
        options, value = _menu(services, Recipe.parse(member(request.get_json(), "recipe", dict)))
        return jsonify(options=list(options.items()), value=value)


def _menu(services: Services, recipe: Recipe) -> tuple[dict[str, str], str]:
    """The options by value, and the chosen one. `assets/explore/reference.mjs` reads the values."""
    options = {"estimate": "Estimate (suggested fit)", "choose": "Another file…"}
    value, source, other = "estimate", recipe.source, recipe.reference
    if other and other.name != source.name:
        title = services.title(other)
        options |= {f"other:{name}": f"{name} in {title}" for name in _names(services, other)}
        value = f"other:{services.signal(other).name}"
    elif other:
        value = f"own:{other.signal}"
    own = [name for name in _names(services, source) if name != source.signal]
    return options | {f"own:{name}": name for name in own}, value


def _names(services: Services, source: Source) -> list[str]:
    signals = services.file(source)
    return [] if signals is None else list(signals.names[:MAX_CHANNELS])
