"""A pad on which to draw a true signal. `assets/parts/drawing.mjs` runs it."""

from dash import html
from dash.development.base_component import Component

from .controls import attributes, button


def layout() -> Component:
    pad = html.Canvas(
        className="drawing-pad",
        tabIndex=0,
        role="application",
        **attributes(aria_label="Drawing pad: left and right move the pen, up and down lift it"),
    )
    actions = [
        button("Clear", id="drawing-clear"),
        button("Cancel", **attributes(data_closes="")),
        button("Add noise and fit", id="drawing-use", primary=True),
    ]
    return html.Dialog(
        [
            html.H2("Draw a true signal", id="drawing-title"),
            html.P(
                "Drag across the pad, or use the arrow keys. Hold Shift for a level plateau.",
                className="hint",
            ),
            pad,
            html.Div(actions, className="dialog-actions"),
        ],
        id="drawing",
        **attributes(aria_labelledby="drawing-title"),
    )
