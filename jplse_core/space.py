"""The scale space: every optimal fit of a signal, stored as one tiling."""

import operator
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from jplse_core.arrays import Floats, Ints
from jplse_core.errors import UserError
from jplse_core.fits import UNLABELLED, Fit, fit_between
from jplse_core.lazy import cached_property
from jplse_core.preparation.labels import Labels, PrintsInFull, as_text
from jplse_core.solver.bands import weights_or_ones
from jplse_core.solver.inputs import by_channel, penalty_from, total_weight
from jplse_core.solver.kernels.common import TOLERANCE
from jplse_core.solver.kernels.segments import range_means


class SegmentCountError(UserError):
    """No penalty gives the requested number of segments. `nearest` has the counts that occur."""

    def __init__(self, message: str, nearest: tuple[int, ...] = ()) -> None:
        super().__init__(message)
        self.nearest = nearest


@dataclass(frozen=True, eq=False)
class Tiles:
    """Segment `y[start:stop]` belongs to the fits `birth <= k < death`. Sorted by birth."""

    start: Ints
    stop: Ints
    birth: Ints
    death: Ints
    _values: Floats = field(repr=False)
    _weights: Floats | None = field(repr=False)

    def __len__(self) -> int:
        return self.start.size

    @cached_property
    def mean(self) -> Floats:
        weights = weights_or_ones(self._values, self._weights)
        means = range_means(by_channel(self._values), weights, self.start, self.stop)
        return means.reshape(-1, *self._values.shape[1:])


@dataclass(frozen=True, eq=False, repr=False)
class ScaleSpace(PrintsInFull):
    """The optimal fits of a signal for all penalties, from the mean down to the finest.

    Fit k is optimal for `penalties[k] <= penalty < penalties[k - 1]`.
    """

    values: Floats
    weights: Floats | None
    penalties: Floats
    """The positive critical values, strictly descending."""
    segment_counts: Ints
    """The number of segments of each fit, strictly ascending."""
    tiles: Tiles
    floor: float = 0.0
    """The smallest penalty covered: 0, except for the early stages of a long job."""
    min_size: int = 1
    """No segment has fewer points. If this is 1, the finest fit is the data."""
    _labels: Labels = UNLABELLED

    @cached_property
    def total_weight(self) -> float:
        """The n of `penalty = n * gamma`."""
        return total_weight(self.values, self.weights)

    @cached_property
    def gammas(self) -> Floats:
        """The critical values of gamma, descending."""
        return self.penalties / self.total_weight

    @cached_property
    def rss(self) -> Floats:
        """The residual sum of squares of each fit."""
        # Neighbouring fits cost the same at their critical value. Summing from the fine end
        # adds only positive terms.
        gains = self.penalties * np.diff(self.segment_counts)
        finest = self[-1].rss if self.floor or self.min_size > 1 else 0.0
        return np.cumsum(np.append(gains, finest)[::-1])[::-1]

    def __len__(self) -> int:
        return self.segment_counts.size

    def __iter__(self) -> Iterator[Fit]:
        return (self[index] for index in range(len(self)))

    @overload
    def __getitem__(self, index: int) -> Fit: ...
    @overload
    def __getitem__(self, index: slice) -> list[Fit]: ...
    def __getitem__(self, index: int | slice) -> Fit | list[Fit]:
        if isinstance(index, slice):
            return [self[one] for one in range(len(self))[index]]
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"There is no fit {index}: this scale space has {len(self)} fits.")
        k, tiles = np.int32(index % len(self)), self.tiles
        born = np.searchsorted(tiles.birth, k, side="right")
        starts = np.sort(tiles.start[:born][tiles.death[:born] > k])
        edges = np.append(starts, np.int32(len(self.values)))
        return fit_between(edges, self.values, self.weights, self._labels)

    def __repr__(self) -> str:
        return f"ScaleSpace(points={len(self.values)}, fits={len(self)})"

    def __str__(self) -> str:
        table = {
            "fit": range(len(self)),
            "segments": self.segment_counts,
            "from gamma": np.append(self.gammas, self.floor / self.total_weight),
            "from penalty": np.append(self.penalties, self.floor),
            "rss": self.rss,
        }
        return f"{self!r}\n{as_text(table)}"

    def at(self, *, gamma: float | None = None, penalty: float | None = None) -> Fit:
        """The optimal fit. At a critical value, where fits tie, the one with the fewest jumps."""
        return self[self.index_at(gamma=gamma, penalty=penalty)]

    def index_at(self, *, gamma: float | None = None, penalty: float | None = None) -> int:
        """The position of `at(...)` among the fits."""
        # The nudge keeps a critical value on the coarse side, however it was rounded.
        per_jump = penalty_from(gamma, penalty, self.total_weight) * (1 + TOLERANCE / 2)
        if per_jump < self.floor:
            raise UserError(
                f"This scale space is complete only down to gamma = "
                f"{self.floor / self.total_weight:.6g}. Use fit() for a smaller one."
            )
        at_or_below = np.searchsorted(self._ascending_penalties, per_jump, side="right")
        return self.penalties.size - int(at_or_below)

    def with_segments(self, count: int) -> Fit:
        """The fit with this many segments. Not every count occurs: see SegmentCountError."""
        index = int(np.searchsorted(self.segment_counts, count))
        if index < len(self) and self.segment_counts[index] == count:
            return self[index]
        nearest = tuple(self.segment_counts[max(index - 1, 0) : index + 1].tolist())
        offer = " and ".join(map(str, nearest))
        raise SegmentCountError(
            f"No penalty gives {count} segments. The nearest "
            + (f"counts are {offer}." if len(nearest) == 2 else f"count is {offer}."),
            nearest,
        )

    def suggest(self) -> Fit:
        """The fit to look at first; docs/defaults.md states the rule."""
        from jplse_core.selection.suggestions import suggest  # which imports this module

        return self[suggest(self).index]

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        """All but the points, for a cache. The layout may change with ALGORITHM_VERSION."""
        return {
            "penalties": self.penalties,
            "segment_counts": self.segment_counts,
            "floor": np.array(self.floor),
            "min_size": np.array(self.min_size),
            **{name: getattr(self.tiles, name) for name in _TILE_COLUMNS},
        }

    @classmethod
    def from_arrays(
        cls, arrays: Mapping[str, NDArray[Any]], values: Floats, weights: Floats | None
    ) -> "ScaleSpace":
        """The inverse of `to_arrays`."""
        values, weights = _read_only(values), None if weights is None else _read_only(weights)
        start, stop, birth, death = (_read_only(arrays[name]) for name in _TILE_COLUMNS)
        return cls(
            values,
            weights,
            _read_only(arrays["penalties"]),
            _read_only(arrays["segment_counts"]),
            Tiles(start, stop, birth, death, values, weights),
            float(arrays["floor"]),
            int(arrays.get("min_size", 1)),
        )

    @cached_property
    def _ascending_penalties(self) -> Floats:
        return self.penalties[::-1].copy()


_TILE_COLUMNS = ("start", "stop", "birth", "death")


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view
