"""Critical values computed afresh from the tiles, free of the rounding that rows gather."""

import numpy as np
from numpy.typing import NDArray

from jplse_core.arrays import Floats
from jplse_core.solver.kernels.common import Records, hot, record
from jplse_core.solver.kernels.starts import rounded_off

# What changes at a rung, going down: the RSS saved, as the sum of `gain` and `gain_error`, the
# segments added, and the RSS of all the tiles that come or go.
CHANGE = record(gain=np.float64, gain_error=np.float64, segments=np.int64, rss=np.float64)


@hot
def sum_changes(tiles: Records, links: Records, link_rss: Floats, changes: Records) -> None:
    """Add each tile to the zeroed changes of its two rungs. Tiles are as `backtrack` left them."""
    link, stop = links.size, -1
    for i in range(tiles.size):
        tile = tiles[i]
        while tile.stop != stop and links[link - 1].stop >= tile.stop:
            link -= 1
        stop = tile.stop
        while links[link].start != tile.start:
            link += 1
        for rung, sign in ((tile.birth, 1), (tile.death, -1)):
            change, saved = changes[rung], -sign * link_rss[link]
            change.gain_error += rounded_off(change.gain, saved)
            change.gain += saved
            change.segments += sign
            change.rss += link_rss[link]


@hot
def snap(penalties: Floats, doubts: Floats, ascending: NDArray[np.intp]) -> None:
    """Penalties that differ by less than their doubts all get the value of the surest of them."""
    first, surest = 0, ascending[0]
    for place in range(1, ascending.size + 1):
        i = ascending[min(place, ascending.size - 1)]
        if place == ascending.size or penalties[i] - penalties[surest] > doubts[i] + doubts[surest]:
            for member in range(first, place):
                penalties[ascending[member]] = penalties[surest]
            first, surest = place, i
        elif doubts[i] < doubts[surest]:
            surest = i


@hot
def keep_order(tiles: Records, penalties: Floats) -> None:
    """Lower any penalty that rounding has put above the birth of a tile that dies at it."""
    changed = True
    while changed:
        changed = False
        for i in range(tiles.size):
            if penalties[tiles[i].death] > penalties[tiles[i].birth]:
                penalties[tiles[i].death], changed = penalties[tiles[i].birth], True
