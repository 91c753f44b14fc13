"""The stores through which Dash callbacks and the browser's session talk.

The session (`assets/shell/state.mjs`) writes RECIPE, SELECTION and THEME; callbacks only read
them. To change the signal, a callback writes a partial recipe to RECIPE_CHANGE.
"""

from dash import ClientsideFunction, Dash, Input, dcc, set_props
from dash.development.base_component import Component

RECIPE = "recipe"
SELECTION = "selection"
RECIPE_CHANGE = "recipe-change"
THEME = "theme"
_NOTICE = "notice"


def layout() -> list[Component]:
    return [dcc.Store(id=name) for name in (RECIPE, SELECTION, RECIPE_CHANGE, THEME, _NOTICE)]


def register(app: Dash) -> None:
    for store, function in ((RECIPE_CHANGE, "changeRecipe"), (_NOTICE, "showNotice")):
        app.clientside_callback(
            ClientsideFunction("shell", function), Input(store, "data"), prevent_initial_call=True
        )


def notify(text: str, kind: str = "error") -> None:
    """Show a message, as plain text, from inside a callback. `kind` is "error" or "info"."""
    set_props(_NOTICE, {"data": {"text": text, "kind": kind}})
