"""Fits of a scale space that are worth a look, and the one to open on.

Three rules look for steps, and the first fit is that of the one that finds most:

- Long-lived: the number of steps hardly changes over a long range of γ.
- Noise level: noise like the fit's own residuals would not make its jumps.
- Most likely: steps explain a correlated signal better than correlated noise does.

A rule's fit counts only if its jumps are mostly steps. If none does, the signal wanders, and the
first fit shows only its largest changes. No part of this depends on units.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.lazy import cached_property
from jplse_core.preparation import noise
from jplse_core.preparation.spikes import WIDEST_SPIKE
from jplse_core.selection.sharp_steps import StepCounter

if TYPE_CHECKING:
    from jplse_core.space import ScaleSpace

LOOK_EVERY = 1.2  # the fits that are looked at are this factor of γ apart
MOSTLY = 5 / 6  # of a fit's jumps must be steps, or it describes slopes and spikes
LARGELY = 2 / 3  # will do if they last very long, or are too close to be seen to be sharp
SAME_COUNT = 0.2  # numbers of steps within this share of each other are one picture
FAR_MORE = 2  # times as many steps are another picture
# A random walk keeps its count within that for a factor of 1.5 of γ, and fewer steps stay
# put for longer by chance: a lifetime must pass both bounds.
SHORTEST_LIFE, LIFE_SCORE = 3.5, 4.0
CROWD = 20  # points a segment, or fewer; the other rules find steps that are further apart
CROWDED_JUMP = 4.2  # Gaussian AR(1) noise gains up to 4 a jump, beyond 2·log(n / jumps)
STRONG_CORRELATION = 0.5  # from here, a mean's true error is over 1.7 times its SE
LOOK_BACK_POINTS = 2_000_000  # what the residual test may scan beyond its bisection


@dataclass(frozen=True)
class Suggestion:
    """One fit of a scale space, with the reason to look at it."""

    key: str
    name: str
    index: int
    reason: str
    warning: str = ""


class _Scatter(NamedTuple):
    """Of a fit's residuals, at unit weight."""

    variance: float
    lag_one: float


def suggest(space: ScaleSpace) -> Suggestion:
    """The fit to open on."""
    return _Adviser(space).best()


def suggestions(space: ScaleSpace) -> list[Suggestion]:
    """The named fits, each with its reason. The first is the one to open on."""
    adviser = _Adviser(space)
    best = adviser.best()
    others = [*adviser.long_lived[:2], adviser.noise_level, adviser.residual_test()]
    return [best, *(other for other in others if other and other.key != best.key)]


