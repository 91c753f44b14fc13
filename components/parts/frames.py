"""The frames that pages are laid out with. Scripts fill them: see `assets/base/controls.mjs`."""

from typing import Any

from dash import html
from dash.development.base_component import Component


def attributes(**named: str) -> dict[str, Any]:
    """Spell `aria_label` as `aria-label`, for the attributes that are no Python names."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def card(title: Any, *children: Any, actions: Any = None, className: str = "") -> Component:
    head = html.Div([html.H2(title, className="card-title"), actions], className="card-head")
    body = html.Div(list(children), className="card-body")
    return html.Section([head, body], className=f"card {className}".strip())


def signal_plot(id: str) -> Component:
    """The place of a `SignalPlot`."""
    return html.Div(id=id, className="signal-plot")


def gamma_slider() -> Component:
    """The place that `attachSlider` fills."""
    return html.Div(id="gamma-slider", className="slider card")
