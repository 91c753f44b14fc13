"""The routes of a batch. The browser holds it, and each request lists the files it is about."""

from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from flask import Blueprint, Response, jsonify, request, send_file

from jplse_core.errors import UserError
from jplse_core.examples.datasets import DATASETS
from jplse_core.plateaus.calibration.materials import read_materials
from jplse_core.plateaus.exports import WRITERS
from jplse_core.plateaus.log_offset import place_log
from jplse_core.plateaus.report import Report
from jplse_core.plateaus.settings import LARGEST_LENGTH, check_choice, check_number
from jplse_core.readers.laser_log import MOST_FIRINGS, Firing

from ..api.recipe import DAMAGED, member
from ..api.services import Services
from ..server.departure import Departure
from . import batch_files, batch_payloads
from .files import taken_upload, written
from .questions import delivery_of, outcomes_of, plan_of


def blueprint(services: Services) -> Blueprint:
    routes = Blueprint("batch", __name__)

    @routes.post("/open")
    def open_files() -> Response:
        body = request.get_json()
        with taken_upload(services, body) as bundle:
            listing = member(body, "listing", list)
            return jsonify(batch_files.open_bundle(services, bundle, listing, Departure()))

    @routes.post("/summaries")
    def summaries() -> Response:
        return jsonify(summaries=[one.summary for one in outcomes_of(services, request.get_json())])

    @routes.post("/order")
    def order() -> Response:
        return jsonify(batch_payloads.order(delivery_of(services, request.get_json())))

    @routes.post("/log")
    def log() -> Response:
        body = request.get_json()
        results = [outcome.result for outcome in outcomes_of(services, body)]
        reports = {i: one for i, one in enumerate(results) if isinstance(one, Report)}
        placed = place_log(list(reports.values()), _firings(member(body, "firings", list)))
        edits = {number: placed.edits.get(place) for place, number in enumerate(reports)}
        listed = [list(map(asdict, edits.get(number) or [])) for number in range(len(results))]
        return jsonify(edits=listed, note=placed.note, missed=placed.missed)

    @routes.post("/materials")
    def materials() -> Response:
        body = request.get_json()
        if name := member(body, "dataset", str, ""):
            return _known(DATASETS[name].materials if name in DATASETS else None)
        with taken_upload(services, body) as path:
            return _known(path)

    @routes.post("/calibrate")
    def calibrate() -> Response:
        body = request.get_json()
        return jsonify(batch_payloads.calibration(delivery_of(services, body), plan_of(body)))

    @routes.post("/export")
    def export() -> Response:
        body = request.get_json()
        check_choice(
            "The kind of an export", kind := member(body, "kind", str), ["analysis", *WRITERS]
        )
        if kind == "analysis":
            write = partial(batch_files.save, services, body)
        else:
            write = partial(WRITERS[kind], delivery_of(services, body).calibrated(plan_of(body)))
        return send_file(written(write), mimetype="application/octet-stream")

    @routes.post("/delete")
    def delete() -> Response:
        for token in member(request.get_json(), "tokens", list):
            services.uploads.delete(str(token))
        return jsonify({})

    return routes


def _known(path: Path | None) -> Response:
    known, notes = read_materials(path) if path else ([], [])
    return jsonify(known=list(map(asdict, known)), notes=notes)


def _firings(given: list[Any]) -> list[Firing]:
    are_triples = all(isinstance(one, list) and len(one) == len(Firing._fields) for one in given)
    if not (are_triples and 0 < len(given) <= MOST_FIRINGS):
        raise UserError(DAMAGED)
    for start, stop, _ in given:
        check_number("The start of a firing", start, -LARGEST_LENGTH, LARGEST_LENGTH)
        check_number("The end of a firing", stop, start, LARGEST_LENGTH)
    return [Firing(*one) for one in given]
