"""Cards, fields and buttons, so that every page looks the same."""

from collections.abc import Mapping
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component


def attributes(**named: str) -> dict[str, Any]:
    """Spell `aria_label` as `aria-label`, for the attributes that are no Python names."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def card(title: Any, *children: Any, actions: Any = None, className: str = "") -> Component:
    head = html.Div([html.H2(title, className="card-title"), actions], className="card-head")
    body = html.Div(list(children), className="card-body")
    return html.Section([head, body], className=f"card {className}".strip())


def field(label: str, control: Component) -> Component:
    """A control under its label."""
    caption = html.Label(label, htmlFor=getattr(control, "id", None))
    # A menu names itself by its value and ignores its label, so a group carries the label.
    is_menu = isinstance(control, dcc.Dropdown)
    group = attributes(role="group", aria_label=label) if is_menu else {}
    return html.Div([caption, control], className="field", **group)


def choice(id: str, options: Mapping[str, str] | list[Any], value: Any = None) -> Component:
    """A menu from which exactly one option is chosen. A mapping goes from value to label."""
    if isinstance(options, Mapping):
        options = [{"label": label, "value": key} for key, label in options.items()]
    return dcc.Dropdown(
        options, value, id=id, clearable=False, searchable=False, maxHeight=480, placeholder=""
    )


def number(id: str, value: float | None = None, **props: Any) -> Component:
    """A box for a number, which reports on Enter or on leaving it."""
    return dcc.Input(value, id=id, type="number", debounce=True, **props)


def button(label: Any, id: str | None = None, primary: bool = False, **props: Any) -> Component:
    named: dict[str, Any] = {"id": id} if id else {}
    style = "button primary" if primary else "button"
    return html.Button(label, type="button", className=style, **named, **props)


def icon_button(icon: str, label: str, **props: Any) -> Component:
    """A button that shows one of the icons in `assets/shell/icons.css`."""
    named = attributes(aria_label=label, data_icon=icon)
    return html.Button(type="button", title=label, className="icon-button", **named, **props)
