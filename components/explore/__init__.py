"""Explore: a signal's scale space beside that of a reference, under one slider."""

from dash import Dash, html
from dash.development.base_component import Component

from ..api.services import Services
from ..parts.frames import attributes, card, gamma_slider, signal_plot
from ..parts.page import Page
from . import distances, reference


def layout() -> Component:
    return html.Div(
        [
            _side("noisy", "Noisy"),
            _side("deterministic", "Deterministic"),
            gamma_slider(),
            card("Segments against γ", html.Div(id="staircase"), className="staircase-card"),
            card(
                "Largest critical values",
                html.Div(id="critical-values"),
                actions=html.Span("as nγ, like the paper's Table 1", className="hint"),
                className="critical-card",
            ),
        ],
        id="explore",
        **attributes(data_widget="explore"),
    )


def _side(name: str, title: str) -> Component:
    count = [
        html.Span(id=f"segments-{name}", className="numeric"),
        html.Span(id=f"segments-{name}-unit", className="count-unit"),
    ]
    return card(
        html.Span(title, id=f"title-{name}"),
        signal_plot(f"plot-{name}"),
        actions=html.Div(count, className="count"),
        className=f"side side-{name}",
    )


def aside() -> Component:
    return html.Div([reference.layout(), distances.layout()], id="explore-aside", className="panel")


def register(app: Dash, services: Services) -> None:
    reference.register(app, services)
    distances.register(app, services)


PAGE = Page(path="", title="Explore", layout=layout, register=register, aside=aside)
