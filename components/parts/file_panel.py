"""Picks one of a file's signals."""

from typing import Any

from dash import Dash, Input, Output, State, html, no_update
from dash.development.base_component import Component

from ..api.recipe import Json
from ..api.services import Services
from .controls import choice, field
from .stores import RECIPE, RECIPE_CHANGE


def layout() -> Component:
    return html.Div(field("Channel", choice("file-signal", [])))


def register(app: Dash, services: Services) -> None:
    @app.callback(
        Output("file-signal", "options"),
        Output("file-signal", "value"),
        Input(RECIPE, "data"),
        prevent_initial_call=True,
    )
    def list_signals(recipe: Json) -> tuple[list[str], str | None]:
        signals = services.file(recipe["source"])
        return ([], None) if signals is None else (list(signals.names), recipe["source"]["signal"])

    @app.callback(
        Output(RECIPE_CHANGE, "data", allow_duplicate=True),
        Input("file-signal", "value"),
        State(RECIPE, "data"),
        prevent_initial_call=True,
    )
    def pick(name: str | None, recipe: Json) -> Any:
        if name is None or name == recipe["source"].get("signal"):
            return no_update
        return {"source": recipe["source"] | {"signal": name}}
