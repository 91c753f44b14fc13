"""Putting tiles in order, and joining them into one tiling."""

import numpy as np
from numpy.typing import NDArray

from jplse_core.arrays import Floats, Ints
from jplse_core.solver.kernels.common import TOLERANCE, Records, hot, inlined, record

# `start:stop` is a segment from rung `birth` down to rung `death`. A rung is first an index
# into a band's list of penalties, and in the end the number of a fit.
TILE = record(start=np.int32, stop=np.int32, birth=np.int32, death=np.int32)


@hot
def rank_penalties(
    penalties: Floats, ascending: NDArray[np.intp], ranks: Ints, distinct: Floats
) -> int:
    """Rank the penalties from the top, as one where only rounding parts them. Returns the count."""
    count = 0
    for i in ascending[::-1]:
        if count == 0 or penalties[i] < distinct[count - 1] * (1 - TOLERANCE):
            distinct[count] = penalties[i]
            count += 1
        ranks[i] = count - 1
    return count


@hot
def sort_by_birth(
    tiles: Records, ranks: Ints, edges: Ints, counts: Ints, slots: Ints, ordered: Records
) -> int:
    """Copy the tiles that have some height, sorted by birth, and return how many there are.

    Rungs become ranks, and clumps become points by way of their `edges`. `counts` gets each
    fit's number of segments. It and `slots` have one zero for each rank.
    """
    for i in range(tiles.size):
        tile = tiles[i]
        tile.birth, tile.death = ranks[tile.birth], ranks[tile.death]
        slots[tile.birth] += tile.birth < tile.death
        counts[tile.death] -= tile.birth < tile.death
    total = segments = 0
    for rank in range(slots.size):
        born = slots[rank]
        segments += born + counts[rank]
        slots[rank], counts[rank] = total, segments
        total += born
    for i in range(tiles.size - 1, -1, -1):
        tile = tiles[i]
        if tile.birth < tile.death:
            copy = ordered[slots[tile.birth]]
            copy.start, copy.stop = edges[tile.start], edges[tile.stop]
            copy.birth, copy.death = tile.birth, tile.death
            slots[tile.birth] += 1
    return total


@hot
def add_tiles(added: Records, numbers: Ints, tiles: Records, count: int, open_tiles: Ints) -> int:
    """Add tiles that are sorted by birth, renumbering their rungs. Returns the new count."""
    for i in range(added.size):
        tile = added[i]
        birth, death = numbers[tile.birth], numbers[tile.death]
        if birth < death:
            count = add_tile(tile.start, tile.stop, birth, death, tiles, count, open_tiles)
    return count


@inlined
def add_tile(
    start: int, stop: int, birth: int, death: int, tiles: Records, count: int, open_tiles: Ints
) -> int:
    """Append a tile, or lengthen the one that it continues. Returns the new count.

    `open_tiles[start]` is the latest tile with that start, or -1.
    """
    latest = open_tiles[start]
    if latest >= 0 and tiles[latest].stop == stop and tiles[latest].death == birth:
        tiles[latest].death = death
        return count
    tile, open_tiles[start] = tiles[count], count
    tile.start, tile.stop, tile.birth, tile.death = start, stop, birth, death
    return count + 1
