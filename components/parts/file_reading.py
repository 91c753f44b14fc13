"""Puts into words how a file was read, and each guess that the user can overrule."""

from dataclasses import asdict
from typing import Any

from jplse_core.readers import Account

from ..api.recipe import Json, member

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


def describe(account: Account, given: Json) -> dict[str, Any]:
    """`given` holds the options that the user chose."""
    facts = [fact for fact in account.facts if not fact.startswith(("header in", "data in"))]
    overruled = ["with your settings"] if given else []
    return {
        "brief": f"Read as {', '.join([account.format, *facts, *overruled])}.",
        "summary": f"Read as {account.summary}.",
        "warnings": account.warnings,
        "settings": [_setting(option, account, given) for option in _LABELS],
        "preview": [asdict(row) for row in account.preview],
        "xColumn": account.used.x_column if account.used.traces == "columns" else None,
    }


def options_from(typed: Json) -> dict[str, Any]:
    """The options that the controls' texts stand for. An empty one is left to be guessed."""
    texts = {option: member(typed, option, str, "").strip() for option in _LABELS}
    return {
        option: int(text) if option not in _MENUS and _is_count(text) else text
        for option, text in texts.items()
        if text
    }


def _is_count(text: str) -> bool:
    return text.isdecimal() and len(text) < 20


def _setting(option: str, account: Account, given: Json) -> dict[str, Any]:
    used = account.used.to_dict()
    columns = {0: "Point number"} | dict(enumerate(account.columns[:_LISTED_COLUMNS], 1))
    menu = {} if option in _COUNTS else _MENUS.get(option, columns)
    guess = None if option in given else used.get(option)
    if menu and option in given and given[option] not in menu:  # as a saved analysis may have
        menu = menu | {given[option]: str(given[option])}
    return {
        "option": option,
        "label": _LABELS[option],
        "applies": option in used or option in given,
        "value": str(given.get(option, "")),
        "guess": "Guess" if guess is None else f"{menu.get(guess, guess)} (guessed)",
        "choices": [(str(value), label) for value, label in menu.items()] or None,
    }
