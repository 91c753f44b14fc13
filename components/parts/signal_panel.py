"""The side bar's top: choose an example or a file, and how it is fitted."""

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from jplse_core.examples.datasets import DATASETS
from jplse_core.examples.draws import DRAWN, EXAMPLES, NOISES, SAMPLINGS
from jplse_core.preparation.transforms import TRANSFORMS

from ..api.services import Services
from . import drawing, file_panel
from .controls import attributes, button, choice, field, icon_button
from .stores import RECIPE

# In the order of CONTROLS in assets/parts/signal-panel.mjs.
_CONTROLS = ("source", "n", "snr", "noise", "seed", "sampling", "transform")


def layout() -> Component:
    return html.Div(
        [
            dcc.Store(id="signal-menu", data=_menu()),
            dcc.Store(id="signal-refresh"),
            _source_choice(),
            _example_settings(),
            _file_settings(),
            field("Transform for the fit", choice("signal-transform", TRANSFORMS)),
            html.Div(id="signal-notes"),
            drawing.layout(),
        ],
        className="panel",
        **attributes(data_widget="signal-panel"),
    )


def register(app: Dash, services: Services) -> None:
    # One callback both ways: a control changes the recipe, and the recipe sets the controls.
    app.clientside_callback(
        ClientsideFunction("signalPanel", "synchronise"),
        [Output(f"signal-{name}", "value") for name in _CONTROLS],
        Output("signal-source", "options"),
        Output("signal-about", "children"),
        [Input(f"signal-{name}", "value") for name in _CONTROLS],
        Input(RECIPE, "data"),
        Input("signal-refresh", "data"),
        State("signal-menu", "data"),
    )
    file_panel.register(app, services)


def _menu() -> list[dict[str, str]]:
    entries = [(f"example:{key}", one.label, one.description) for key, one in EXAMPLES.items()]
    entries.append(
        (f"example:{DRAWN}", "Draw your own…", "Your own true signal, with noise added.")
    )
    entries += [(f"dataset:{key}", one.title, one.credit) for key, one in DATASETS.items()]
    return [{"value": value, "label": label, "about": about} for value, label, about in entries]


def _source_choice() -> Component:
    return html.Div(
        [
            field("Signal", choice("signal-source", [])),
            html.P(id="signal-about", className="hint"),
            html.Div(className="drop-zone", **attributes(data_widget="drop-zone")),
        ],
        className="signal-choice",
    )


def _example_settings() -> Component:
    noises = {key: noise.label for key, noise in NOISES.items()}
    seed = [field("Seed", _box("seed")), icon_button("dice", "Draw new noise", id="signal-redraw")]
    drawn = [button("Edit drawing", id="drawing-edit"), button("Copy link", id="drawing-share")]
    return html.Div(
        [
            html.Div(drawn, id="drawing-actions", className="field-row", hidden=True),
            _row(field("Points n", _box("n")), field("Signal to noise", _box("snr"))),
            _row(field("Noise", choice("signal-noise", noises)), _row(*seed)),
            field("Sampling", choice("signal-sampling", SAMPLINGS)),
        ],
        id="example-settings",
        className="panel",
    )


def _file_settings() -> Component:
    delete = button("Delete this file from the server", id="upload-delete")
    return html.Div(
        [file_panel.layout(), delete], id="file-settings", className="panel", hidden=True
    )


def _box(name: str) -> Component:
    # Text rather than a number box: the server then says what is wrong with a bad value.
    return dcc.Input(id=f"signal-{name}", type="text", inputMode="numeric", debounce=True)


def _row(*children: Component) -> Component:
    return html.Div(list(children), className="field-row")
