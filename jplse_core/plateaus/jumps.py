"""How firm each jump of a fit is. Nothing here is a p-value: the data picked the jumps."""

import math
from dataclasses import dataclass
from threading import Event

import numpy as np

from jplse_core.arrays import Floats, Indices
from jplse_core.errors import UserError
from jplse_core.fits import Fit, fit
from jplse_core.plateaus.statistics import quotient
from jplse_core.preparation import noise
from jplse_core.solver.bands import weights_or_ones
from jplse_core.solver.inputs import by_channel
from jplse_core.solver.monitor import check_wanted
from jplse_core.space import ScaleSpace

LEVEL = 0.95
MOST_RESAMPLED = 100_000_000  # points times replicates


@dataclass(frozen=True, eq=False)
class Firmness:
    """For each jump: the share of replicates that have it, and an interval for its index."""

    support: Floats
    low: Indices
    high: Indices


def gamma_shares(space: ScaleSpace, jumps: Indices) -> Floats:
    """The share of the γ axis, from 0 to the largest critical value, on which each jump lives.

    In a partial space, a jump that reaches the floor is taken to go on to 0.
    """
    if space.penalties.size == 0:
        return np.full(jumps.size, np.nan)
    tiles = space.tiles
    wanted = np.zeros(len(space.values), dtype=bool)
    wanted[jumps] = True
    at = np.flatnonzero(wanted[tiles.start])
    lowest = np.append(space.penalties[: len(space) - 1], 0.0)
    lives = lowest[tiles.birth[at] - 1] - lowest[tiles.death[at] - 1]
    totals = np.bincount(np.searchsorted(jumps, tiles.start[at]), lives, jumps.size)
    return np.asarray(np.minimum(totals / space.penalties[0], 1.0))


def bootstrap(
    values: Floats,
    weights: Floats | None,
    chosen: Fit,
    penalty: float,
    replicates: int,
    seed: int,
    min_size: int = 1,
    cancel: Event | None = None,
) -> Firmness:
    """Refit `replicates` signals made of the fit and its own residuals, resampled in blocks."""
    if values.size * replicates > MOST_RESAMPLED:
        raise UserError(
            f"A bootstrap of {values.size:,} points can have at most "
            f"{MOST_RESAMPLED // values.size:,} replicates. Ask for fewer."
        )
    edges, jumps = chosen.edges, chosen.jumps
    values, levels = by_channel(values), by_channel(chosen.values)
    resampler = _Resampler(values - levels, edges, np.random.default_rng(seed))
    # A replicate has a jump if one of its own is nearer to it than to the next along.
    territories = (edges[:-1] + edges[1:] + 1) // 2
    found = np.zeros(jumps.size)
    moves = np.empty((replicates, jumps.size), dtype=np.int32)
    for replicate in range(replicates):
        check_wanted(cancel)
        again = levels + resampler.draw()
        refit = fit(again, weights, penalty=penalty, min_size=min_size)
        found += np.diff(np.searchsorted(refit.jumps, territories)) > 0
        moves[replicate] = np.abs(_best_places(again, weights, edges) - jumps)
    reach = np.quantile(moves, LEVEL, axis=0, method="higher")
    low, high = np.maximum(jumps - reach, edges[:-2] + 1), np.minimum(jumps + reach, edges[2:] - 1)
    return Firmness(found / replicates, low, high)


class _Resampler:
    """Draws each segment's residuals from its own, in circular blocks to keep correlation."""

    def __init__(self, residuals: Floats, edges: Indices, rng: np.random.Generator) -> None:
        lengths = np.diff(edges)
        self._rng = rng
        self._firsts, self._lengths = np.repeat(edges[:-1], lengths), np.repeat(lengths, lengths)
        self._residuals = (
            residuals * np.sqrt(self._lengths / np.maximum(self._lengths - 1, 1))[:, None]
        )
        memory = float(noise.variance_inflation(noise.correlation(residuals))) - 1
        widths = np.clip(self._lengths // 4, 1, 1 + math.floor(3 * memory))
        self._offsets = (np.arange(len(residuals)) - self._firsts) % widths
        self._block_starts = np.flatnonzero(self._offsets == 0)
        self._blocks = np.cumsum(self._offsets == 0) - 1

    def draw(self) -> Floats:
        origins = self._rng.integers(self._lengths[self._block_starts])[self._blocks]
        return np.asarray(self._residuals[self._firsts + (origins + self._offsets) % self._lengths])


def _best_places(values: Floats, weights: Floats | None, edges: Indices) -> Indices:
    """The best place for each jump while its two neighbours stay where they are."""
    mass = weights_or_ones(values, weights)
    sums = np.pad(
        np.cumsum((values - values.mean(axis=0)) * mass[:, None], axis=0), ((1, 0), (0, 0))
    )
    masses = np.concatenate(([0.0], np.cumsum(mass)))
    counts = edges[2:] - edges[:-2] - 1
    firsts = np.cumsum(counts) - counts
    left, right = np.repeat(edges[:-2], counts), np.repeat(edges[2:], counts)
    places = left + 1 + np.arange(counts.sum()) - np.repeat(firsts, counts)
    before, after = masses[places] - masses[left], masses[right] - masses[places]
    height = quotient(sums[right] - sums[places], after[:, None])
    height -= quotient(sums[places] - sums[left], before[:, None])
    gains = np.nan_to_num(np.sum(height**2, axis=1) * before * after / (before + after))
    winners = np.flatnonzero(gains == np.repeat(np.maximum.reduceat(gains, firsts), counts))
    return np.asarray(places[winners[np.searchsorted(winners, firsts)]])
