"""From a recipe to its file, signal, trace, scale space and fits. Every step is cached."""

import json
import math
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import IO, Any
from weakref import WeakKeyDictionary

import jplse_core
from jplse_core import Fit, ScaleSpace, Signal
from jplse_core.errors import UserError
from jplse_core.examples import draws
from jplse_core.examples.by_name import noisy_signal
from jplse_core.examples.datasets import DATASETS
from jplse_core.preparation.channels import (
    ChannelChoice,
    channel_named,
    choose_channel,
    joint_channels,
)
from jplse_core.preparation.trace import Trace, prepare
from jplse_core.readers import Signals, read

from ..server.backend import Backend
from ..server.memory_cache import MemoryCache
from ..server.results import Problem
from ..server.settings import ServerSettings
from .recipe import Json, Recipe, Source, member, parse_gamma

# A fit that was solved on demand is asked for again at each zoom.
SOLVED_FITS = 4
KEPT_CHOICES = 1000
# Every calibration needs the outcome of each file of its batch, and a class has many batches.
KEPT_OUTCOMES = 20_000
OUTCOME_BYTES = 32_000  # its thumbnail, its record and the like, beside its tables


class Services:
    """What the routes call. Refusals are `UserError`s fit to show."""

    def __init__(self, settings: ServerSettings) -> None:
        self.settings = settings
        share = settings.memory_bytes // 20  # the scale spaces have eight of the twenty
        self.payloads: MemoryCache[bytes] = MemoryCache(share, len, owners=_recipe_tokens)
        self._files: MemoryCache[Signals] = MemoryCache(4 * share, _bytes_held, owners=_token)
        self._traces: MemoryCache[Trace] = MemoryCache(
            5 * share,
            lambda trace: 4 * trace.signal.y.nbytes + trace.values.nbytes,
            owners=_recipe_tokens,
        )
        self.outcomes: MemoryCache[Any] = MemoryCache(
            2 * share, lambda outcome: outcome.size + OUTCOME_BYTES, most_entries=KEPT_OUTCOMES
        )
        self._choices: MemoryCache[ChannelChoice] = MemoryCache(KEPT_CHOICES, owners=_token)
        self._solved: MemoryCache[Fit] = MemoryCache(SOLVED_FITS, owners=lambda key: key[:1])
        self._problems: WeakKeyDictionary[Trace, Problem] = WeakKeyDictionary()
        self.backend = backend = Backend(settings, self._forget)
        self.store, self.uploads, self.jobs = backend.store, backend.uploads, backend.jobs

    def file(self, source: Json | Source) -> Signals | None:
        """The signals in an upload or a data set. An example has no file."""
        source = Source.parse(source)
        return None if source.kind == "example" else self._open(source)

    def title(self, source: Source) -> str:
        """What to call a source on screen."""
        if source.kind == "example":
            return source.settings.label
        if source.kind == "upload":
            return self.uploads.name(source.name)
        if source.name not in DATASETS:
            raise UserError(f"Unknown data set. Choose one of: {', '.join(DATASETS)}.")
        return DATASETS[source.name].title

    def signal(self, source: Json | Source) -> Signal:
        source = Source.parse(source)
        if source.kind == "example":
            return noisy_signal(source.settings)
        signals = self._open(source)
        if source.kind == "dataset" and not source.signal:
            return signals[DATASETS[source.name].signal]
        return channel_named(signals, source.signal) if source.signal else signals[0]

    def channel_choice(self, source: Source) -> ChannelChoice:
        """The channel of a file that the page opens on, and why."""
        return self._choices.get(source.whole_file, lambda: choose_channel(self._open(source)))

    def trace(self, recipe: Json | Recipe) -> Trace:
        own = replace(Recipe.parse(recipe), reference=None)
        source = own.source
        if own.chooses_channel and source.kind != "example" and not source.signal:
            source = replace(source, signal=self.channel_choice(source).name)
        # An example keeps every point, as its truth has them all.
        spikes = source.kind != "example" and own.spikes
        own = replace(own, source=source, chooses_channel=False, spikes=spikes)

        def prepared() -> Trace:
            signal, file = self.signal(source), self.file(source)
            joint = joint_channels(file, signal, own.joint) if file else []
            scale = own.transform, own.weighting, spikes, own.knee
            as_peaks = None if own.report == "auto" else own.report == "peaks"
            return prepare(signal, *scale, joint=joint, min_size=own.min_size, as_peaks=as_peaks)

        return self._trace(own, "signal", prepared)

    def reference(self, recipe: Recipe, estimate_gamma: float) -> Trace:
        """The right side: the chosen reference, an example's truth, or else one of the fits."""
        trace = self.trace(recipe)
        if recipe.reference:
            return self.trace(
                Recipe(
                    recipe.reference,
                    trace.transform.name,
                    recipe.weighting,
                    knee=trace.transform.knee or None,
                    min_size=recipe.min_size,
                )
            )

        def truth() -> Trace:
            raw = draws.generate(recipe.source.settings).truth
            if trace.transform.name == "log" and not trace.transform.knee and raw.min() <= 0:
                raise UserError("The true signal has no logarithm. Choose another transform.")
            return replace(trace, raw=raw, values=trace.transform.apply(raw))

        def estimate() -> Trace:
            return trace.with_values(self.fit(trace, estimate_gamma).values)

        if recipe.source.kind == "example":
            return self._trace(recipe, "truth", truth)
        return self._trace(recipe, estimate_gamma, estimate)

    def problem(self, trace: Trace) -> Problem:
        if trace not in self._problems:
            self._problems[trace] = Problem.of(trace.values, trace.weights, trace.min_size)
        return self._problems[trace]

    def space(self, trace: Trace) -> ScaleSpace:
        """The finest scale space so far, which may be partial. Waits for a first stage."""
        problem = self.problem(trace)
        space = self.jobs.peek(problem)
        while space is None:
            space = self.jobs.watch(problem, "any request", timeout=0.5).space
        return space

    def fit(self, trace: Trace, gamma: float) -> Fit:
        """The exact fit: looked up where a scale space reaches down to `gamma`, else solved."""
        space = self.space(trace) if math.isinf(gamma) else self.jobs.peek(self.problem(trace))
        if space is not None and gamma >= space.floor / space.total_weight:
            return space.at(gamma=gamma)
        return self._solved.get(
            (self.problem(trace).key, gamma),
            lambda: jplse_core.fit(
                trace.values, trace.weights, gamma=gamma, min_size=trace.min_size
            ),
        )

    def selected(self, selection: Json) -> tuple[Trace, Fit, float]:
        """The trace, fit and γ that the browser's selection stands for."""
        trace, gamma = self.trace(member(selection, "recipe", dict)), parse_gamma(selection)
        return trace, self.fit(trace, gamma), gamma

    def add_upload(self, stream: IO[bytes], name: str) -> Source:
        return Source("upload", self.uploads.save(stream, name))

    def _forget(self, owner: str) -> None:
        kept = self.payloads, self.outcomes, self._files, self._choices, self._traces, self._solved
        for cache in kept:
            cache.discard(owner)

    def _open(self, source: Source) -> Signals:
        name, options = self.title(source), json.loads(source.options)

        def parse() -> Signals:
            if source.kind == "upload":
                return self.backend.read_upload(source.name, options)
            return read(DATASETS[source.name].path, options, name=name, warn=False)

        return self._files.get(source.whole_file, parse)

    def _trace(self, recipe: Recipe, role: Hashable, make: Callable[[], Trace]) -> Trace:
        def make_and_record() -> Trace:
            trace = make()
            for token in recipe.tokens:
                self.uploads.add_result(token, self.problem(trace).key)
            return trace

        for token in recipe.tokens:
            self.uploads.name(token)  # refuses an upload that another server has deleted
        return self._traces.get((recipe, role), make_and_record)


def _token(source: Source) -> list[str]:
    return [source.name]


def _recipe_tokens(key: tuple[Recipe, *tuple[Hashable, ...]]) -> list[str]:
    return key[0].tokens


def _bytes_held(signals: Signals) -> int:
    """Roughly. A run keeps a line about each scan, and a table keeps all its numbers."""
    numbers = 0 if signals.run else sum(signals.sizes) + 2 * max(signals.sizes)
    return 8 * numbers + 1000 * len(signals)
