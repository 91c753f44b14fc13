"""The frame of the Plateaus page. The scripts in `assets/plateaus/` fill it."""

import dash_ag_grid as dag
from dash import html
from dash.development.base_component import Component

from ..parts.frames import attributes, card, gamma_slider, signal_plot


def layout() -> Component:
    trace = card(
        html.Span(id="plateau-title"),
        signal_plot("plateau-plot"),
        html.Div(id="plateau-editor"),
        html.Div(id="plateau-doubt", role="status"),
        html.Div(id="plateau-zones"),
        actions=html.Div(
            [html.Div(id=f"plateau-{part}") for part in ("advice", "counts", "overlays")]
        ),
        className="trace-card",
    )
    views = [
        html.Div(id="batch-bar", className="card", hidden=True),
        html.Section(id="batch-overview", hidden=True, **attributes(aria_label="Overview")),
        html.Div(id="calibration", hidden=True),
        html.Div([trace, gamma_slider(), _results()], id="plateaus"),
    ]
    return html.Div(views, id="plateau-views", **attributes(data_widget="plateaus"))


def aside() -> Component:
    return html.Div(id="plateau-windows", className="panel", **attributes(data_widget="windows"))


def _results() -> Component:
    grid = dag.AgGrid(
        id="plateau-grid",
        columnDefs=[],
        defaultColDef={"cellDataType": False},
        style={"height": "100%"},
        dashGridOptions={
            "rowSelection": {"mode": "singleRow", "checkboxes": False},
            "rowHeight": 24,
            "headerHeight": 26,
            "enableCellTextSelection": True,
            "ensureDomOrder": True,
            "readOnlyEdit": True,
            "stopEditingWhenCellsLoseFocus": True,
            "suppressMovableColumns": True,
            "suppressScrollOnNewData": True,
            "suppressNoRowsOverlay": True,
            "loading": False,
            "animateRows": False,
            "enableBrowserTooltips": True,
        },
    )
    panel = html.Div(
        [
            html.Div(grid, id="plateau-table"),
            html.Div(id="plateau-figure", hidden=True),
            html.P(id="plateau-notice", role="status", hidden=True),
        ],
        id="plateau-panel",
        role="tabpanel",
    )
    return html.Section(
        [html.Div(id="plateau-toolbar"), panel, html.Div(id="plateau-foot")],
        className="card results-card",
        **attributes(aria_label="Results"),
    )
