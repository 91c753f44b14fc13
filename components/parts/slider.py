"""The γ slider. `assets/parts/slider.mjs` brings it to life."""

from dash import html
from dash.development.base_component import Component

from .controls import attributes, icon_button

_TRANSPORT = {
    "first": "The mean, γ = ∞ (Home)",
    "previous": "One fit coarser (←)",
    "play": "Play",
    "next": "One fit finer (→)",
    "last": "The data, γ = 0 (End)",
}


def gamma_slider(id: str = "gamma-slider") -> Component:
    buttons = [icon_button(icon, label) for icon, label in _TRANSPORT.items()]
    thumb = html.Div(
        className="slider-thumb",
        role="slider",
        tabIndex=0,
        **attributes(
            aria_label="γ, the price of a jump",
            aria_valuemin="0",
            aria_valuemax="100",
            aria_valuenow="0",
        ),
    )
    track = [
        html.Div(className="slider-marks"),
        html.Div([html.Canvas(), thumb], className="slider-track"),
        html.Div(className="slider-scale", **attributes(aria_hidden="true")),
    ]
    return html.Div(
        [
            html.Div(track, className="slider-rail"),
            html.Div(buttons, className="slider-transport"),
            html.Div(className="slider-reason"),
            html.Div(className="slider-fields"),
        ],
        id=id,
        className="slider card",
    )
