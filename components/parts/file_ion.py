"""Asks for an m/z and a tolerance, and shows the extracted-ion trace of a run."""

from collections.abc import Callable
from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from jplse_core.errors import UserError
from jplse_core.readers import Signals
from jplse_core.readers.ions import IonQuery, Mode

from ..api.recipe import Json
from .controls import choice, field
from .stores import RECIPE, RECIPE_CHANGE, notify

_BOXES = ("file-ion-mz", "file-ion-tolerance", "file-ion-unit")


def layout() -> Component:
    mz, tolerance, unit = _BOXES
    fields = [
        field("Extract m/z", dcc.Input(id=mz, type="text", debounce=True)),
        field("Within", dcc.Input("10", id=tolerance, type="text", debounce=True)),
        field("Unit", choice(unit, ["ppm", "Da"], "ppm")),
    ]
    return html.Div(html.Div(fields, className="field-row"), id="file-ion", hidden=True)


def register(app: Dash, opened: Callable[[Json], Signals]) -> None:
    @app.callback(
        Output("file-ion", "hidden"),
        [Output(box, "value") for box in _BOXES],
        Input(RECIPE, "data"),
        [State(box, "value") for box in _BOXES],
    )
    def show(recipe: Json, mz: str | None, tolerance: str | None, unit: str) -> tuple[Any, ...]:
        """Leaves a box alone if it is right: a late answer would undo what was typed since."""
        is_run = opened(recipe).run is not None
        query = IonQuery.parse(recipe["source"].get("signal") or "") if is_run else None
        if query is None:
            return not is_run, "" if mz else no_update, no_update, no_update
        return (
            False,
            no_update if _number(mz) == query.mz else f"{query.mz:.12g}",
            no_update if _number(tolerance) == query.tolerance else f"{query.tolerance:.12g}",
            no_update if unit == query.unit else query.unit,
        )

    @app.callback(
        Output(RECIPE_CHANGE, "data", allow_duplicate=True),
        [Input(box, "value") for box in _BOXES],
        State(RECIPE, "data"),
        prevent_initial_call=True,
    )
    def extract(mz: str | None, tolerance: str | None, unit: str, recipe: Json) -> Any:
        shown = recipe["source"].get("signal") or ""
        if not (mz or "").strip():
            return no_update
        try:
            query = IonQuery(_number(mz), _number(tolerance), unit, Mode.named_in(shown))
        except UserError as error:
            notify(str(error))
            return no_update
        return (
            no_update
            if query.name == shown
            else {"source": recipe["source"] | {"signal": query.name}}
        )


def _number(text: str | None) -> float:
    try:
        return float((text or "").replace(",", "."))
    except ValueError:
        return float("nan")
