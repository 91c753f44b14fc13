"""The host of a signal plot. `assets/parts/plot.mjs` fills it."""

from dash import html
from dash.development.base_component import Component


def signal_plot(id: str) -> Component:
    return html.Div(id=id, className="signal-plot")
