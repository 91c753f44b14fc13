"""What a file's signal is compared with: its suggested fit, another channel or another file."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, dcc, html
from dash.development.base_component import Component

from ..api.recipe import Json, Recipe
from ..api.services import Services
from ..parts.controls import field
from ..parts.stores import RECIPE

MAX_CHANNELS = 500


def layout() -> Component:
    menu = dcc.Dropdown(id="reference", clearable=False, maxHeight=360, placeholder="")
    return html.Div(field("Compare with", menu), id="reference-settings", hidden=True)


def register(app: Dash, services: Services) -> None:
    @app.callback(
        Output("reference", "options"),
        Output("reference", "value"),
        Output("reference-settings", "hidden"),
        Input(RECIPE, "data"),
    )
    def list_references(shown: Json | None) -> tuple[list[Any], str | None, bool]:
        if not shown or shown["source"]["kind"] == "example":
            return [], None, True
        options, value = _menu(services, Recipe.parse(shown))
        return [{"value": key, "label": label} for key, label in options.items()], value, False

    app.clientside_callback(
        ClientsideFunction("explore", "chooseReference"),
        Input("reference", "value"),
        prevent_initial_call=True,
    )


def _menu(services: Services, recipe: Recipe) -> tuple[dict[str, str], str]:
    """The options by value, and the chosen one. `assets/explore/reference.mjs` reads the values."""
    options = {"estimate": "The suggested fit (an estimate)", "choose": "Another file…"}
    value, source, other = "estimate", recipe.source, recipe.reference
    if other and other.name != source.name:
        title = services.title(other)
        options |= {f"other:{name}": f"{name} in {title}" for name in _names(services, other)}
        value = f"other:{services.signal(other).name}"
    elif other:
        value = f"own:{other.signal}"
    own = [name for name in _names(services, source) if name != source.signal]
    return options | {f"own:{name}": name for name in own}, value


def _names(services: Services, source: Any) -> list[str]:
    signals = services.file(source)
    return [] if signals is None else list(signals.names[:MAX_CHANNELS])
