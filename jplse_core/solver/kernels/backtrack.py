"""From an engine's links to tiles, following every penalty of the band back at once."""

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.solver.kernels.common import Records, hot, record

# From penalty `low` up, the best fit of the clumps before `stop` has its last jump at `start`.
LINK = record(low=np.float64, start=np.int32, stop=np.int32)

# The fits from rung `low` up to the next strand's all have an edge at `edge`.
STRAND = record(low=np.int32, edge=np.int32)

HIGH, LOW = 0, 1  # the first two penalties are the band's ends


@hot
def backtrack(
    links: Records, strands: Records, tiles: Records, penalties: Floats
) -> tuple[int, int]:
    """Fill `tiles`, and `penalties` after the band's ends. Returns how many of each there are.

    `penalties` and both rows of `strands` need an entry for each link, and two more. If `tiles` is
    too short, it is left incomplete and the count says how long it must be.
    """
    edge, count, row = links[-1].stop, 1, 0
    strands[0, 0].low, strands[0, 0].edge, strands[0, 1].low = LOW, edge, HIGH
    tile_count, penalty_count, stop = 0, 2, links.size
    while edge > 0:
        while links[stop - 1].stop > edge:
            stop -= 1
        link = stop - 1
        while link > 0 and links[link - 1].stop == edge:
            link -= 1
        old, new = strands[row], strands[1 - row]
        made, next_edge = 0, 0
        for i in range(count):
            low, high, start = old[i].low, old[i + 1].low, old[i].edge
            arrives = start == edge
            while low != high:
                upper = high
                if arrives:  # one tile for each link that this strand's penalties span
                    while link + 1 < stop and links[link + 1].low <= penalties[low]:
                        link += 1
                    if link + 1 < stop and links[link + 1].low < penalties[high]:
                        upper, penalties[penalty_count] = (
                            np.int32(penalty_count),
                            links[link + 1].low,
                        )
                        penalty_count += 1
                    start = links[link].start
                    tile = tiles[min(tile_count, tiles.size - 1)]
                    tile.start, tile.stop, tile.birth, tile.death = start, edge, upper, low
                    tile_count += 1
                new[made].low, new[made].edge = low, start
                made += made == 0 or new[made - 1].edge != start
                next_edge, low = max(next_edge, start), upper
        new[made].low = HIGH
        edge, count, row = next_edge, made, 1 - row
    return tile_count, penalty_count
