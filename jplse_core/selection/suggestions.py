"""Fits of a scale space that are worth a look, and the one to open on.

The rule for the one to open on, of which no part depends on units:

1. The fit at the noise level, c·σ²·log n, if its segments are what that formula assumes: flat,
   with independent noise, and more than a few points long.
2. Otherwise the longest-lived fit, if one stands out further than correlated noise could.
3. Otherwise the cautious fit: the noise level again, allowing for correlation and heavy tails.

It never opens on a fit if the next coarser has as many steps, as `steps.py` counts them.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from jplse_core.arrays import Floats
from jplse_core.preparation import noise
from jplse_core.selection.sharp_steps import StepCounter

if TYPE_CHECKING:
    from jplse_core.space import ScaleSpace

NOISE_FACTOR = 2.5
FRAGMENT_POINTS = 3
FRAGMENT_SHARE = 0.05
CHANCE_SDS = 3.0
LONGEST_LIFE = 30.0  # a cap, so that one huge step does not hide the small ones beside it
CANDIDATES = 5
WORTH_A_MARK, OUTSTANDING, BEYOND_CHANCE = 2.0, 2.5, 4.0  # scores of lifetimes
STRONG_CORRELATION = 0.5
MOST_ROUNDS = 30
LOOK_BACK_POINTS = 2_000_000


@dataclass(frozen=True)
class Suggestion:
    """One fit of a scale space, with the reason to look at it."""

    key: str
    name: str
    index: int
    reason: str
    warning: str = ""


@dataclass(frozen=True)
class _Lifetime:
    """A run of fits with much the same steps."""

    first: int
    longest: int  # the one among them that lives longest
    life: float  # their highest penalty over their lowest
    score: float


def suggest(space: ScaleSpace) -> Suggestion:
    """The fit to open on."""
    return _Adviser(space).best()


def suggestions(space: ScaleSpace) -> list[Suggestion]:
    """The named fits, each with its reason. The first is the one to open on."""
    adviser = _Adviser(space)
    best = adviser.best()
    lasting = list(adviser.long_lived.values())[:2]
    others = [*lasting, adviser.noise_level, adviser.residual_test()]
    return [best, *(other for other in others if other and other.key != best.key)]


class _Adviser:
    """The candidates for one scale space, each worked out when first needed."""

    def __init__(self, space: ScaleSpace) -> None:
        self.space = space
        self.n = space.values.size
        self.sd = noise.noise_sd(space.values, space.weights)
        # In a short signal σ is itself uncertain.
        self.factor = NOISE_FACTOR * (1 + 15 / self.n)
        counter = StepCounter(space.values)
        self._steps = cache(lambda index: counter.count(space[index]))

    def best(self) -> Suggestion:
        if self.sd == 0 or self._is_steps_and_noise(self.noise_level.index):
            return self.noise_level
        credible = (fit for run, fit in self.long_lived.items() if self._stands_out(run))
        chosen = next(credible, None) or self._cautious()
        lag_one = noise.correlation(self._residuals(chosen.index))
        if lag_one < STRONG_CORRELATION:
            return chosen
        warning = (
            f"Drift or slow noise makes the residuals strongly correlated ({lag_one:.2f}). "
            "The suggested fit is coarser to allow for it."
        )
        return replace(chosen, warning=warning)

    @cached_property
    def noise_level(self) -> Suggestion:
        reason = (
            f"Keeps steps that independent noise would not make: nγ = {self.factor:.2g}·σ²·log n."
        )
        if self.sd == 0:
            reason = "The signal shows no noise, so every step counts."
        return Suggestion("noise", "Noise level", self._index(self._threshold(self.sd**2)), reason)

    @cached_property
    def long_lived(self) -> dict[_Lifetime, Suggestion]:
        """The fits above the noise whose steps last longest, the best first."""
        jumps = self.space.segment_counts[: self._lives.size] - 1
        candidates = np.argsort(-_score(jumps, self._lives), kind="stable")[:CANDIDATES]
        runs = (self._lifetime(int(index)) for index in candidates if index)
        best: dict[int, _Lifetime] = {}
        for run in sorted(runs, key=lambda run: -run.score):
            best.setdefault(run.first, run)
        return {
            run: Suggestion(
                f"lifetime-{rank + 1}",
                "Long-lived" if rank else "Longest-lived",
                run.first,
                f"Its steps hold while γ changes {_times(run.life)}.",
            )
            for rank, run in enumerate(best.values())
            if run.score > (WORTH_A_MARK if rank else 0)
        }

    def residual_test(self) -> Suggestion | None:
        from jplse_core.selection.residual_test import gaussian_bound, passes

        bound = self.sd**2 * gaussian_bound(self.n)

        @cache
        def passing(index: int) -> bool:
            return passes(self._departures(index), self.space.weights, bound)

        # A jump that gains over twice the bound leaves, when missing, an interval beyond it.
        found = _first(passing, self._index(2 * bound), self._index(bound / 20)) if bound else None
        if found is None:
            return None
        # A fit finer than one that passes can fail, so the search may have stepped over some.
        coarser = range(max(0, found - min(200, LOOK_BACK_POINTS // self.n)), found)
        reason = "The coarsest fit whose residuals look like noise on every interval (condition 4)."
        index = next(filter(passing, coarser), found)
        return Suggestion("residuals", "Residual test", index, reason)

    def _cautious(self) -> Suggestion:
        """The finest fit that the noise in its own residuals would not make."""
        index = self._index(self._lowest_penalty)
        # Missed steps look like correlation too, and without a limit would call for more misses.
        limit = self._threshold(noise.long_run_variance(self.space.values))
        for _ in range(MOST_ROUNDS):
            coarser = self._index(min(self._own_threshold(index), limit))
            if coarser >= index:
                break
            index = coarser
        reason = "Keeps steps that noise would not make, allowing for its correlation and spikes."
        return Suggestion("cautious", "Cautious", self._plainest(index), reason)

    @cached_property
    def _lowest_penalty(self) -> float:
        # A spike takes two jumps to isolate.
        spike = noise.largest_spike(self.space.values, self.space.weights)
        return max(self._threshold(self.sd**2), spike**2 / 2)

    @cached_property
    def _lives(self) -> Floats:
        """For each fit down to the noise, its highest penalty over its lowest; 1 for the mean."""
        last = self._index(self._lowest_penalty)
        ends = np.append(self.space.penalties[: last + 1], self.space.floor)[: last + 1]
        with np.errstate(divide="ignore"):
            return np.concatenate(([1.0], ends[:-1] / ends[1:]))

    def _lifetime(self, index: int) -> _Lifetime:
        steps, first, last = self._steps(index), self._plainest(index), self._lives.size - 1
        most = steps + math.sqrt(steps) / 4  # among many steps, one more is no other picture
        stop = _first(lambda finer: self._steps(finer) > most, index, last) or last + 1
        life = math.prod(self._lives[first:stop].tolist())
        # The time that it shares with the others counts half.
        return _Lifetime(
            first, index, life, float(_score(steps, math.sqrt(life * self._lives[index])))
        )

    def _plainest(self, index: int) -> int:
        """The coarsest fit that is reached from this one without losing a step."""
        steps = self._steps(index)
        too_far = _first(lambda back: self._steps(index - back) < steps, 0, index)
        return index - too_far + 1 if too_far else 0

    def _stands_out(self, run: _Lifetime) -> bool:
        if run.score >= BEYOND_CHANCE:
            return True
        highest = self.space.penalties[run.first - 1]
        return bool(run.score >= OUTSTANDING and highest > self._own_threshold(run.longest))

    def _is_steps_and_noise(self, index: int) -> bool:
        edges = np.asarray(self.space[index].edges)
        lengths = np.diff(edges)
        if np.mean(lengths <= FRAGMENT_POINTS) > FRAGMENT_SHARE or self._plainest(index) < index:
            return False
        residuals = self._residuals(index)
        if noise.correlation(residuals) > CHANCE_SDS / math.sqrt(self.n):
            return False
        # By chance a slope explains one point's share of a segment's scatter; on a ramp, far more.
        offsets = np.arange(self.n) - np.repeat((edges[:-1] + edges[1:] - 1) / 2, lengths)
        moments, leverages, scatters = (
            np.add.reduceat(terms, edges[:-1])
            for terms in (offsets * residuals, offsets**2, residuals**2)
        )
        shares = moments**2 / np.maximum(leverages * scatters, np.finfo(float).tiny)
        chance = lengths.size + CHANCE_SDS * math.sqrt(2 * lengths.size)
        return bool(np.sum(shares * (lengths - 1)) <= chance)

    def _own_threshold(self, index: int) -> float:
        """The noise level if the residuals of this fit are AR(1) noise."""
        residuals = self._residuals(index)
        inflation = float(noise.variance_inflation(noise.correlation(residuals)))
        return self._threshold(float(np.mean(residuals**2)) * inflation)

    def _threshold(self, variance: float) -> float:
        return self.factor * variance * math.log(self.n)

    def _index(self, penalty: float) -> int:
        """The fit at `penalty`, or the finest that a partial space holds."""
        return int(np.count_nonzero(self.space.penalties > penalty))

    def _departures(self, index: int) -> Floats:
        return np.asarray(self.space.values - self.space[index].values)

    def _residuals(self, index: int) -> Floats:
        """Departures from a fit, scaled to unit weight."""
        departures, weights = self._departures(index), self.space.weights
        return departures if weights is None else departures * np.sqrt(weights)


def _score(steps: ArrayLike, life: ArrayLike) -> Floats:
    """A log lifetime, weighed by √steps: the more steps, the harder it is to keep them all."""
    return np.asarray(np.sqrt(steps) * np.log(np.minimum(life, LONGEST_LIFE)))


def _first(holds: Callable[[int], bool], start: int, last: int) -> int | None:
    """Where `holds` turns true between `start` and `last`, in few tries if that is near `start`."""
    low, high = start, start
    while not holds(high):
        if high == last:
            return None
        low, high = high + 1, min(start + 2 * (high - start) + 1, last)
    return low + bisect_left(range(low, high), True, key=holds)


def _times(ratio: float) -> str:
    return "over a thousandfold" if ratio > 1000 else f"by a factor of {ratio:.3g}"
