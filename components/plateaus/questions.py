"""From what the page asks about one file, its recipe, γ and settings, to the analysis."""

import json
import secrets
from dataclasses import dataclass
from threading import Event
from typing import Any

from jplse_core.errors import UserError, explained
from jplse_core.plateaus import saved
from jplse_core.plateaus.analysis import Analysis, Method, chosen_gamma
from jplse_core.plateaus.calibration.plan import Plan
from jplse_core.plateaus.delivery import Delivery
from jplse_core.plateaus.report import Failure, Report
from jplse_core.plateaus.settings import FitChoice, TableSettings
from jplse_core.readers import ReadOptions
from jplse_core.readers.acquisition import acquisition_stamp
from jplse_core.readers.folders import check_batch
from jplse_core.solver.monitor import Cancelled, check_wanted

from ..api.recipe import Json, Recipe, member
from ..api.services import Services
from ..server.departure import Departure
from ..server.refusals import Refusal
from . import batch_payloads, payloads

POLL_SECONDS = 0.2


@dataclass(frozen=True, eq=False)
class Outcome:
    """What one file of a batch gave, and the question that it answers."""

    question: str
    result: Report | Failure
    summary: dict[str, Any]

    @property
    def size(self) -> int:
        """In bytes, roughly."""
        tables = [one for one in vars(self.result).values() if isinstance(one, dict)]
        return sum(getattr(column, "nbytes", 0) for table in tables for column in table.values())


def analysis_of(services: Services, body: Json) -> Analysis:
    settings = TableSettings.from_dict(member(body, "settings", dict))
    recipe = Recipe.parse(member(body, "recipe", dict))
    trace, fit, gamma = services.selected(body)
    reading = ReadOptions.from_dict(json.loads(recipe.source.options))
    method = Method(
        trace.signal.name,
        reading,
        recipe.transform,
        recipe.weighting,
        settings=settings,
        spikes=recipe.spikes,
    )
    channels = payloads.channels_of(trace, services.file(recipe.source), settings)
    title = services.title(recipe.source)
    return Analysis(title, method, trace, channels, services.space(trace), fit, gamma, Departure())


def finished_analysis(services: Services, question: Json) -> Analysis:
    """Once all its fits are known. With no γ it has the question's penalty, or the suggestion."""
    trace = services.trace(member(question, "recipe", dict))
    problem = services.problem(trace)
    watcher, departure = secrets.token_hex(8), Departure()
    try:
        while (status := services.jobs.watch(problem, watcher, POLL_SECONDS)).state != "done":
            check_wanted(departure)
    finally:
        services.jobs.leave(watcher)
    if question.get("gamma") is None and status.space:
        choice = FitChoice(penalty=question.get("penalty"))
        question = {**question, "gamma": chosen_gamma(trace, status.space, choice)}
    return analysis_of(services, question)


def outcomes_of(services: Services, body: Json) -> list[Outcome]:
    """Of each of the request's `files`. Whatever one of them does, the others go on."""
    questions = member(body, "files", list)
    check_batch(len(questions), 0)
    departure = Departure()
    return [_outcome(services, question, departure) for question in questions]


def delivery_of(services: Services, body: Json) -> Delivery:
    """In the order of the run, if the request is about a batch."""
    results = [outcome.result for outcome in outcomes_of(services, body)]
    reports = [one for one in results if isinstance(one, Report)]
    failures = [one for one in results if isinstance(one, Failure)]
    if not reports:
        raise UserError(failures[0].error if len(failures) == 1 else "No file gave a table.")
    delivery = Delivery(reports, failures, cancel=Departure())
    return delivery.in_run_order() if body.get("title") is not None else delivery


def stamp_of(services: Services, question: Json) -> str:
    """When a file was measured: as a saved batch has it, or else as the file says."""
    source = Recipe.parse(question["recipe"]).source
    if question.get("stamp") is None and source.kind == "upload":
        return acquisition_stamp(services.uploads.path(source.name))
    return str(member(question, "stamp", str, ""))


def plan_of(body: Json) -> Plan:
    return Plan.from_dict(member(body, "calibration", dict, {}))


def _outcome(services: Services, question: Json, departure: Event) -> Outcome:
    check_wanted(departure)
    source, asked = Recipe.parse(member(question, "recipe", dict)).source, json.dumps(question)
    name = member(question, "name", str, "")
    try:
        services.title(source)  # refuses a file that has been deleted since
        # A file has one entry, so that a full batch never crowds itself out.
        if (kept := services.outcomes.peek(source.name)) and kept.question == asked:
            return kept  # type: ignore[no-any-return]
        analysis = finished_analysis(services, question)
        file = services.file(source)
        summary = batch_payloads.summary(analysis, file)
        if question.get("sha256") not in (None, saved.fingerprint(analysis.trace.signal)):
            summary["doubts"].append("read differently")
            summary["warnings"].append(saved.CHANGED)
        outcome = Outcome(asked, Report.of(analysis, stamp_of(services, question)), summary)
    except (Cancelled, Refusal, MemoryError):  # these are no fault of the file
        raise
    except Exception as error:
        failure = Failure(name, explained(error))
        return Outcome(asked, failure, {"error": failure.error})
    services.outcomes.put(source.name, outcome)
    return outcome
