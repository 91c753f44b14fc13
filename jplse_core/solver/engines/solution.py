"""What an engine returns."""

from typing import NamedTuple

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.solver.bands import Band
from jplse_core.solver.kernels.backtrack import HIGH, LOW, STRAND, backtrack
from jplse_core.solver.kernels.common import Records
from jplse_core.solver.kernels.tiles import TILE


class Solution(NamedTuple):
    """Tiles over a band's clumps, and the penalties that their births and deaths index."""

    tiles: Records
    penalties: Floats


class Split(NamedTuple):
    """The band would take much less time or memory in two halves, above and below this penalty."""

    middle: float


def solution_from(links: Records, band: Band) -> Solution:
    """Follow an engine's links back from the signal's end."""
    if links[-1]["stop"] != band.clumps.size:
        raise AssertionError(
            f"No fit reached the end, between penalties {band.low} and {band.high}"
        )
    strands, penalties = np.empty((2, links.size + 2), STRAND), np.empty(links.size + 2)
    penalties[HIGH], penalties[LOW] = band.high, band.low
    tiles, tile_count = np.empty(0, TILE), links.size
    while tile_count > tiles.size:  # twice, in the rare case of more tiles than links
        tiles = np.empty(tile_count, TILE)
        tile_count, penalty_count = backtrack(links, strands, tiles, penalties)
    return Solution(tiles[:tile_count], penalties[:penalty_count])
