"""The side bar's part for a file: which of its signals is shown, and how points are weighted."""

from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from jplse_core.errors import UserError
from jplse_core.preparation.trace import WEIGHTINGS
from jplse_core.readers import Signals

from ..api.recipe import Json
from ..api.services import Services
from . import file_ion, file_reading
from .controls import choice, field
from .stores import RECIPE, RECIPE_CHANGE

# A run may hold tens of thousands of spectra, so the server searches and sends only the first.
LISTED = 200
_SEARCHABLE_FROM = 8
_MORE = "\0more"


def layout() -> Component:
    picker = dcc.Dropdown(
        [], id="file-signal", clearable=False, maxHeight=420, placeholder="", searchable=False
    )
    weighting = field("x is uneven: weigh points", choice("file-weighting", WEIGHTINGS))
    return html.Div(
        [
            field("Channel", picker),
            file_ion.layout(),
            html.Div(weighting, id="file-uneven", hidden=True),
            file_reading.layout(),
        ],
        className="panel",
    )


def register(app: Dash, services: Services) -> None:
    def opened(recipe: Json | None) -> Signals:
        """The recipe's file. If it has gone, the session says so, and this part stays quiet."""
        try:
            signals = services.file(recipe["source"]) if recipe else None
        except UserError:
            signals = None
        if signals is None:
            raise PreventUpdate
        return signals

    # The menu drops a value that its options lack, so every list holds the value, and a new
    # value comes with its list.
    @app.callback(
        Output("file-signal", "options", allow_duplicate=True),
        Input("file-signal", "search_value"),
        State("file-signal", "value"),
        State(RECIPE, "data"),
        prevent_initial_call=True,
    )
    def search_signals(search: str | None, chosen: str | None, recipe: Json) -> Any:
        return listing(opened(recipe), chosen, search or "")

    @app.callback(
        Output("file-signal", "options"),
        Output("file-signal", "value"),
        Output("file-signal", "searchable"),
        Output("file-weighting", "value"),
        Output("file-uneven", "hidden"),
        Input(RECIPE, "data"),
        Input("signal-refresh", "data"),
        State("file-signal", "search_value"),
    )
    def show(recipe: Json, _refresh: object, search: str | None) -> tuple[Any, ...]:
        signals, signal = opened(recipe), services.trace(recipe).signal
        weighting = recipe.get("weighting") or "equal"
        has_choice = weighting != "equal" or signal.x_is_uneven
        options = listing(signals, signal.name, search or "")
        return options, signal.name, len(signals) >= _SEARCHABLE_FROM, weighting, not has_choice

    @app.callback(
        Output(RECIPE_CHANGE, "data", allow_duplicate=True),
        Input("file-signal", "value"),
        State(RECIPE, "data"),
        prevent_initial_call=True,
    )
    def pick(name: str | None, recipe: Json) -> Any:
        if name in (None, _MORE, recipe["source"].get("signal")):
            return no_update
        return {"source": recipe["source"] | {"signal": name}}

    @app.callback(
        Output(RECIPE_CHANGE, "data", allow_duplicate=True),
        Input("file-weighting", "value"),
        State(RECIPE, "data"),
        prevent_initial_call=True,
    )
    def weigh(weighting: str | None, recipe: Json) -> Any:
        return no_update if weighting in (None, recipe["weighting"]) else {"weighting": weighting}

    file_ion.register(app, opened)
    file_reading.register(app, services, opened)


def listing(signals: Signals, shown: str | None, search: str) -> list[dict[str, Any]]:
    """The names that hold every word of the search. The shown one stays, or the menu goes blank."""
    words = search.casefold().split()
    matches = [name for name in signals.names if all(word in name.casefold() for word in words)]
    phrase = " ".join(words)
    matches.sort(key=lambda name: phrase not in name.casefold())
    options: list[dict[str, Any]] = [
        {"label": name, "value": name, "search": f"{search} {name}"} for name in matches[:LISTED]
    ]
    if shown and shown not in matches[:LISTED]:
        options.insert(0, {"label": shown, "value": shown})
    if (more := len(matches) - LISTED) > 0:
        label = f"{more:,} more: search to find them"
        options.append({"label": label, "value": _MORE, "search": search, "disabled": True})
    return options