class _Adviser:
    """The candidates for one scale space, each worked out when first needed."""

    def __init__(self, space: ScaleSpace) -> None:
        self.space, self.n = space, len(space.values)
        channels = space.values.reshape(self.n, -1).T
        self.variance = float(np.mean([noise.noise_sd(y, space.weights) ** 2 for y in channels]))
        self.channels = len(channels)
        self.factor = noise.noise_penalty(self.n, self.channels)
        self._fit = lru_cache(maxsize=2)(space.__getitem__)
        counter = StepCounter(space.values)
        self._steps = cache(lambda index: counter.count(self._fit(index)))
        self._scatter = cache(self._measure_scatter)

    def best(self) -> Suggestion:
        if self.variance == 0:
            return self.noise_level
        chosen, beyond = next(iter(self.long_lived), None), self._beyond_noise()
        # A few more steps may be chance, unless the noise is known to be independent.
        level = self.noise_level.index
        is_independent = self._own_noise_level(level) == level and not self._is_correlated(level)
        lead = 1 if is_independent else FAR_MORE
        if beyond and (not chosen or self._steps(beyond.index) > lead * self._steps(chosen.index)):
            chosen = beyond
        if not (chosen and chosen.index):
            # Missed steps look like correlation, but correlated noise leaves most of its variance.
            largest = self._largest_changes()
            left = self._scatter(largest.index).variance / self._scatter(0).variance
            chosen = chosen if chosen and left > 1 - MOSTLY else largest
        chosen = self._more_likely_than(chosen.index) or chosen
        lag_one = self._scatter(chosen.index).lag_one
        if lag_one < STRONG_CORRELATION:
            return chosen
        warning = (
            f"Slopes or slow noise leave the residuals correlated ({lag_one:.2f}). "
            "Finer fits would follow those."
        )
        return replace(chosen, warning=warning)

    @cached_property
    def noise_level(self) -> Suggestion:
        penalty = self.factor * self.variance
        reason = "Independent noise would make no jump here."
        if self.variance == 0:
            reason = "The signal shows no noise, so every step counts."
        return Suggestion("noise", "Noise level", self._index(penalty), reason)

    @cached_property
    def long_lived(self) -> list[Suggestion]:
        """The fits above the noise whose steps last, the finest first."""
        return [
            Suggestion(
                f"lifetime-{rank}",
                "Long-lived",
                index,
                self._tell_life(index, life),
            )
            for rank, (index, life) in enumerate(self._lifetimes(), 1)
        ]

    def residual_test(self) -> Suggestion | None:
        from jplse_core.selection.residual_test import gaussian_bound, passes

        if self.space.values.ndim > 1:  # the paper's condition is about one channel
            return None
        bound = self.variance * gaussian_bound(self.n)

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

    def _tell_life(self, index: int, life: float) -> str:
        """The fit's own lifetime comes first, as that is what the critical values show."""
        high, low = np.append(self.space.penalties, self.space.floor)[
            index - 1 : index + 1
        ].tolist()
        own = high / low if low else math.inf
        shared = (
            f", and its main steps for a factor of {life:,.0f}" if life > FAR_MORE * own else ""
        )
        return f"It holds for a factor of {_rounded(own)} in γ{shared}."

    def _lifetimes(self) -> list[tuple[int, float]]:
        """A fit and a lifetime for each range of γ over which the number of steps holds."""
        fits = list(self._fits_down_to(self.factor * self.variance))
        counts = np.array([self._steps(index) for index in fits])
        lasting = []
        for place, steps in enumerate(counts.tolist()):
            others = np.flatnonzero(np.abs(counts - steps) > SAME_COUNT / 2 * steps)
            start, stop = (
                others[others < place].max(initial=-1) + 1,
                others[others > place].min(initial=counts.size),
            )
            life = LOOK_EVERY ** int(stop - start)
            if life >= SHORTEST_LIFE and math.sqrt(steps) * math.log(life) >= LIFE_SCORE:
                held = np.count_nonzero(counts[start:stop] == steps)
                lasting.append((held, place, steps, life))
        found: dict[int, tuple[int, float]] = {}
        for held, place, steps, life in sorted(lasting, reverse=True):
            # A count near a better one is its fringe, unless it lasts by itself.
            near = 0 if LOOK_EVERY**held >= SHORTEST_LIFE else SAME_COUNT
            if all(abs(steps - other) > near * min(steps, other) for other in found):
                index = self._plainest(fits[place])
                if self._is_mostly_steps(index, MOSTLY if life < SHORTEST_LIFE**2 else LARGELY):
                    found[steps] = index, life
        return sorted(found.values(), reverse=True)

    def _beyond_noise(self) -> Suggestion | None:
        """The finest fit that noise like its own residuals would not make."""
        index = self._own_noise_level(self.noise_level.index)
        if np.diff(self._fit(index).edges).min() <= WIDEST_SPIKE:
            index = self._own_noise_level(min(index, self._above_spikes))
        index = self._plainest(index)
        if not self._is_mostly_steps(index):
            return None
        if index == self.noise_level.index and not self._is_correlated(index):
            return self.noise_level
        reason = "Keeps steps that noise would not make, allowing for its correlation and spikes."
        return Suggestion("cautious", "Cautious", index, reason)

    def _own_noise_level(self, index: int) -> int:
        """Coarsens a fit until it is above the noise level for AR(1) noise like its residuals."""
        while True:
            variance, lag_one = self._scatter(index)
            inflation = noise.variance_inflation(lag_one) if self._is_correlated(index) else 1
            if (coarser := self._index(self.factor * variance * float(inflation))) >= index:
                return index
            index = coarser

    @cached_property
    def _above_spikes(self) -> int:
        """The finest fit in which no spike of the noise pays for its two jumps."""
        channels = self.space.values.reshape(self.n, -1).T
        spike = max(noise.largest_spikes(y, self.space.weights)[0] for y in channels)
        return self._index(spike**2 / 2)

    def _largest_changes(self) -> Suggestion:
        index = min(self._index(self.factor * self._scatter(0).variance), self._above_spikes)
        reason = "No count of steps stands out, so only the largest changes are kept."
        return Suggestion("largest", "Largest changes", self._plainest(index), reason)

    def _more_likely_than(self, rival: int) -> Suggestion | None:
        """The best penalised likelihood of steps in AR(1) noise, if it wins beyond chance."""
        wanders = self._scatter(0).lag_one > noise.LARGEST_CORRELATION
        if wanders or not self._is_correlated(self.noise_level.index):
            return None
        counts, crowded = self.space.segment_counts, self.n / CROWD
        first = max(int(np.searchsorted(counts, crowded)), rival + 1)
        best = min(0, rival, key=self._cost)
        while crowded < min(self.n / 2, counts[-1]):
            index = int(np.searchsorted(counts, crowded))
            if not self._is_mostly_steps(index, LARGELY):
                break
            best, crowded = min(best, index, key=self._cost), crowded * LOOK_EVERY
        # What a few more jumps gain, at a spike or a blurred edge, is no sign of a crowd.
        sparse = (0, rival, *(i for i in self._fits_down_to(self.variance) if i < first))
        chance = noise.CHANCE_SDS * math.sqrt(2 * self.n * self.channels)
        if best < first or any(self._cost(best) >= self._cost(i) - chance for i in sparse):
            return None
        reason = "Many quick steps explain this signal better than correlated noise does."
        return Suggestion("likely", "Most likely", best, reason)

    def _cost(self, index: int) -> float:
        """-2 log likelihood, and a price for each jump that falls as they crowd."""
        (variance, lag_one), jumps = self._scatter(index), self._jumps(index)
        shocks = max(variance * (1 - max(lag_one, 0) ** 2), np.finfo(float).tiny)
        price = CROWDED_JUMP * self.channels + 2 * math.log(self.n / max(jumps, 1))
        return self.n * self.channels * math.log(shocks) + jumps * price

    def _fits_down_to(self, lowest: float) -> Iterator[int]:
        """Those that are looked at, from the largest critical value down to a penalty."""
        penalty = float(self.space.penalties[:1].sum()) / math.sqrt(LOOK_EVERY)
        while penalty > max(lowest, self.space.floor) > 0:
            yield self._index(penalty)
            penalty /= LOOK_EVERY

    def _plainest(self, index: int) -> int:
        """The coarsest fit that is reached from this one without losing a step."""
        steps = self._steps(index)
        too_far = _first(lambda back: self._steps(index - back) < steps, 0, index)
        return index - too_far + 1 if too_far else 0

    def _is_correlated(self, index: int) -> bool:
        return self._scatter(index).lag_one > noise.CHANCE_SDS / math.sqrt(self.n)

    def _is_mostly_steps(self, index: int, share: float = MOSTLY) -> bool:
        return self._steps(index) >= share * self._jumps(index)

    def _jumps(self, index: int) -> int:
        return int(self.space.segment_counts[index]) - 1

    def _index(self, penalty: float) -> int:
        """The fit at `penalty`, or the finest that a partial space holds."""
        return self.space.index_at(penalty=max(penalty, self.space.floor))

    def _departures(self, index: int) -> Floats:
        return np.asarray(self.space.values - self._fit(index).values)

    def _measure_scatter(self, index: int) -> _Scatter:
        residuals, weights = self._departures(index), self.space.weights
        if weights is not None:
            residuals = (residuals.T * np.sqrt(weights)).T
        return _Scatter(
            float(np.vdot(residuals, residuals)) / residuals.size, noise.correlation(residuals)
        )


def _first(holds: Callable[[int], bool], start: int, last: int) -> int | None:
    """Where `holds` turns true between `start` and `last`, in few tries if that is near `start`."""
    low, high = start, start
    while not holds(high):
        if high == last:
            return None
        low, high = high + 1, min(start + 2 * (high - start) + 1, last)
    return low + bisect_left(range(low, high), True, key=holds)


def _rounded(ratio: float) -> str:
    return "over a million" if ratio > 1e6 else f"{ratio:,.{0 if ratio >= 10 else 2}f}"
