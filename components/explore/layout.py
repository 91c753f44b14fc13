"""The frames of Explore, which the dashboard and the standalone page share."""

from dash import html
from dash.development.base_component import Component

from ..parts.frames import attributes, card, gamma_slider, signal_plot

_KEY = "γ is the price of a jump. Each map shows all fits."


def layout() -> Component:
    cards = [
        _side("noisy", "Noisy"),
        _side("deterministic", "Deterministic"),
        gamma_slider(),
        card("Segments against γ", html.Div(id="staircase"), className="staircase-card"),
        card(
            "Largest critical values",
            html.Div(id="critical-values"),
            actions=html.Span("as nγ", title="As in the paper's Table 1", className="hint"),
            className="critical-card",
        ),
    ]
    grid = html.Div(cards, id="explore", **attributes(data_widget="explore"))
    return html.Div([html.P(_KEY, className="hint explore-key"), grid])


def _side(name: str, title: str) -> Component:
    count = [
        html.Span(id=f"segments-{name}", className="numeric"),
        html.Span(id=f"segments-{name}-unit", className="count-unit"),
    ]
    actions = [html.Div(count, className="count"), html.Div(id=f"compare-{name}", hidden=True)]
    return card(
        html.Span(title, id=f"title-{name}"),
        signal_plot(f"plot-{name}"),
        actions=html.Div(actions, className="side-actions"),
        className=f"side side-{name}",
    )
