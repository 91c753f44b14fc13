"""The routes behind the side bar's part for a file. `assets/parts/payloads.mjs` has their types."""

import re
from typing import Any

from flask import Blueprint, Response, jsonify, request

from jplse_core.errors import UserError
from jplse_core.preparation.channels import TOTAL, joinable
from jplse_core.preparation.joint import MOST_CHANNELS
from jplse_core.readers import Signals
from jplse_core.readers.ions import IonQuery, Mode

from ..api.recipe import DAMAGED, Recipe, Source, member
from ..api.services import Services
from . import file_reading

# A run may hold tens of thousands of spectra, so the server searches and sends only the first.
LISTED = 200


def blueprint(services: Services) -> Blueprint:
    routes = Blueprint("file", __name__)

    def opened(source: Source) -> Signals:
        signals = services.file(source)
        if signals is None:
            raise UserError(DAMAGED)
        return signals

    def names_in(source: Source) -> list[str]:
        names = list(opened(source).names)
        return [TOTAL, *names] if services.channel_choice(source).has_total else names

    @routes.post("/api/file")
    def facts() -> Response:
        recipe = _recipe()
        signals, signal = opened(recipe.source), services.trace(recipe).signal
        ions = IonQuery.parse_all(signal.name) if signals.run else []
        choice = services.channel_choice(recipe.source)
        given = recipe.source.to_json()["options"]
        return jsonify(
            listing=listing(names_in(recipe.source), signal.name, ""),
            channelReason=choice.reason if choice.name == signal.name else "",
            joinable=[one.name for one in joinable(signals, signal)[:MOST_CHANNELS]],
            isUneven=signal.x_is_uneven,
            isRun=signals.run is not None,
            ion=_described(ions) if ions else None,
            reading=file_reading.describe(signals.account_of(signal.name), given),
        )

    @routes.post("/api/file/search")
    def search() -> Response:
        source = _recipe().source
        return jsonify(listing(names_in(source), source.signal, _text("search")))

    @routes.post("/api/file/ion")
    def name_ion() -> Response:
        mode = Mode.named_in(_recipe().source.signal or "")
        within = _number(_text("tolerance")), _text("unit")
        # A comma with no space after it is a decimal mark, unless the numbers have points.
        typed = _text("mz").strip()
        masses = re.split(r"[\s;,]+" if "." in typed else r",?[\s;]+", typed)
        return jsonify(
            signal=" + ".join(IonQuery(_number(mz), *within, mode).name for mz in masses)
        )

    @routes.post("/api/file/reading")
    def read_again() -> Response:
        """The source with the typed options, if the file can be read with them."""
        options = file_reading.options_from(member(request.get_json(), "typed", dict))
        source = _recipe().source.to_json() | {"options": options}
        again = Source.parse(source)
        if again.signal not in names_in(again):
            source["signal"] = services.channel_choice(again).name
        return jsonify(source=source)

    return routes


def listing(every: list[str], shown: str | None, search: str) -> dict[str, Any]:
    """The first names that hold every word of the search. With no search, also the shown one."""
    words = search.casefold().split()
    matches = [name for name in every if all(word in name.casefold() for word in words)]
    phrase = " ".join(words)
    matches.sort(key=lambda name: phrase not in name.casefold())
    names = matches[:LISTED]
    if shown and not words and shown not in names:
        names = [shown, *names]
    return {"names": names, "shown": shown, "matches": len(matches), "total": len(every)}


def _recipe() -> Recipe:
    return Recipe.parse(member(request.get_json(), "recipe", dict))


def _text(key: str) -> str:
    return str(member(request.get_json(), key, str))


def _described(ions: list[IonQuery]) -> dict[str, Any]:
    masses = ions[0].mz if len(ions) == 1 else "; ".join(f"{ion.mz:.12g}" for ion in ions)
    return {"mz": masses, "tolerance": ions[0].tolerance, "unit": ions[0].unit}


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return float("nan")
