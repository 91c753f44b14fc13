"""What a file's signal is compared with: its suggested fit, another channel or another file."""

from dash import ClientsideFunction, Dash, Input, Output, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from jplse_core.errors import UserError

from ..api.recipe import Json, Recipe, Source
from ..api.services import Services
from ..parts.controls import field
from ..parts.stores import RECIPE

MAX_CHANNELS = 500


def layout() -> Component:
    menu = dcc.Dropdown(id="reference", clearable=False, maxHeight=360, placeholder="")
    parts = [field("Compare with", menu), dcc.Store(id="reference-recipe")]
    return html.Div(parts, id="reference-settings", hidden=True)


def register(app: Dash, services: Services) -> None:
    # An example has its truth, so only a file's recipe goes on to the server.
    app.clientside_callback(
        ClientsideFunction("explore", "offerReference"),
        Output("reference-recipe", "data"),
        Output("reference-settings", "hidden"),
        Input(RECIPE, "data"),
    )

    @app.callback(
        Output("reference", "options"),
        Output("reference", "value"),
        Input("reference-recipe", "data"),
        prevent_initial_call=True,
    )
    def list_references(shown: Json) -> tuple[list[dict[str, str]], str]:
        try:
            options, value = _menu(services, Recipe.parse(shown))
        except UserError as error:  # the file has been deleted since it was shown
            raise PreventUpdate from error
        return [{"value": key, "label": label} for key, label in options.items()], value

    app.clientside_callback(
        ClientsideFunction("explore", "chooseReference"),
        Input("reference", "value"),
        prevent_initial_call=True,
    )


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
