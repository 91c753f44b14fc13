"""Tells how a file was read, with a preview and a control to overrule each guess."""

from collections.abc import Callable
from typing import Any

from dash import Dash, Input, Output, ctx, dcc, html, no_update, set_props
from dash.development.base_component import Component

from jplse_core.errors import UserError
from jplse_core.readers import Account, Signals

from ..api.recipe import Json
from ..api.services import Services
from .controls import attributes, button, choice, field
from .stores import RECIPE, RECIPE_CHANGE

_GUESS = "guess"
_LABELS = {
    "encoding": "Encoding",
    "separator": "Separator",
    "decimal": "Decimal mark",
    "date_order": "Date order",
    "skip_rows": "Rows to skip",
    "header_rows": "Header rows",
    "x_column": "Column for x",
    "traces": "Traces are in",
}
_COUNTS = ("skip_rows", "header_rows")
_MENUS: dict[str, dict[Any, str]] = {
    "encoding": {
        "utf-8": "UTF-8",
        "utf-16": "UTF-16",
        "cp1252": "Western",
        "cp1250": "Central European",
        "cp1251": "Cyrillic",
        "cp1253": "Greek",
        "cp850": "DOS Western",
        "mac-roman": "Mac Western",
        "cp932": "Japanese",
        "gb18030": "Chinese, simplified",
        "big5": "Chinese, traditional",
        "cp949": "Korean",
    },
    "separator": {
        "comma": "Comma",
        "semicolon": "Semicolon",
        "tab": "Tab",
        "bar": "Vertical bar",
        "spaces": "Spaces",
        "none": "None",
    },
    "decimal": {"point": "Point", "comma": "Comma"},
    "date_order": {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"},
    "traces": {"columns": "Columns", "rows": "Rows"},
}
_LISTED_COLUMNS = 200
_WARNINGS_IN_BAR = 2


def _id(option: str) -> str:
    return f"reading-{option.replace('_', '-')}"


def layout() -> Component:
    opener = html.Button(
        "How the file was read…",
        id="reading-open",
        type="button",
        className="text-button",
        **attributes(data_opens="reading-dialog"),
    )
    brief = html.P(id="reading-brief", className="hint")
    return html.Div([brief, html.Div(id="reading-alerts"), opener, _dialog()], className="reading")


def _dialog() -> Component:
    controls = [
        html.Div(field(label, _control(option)), id=f"{_id(option)}-field")
        for option, label in _LABELS.items()
    ]
    actions = [
        button("Guess everything again", id="reading-reset"),
        button("Done", primary=True, **attributes(data_closes="")),
    ]
    return html.Dialog(
        [
            html.H2("How the file was read", id="reading-title"),
            html.P(id="reading-summary", className="hint"),
            html.Div(controls, className="reading-controls"),
            html.Div(id="reading-problem", role="status"),
            html.Div(id="reading-warnings"),
            html.Div(id="reading-preview"),
            html.Div(actions, className="dialog-actions"),
        ],
        id="reading-dialog",
        **attributes(aria_labelledby="reading-title"),
    )


def _control(option: str) -> Component:
    if option in _COUNTS:
        return dcc.Input(id=_id(option), type="text", inputMode="numeric", debounce=True)
    return choice(_id(option), [])


def register(app: Dash, services: Services, opened: Callable[[Json], Signals]) -> None:
    @app.callback(
        [Output(_id(option), "value") for option in _LABELS],
        [Input(_id(option), "value") for option in _LABELS],
        Input("reading-reset", "n_clicks"),
        Input(RECIPE, "data"),
    )
    def synchronise(*inputs: Any) -> list[Any]:
        """Both ways: the recipe sets the controls, and a control changes the recipe."""
        *values, _, recipe = inputs
        signals = opened(recipe)
        source = recipe["source"]
        if ctx.triggered_id in (None, RECIPE):
            given = source.get("options") or {}
            _show(signals.account_of(source.get("signal") or ""), given)
            return [_shown(option, given.get(option)) for option in _LABELS]
        if ctx.triggered_id == "reading-reset":
            _overrule(services, source, {})
            return [_shown(option, None) for option in _LABELS]
        typed = dict(zip(_LABELS, values, strict=True))
        _overrule(
            services,
            source,
            {o: _meant(o, v) for o, v in typed.items() if v not in (None, "", _GUESS)},
        )
        return [no_update] * len(_LABELS)


def _shown(option: str, value: Any) -> Any:
    if option in _COUNTS:
        return "" if value is None else str(value)
    return _GUESS if value is None else value


def _meant(option: str, value: Any) -> Any:
    return int(value) if option in _COUNTS and str(value).strip().isdecimal() else value


def _overrule(services: Services, source: Json, options: Json) -> None:
    """Tries the options here, since a notice would be hidden behind the dialog."""
    changed = {**source, "options": options}
    try:
        signals = services.file(changed)
    except UserError as error:
        problem = html.P(f"{error} The page still shows the last reading.", className="warning")
        set_props("reading-problem", {"children": problem})
        return
    set_props("reading-problem", {"children": None})
    if signals and options != (source.get("options") or {}):
        kept = source.get("signal") in signals.names
        set_props(
            RECIPE_CHANGE,
            {"data": {"source": changed if kept else changed | {"signal": signals.names[0]}}},
        )


def _show(account: Account, given: Json) -> None:
    warnings = [html.P(text, className="warning") for text in account.warnings]
    used = account.used.to_dict()
    texts = {
        "reading-brief": _brief(account, given),
        "reading-summary": f"Read as {account.summary}.",
        "reading-alerts": warnings[:_WARNINGS_IN_BAR],
        "reading-warnings": warnings,
        "reading-problem": None,
        "reading-preview": preview(account),
    }
    for target, children in texts.items():
        set_props(target, {"children": children})
    set_props("reading-open", {"hidden": not used and len(warnings) <= _WARNINGS_IN_BAR})
    set_props("reading-reset", {"hidden": not used})
    for option in _LABELS:
        guess = None if option in given else used.get(option)
        set_props(f"{_id(option)}-field", {"hidden": option not in used and option not in given})
        if option in _COUNTS:
            set_props(
                _id(option), {"placeholder": "Guess" if guess is None else f"{guess} (guessed)"}
            )
        else:
            set_props(_id(option), {"options": _menu(option, account, guess)})


def _brief(account: Account, given: Json) -> str:
    facts = [fact for fact in account.facts if not fact.startswith(("header in", "data in"))]
    overruled = ["with your settings"] if given else []
    return f"Read as {', '.join([account.format, *facts, *overruled])}."


def _menu(option: str, account: Account, guess: Any) -> list[dict[str, Any]]:
    columns = {0: "Point number"} | dict(enumerate(account.columns[:_LISTED_COLUMNS], 1))
    menu = _MENUS.get(option, columns)
    first = "Guess" if guess is None else f"{menu.get(guess, guess)} (guessed)"
    return [{"label": label, "value": value} for value, label in ({_GUESS: first} | menu).items()]


def preview(account: Account) -> Component | None:
    """The start of the table as it was split, with each row's role and the x column marked."""
    if not account.preview:
        return None
    width = max(len(row.cells) for row in account.preview if row.role != "skipped")
    x = account.used.x_column if account.used.traces == "columns" else None
    marks = ["x" if column == x else "" for column in range(1, width + 1)]
    head = [html.Th(f"{i} · x" if mark else i, className=mark) for i, mark in enumerate(marks, 1)]
    body = []
    for row in account.preview:
        if row.role == "skipped":
            cells = [html.Td("  ".join(row.cells), colSpan=width)]
        else:
            padded = (*row.cells, *[""] * width)
            cells = [
                html.Td(text, className=mark) for text, mark in zip(padded, marks, strict=False)
            ]
        number = html.Th([f"{row.number} ", html.Span(row.role)], scope="row")
        body.append(html.Tr([number, *cells], className=f"is-{row.role}"))
    table = html.Table([html.Thead(html.Tr([html.Th("Row"), *head])), html.Tbody(body)])
    named = attributes(aria_label="The start of the table")
    return html.Div(table, className="reading-table numeric", role="region", tabIndex=0, **named)
