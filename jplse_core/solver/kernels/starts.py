"""The state of the rows engine: the starts that a last segment can have, each with its row.

A start's row is the least cost of the clumps before it, as a function of the penalty. That
function is concave, so it is a list of lines, the pieces.
"""

from typing import NamedTuple

import numpy as np

from jplse_core.arrays import Floats, Ints
from jplse_core.solver.kernels.common import (
    Record,
    Records,
    inlined,
    record,
    summing,
    unsigned,
)

# From penalty `low` up to the next piece's, the cost is `rss + penalty * segments`.
PIECE = record(low=np.float64, rss=np.float64, segments=np.int64)

# A fit that ends in `pieces[first:stop]` can go on only with a segment of about this level.
AIM = record(level=np.float64, first=np.int32, stop=np.int32)

START = record(
    # The segment from here on. Its mean is in `Rows.means`.
    rss=np.float64,
    rss_excess=np.float64,  # what rounding has added to it
    weight=np.float64,
    # The pieces' costs count from the sum of these two. So they stay small, and a huge cost
    # early in the signal takes no digits from the later ones.
    base=np.float64,
    base_error=np.float64,
    offset=np.float64,  # what was added to the pieces when they were last offered
    clump=np.int32,
    earliest_end=np.int32,  # in points
    row_first=np.int32,
    row_stop=np.int32,
    first=np.int32,  # the pieces that can still win; a start with none is dropped
    stop=np.int32,
    next_first=np.int32,  # the same for segments that end at point `trim_at` or later
    next_stop=np.int32,
    trim_at=np.int32,  # 0 if no trim is waiting
    won_first=np.int32,  # the pieces of the newest row that came from this start
    won_stop=np.int32,
    last_won=np.int32,  # the clump at which it last had a piece on an envelope
    # Its aims ascend. Their levels count from `origin`, in the direction `sign`.
    aims_first=np.int32,
    aims_stop=np.int32,
    cursor=np.int32,
    origin=np.float64,
    sign=np.float64,
    leeway=np.float64,
)

# The cheapest offer for one count of segments.
OFFER = record(to_beat=np.float64, piece=np.int32, slot=np.int32)

# Naps nest. The sleepers of one are the top of the stack, from `first`.
NAP = record(first=np.int64, until=np.int64)

STATE = record(
    low=np.float64,
    high=np.float64,
    min_size=np.int64,
    is_aimed=np.bool_,  # one channel and no shortest segment, so that starts have aims
    lightest=np.float64,  # the least weight of any point
    base=np.float64,  # that of the newest row
    base_error=np.float64,
    fewest=np.int64,  # segments, among the offers so far
    most=np.int64,
    done=np.int64,  # clumps
    starts=np.int64,
    awake=np.int64,
    asleep=np.int64,
    naps=np.int64,
    pieces=np.int64,
    aims=np.int64,
    links=np.int64,
    tidy_at=np.int64,  # pieces
    width=np.int64,  # of the newest row, in pieces, when last tidied
    memory=np.int64,  # segments since the oldest start awake, at the band's low end, likewise
    work=np.int64,  # pieces and starts handled so far
)


class Rows(NamedTuple):
    """All the engine's arrays. A slot is an index into `starts`, which are in order of age."""

    weights: Floats
    steps: Floats  # a row for each clump: its mean less the previous clump's
    edges: Ints
    starts: Records
    means: Floats  # a row for each slot, counted from the newest clump
    awake: Ints  # slots, ascending
    asleep: Ints
    naps: Records
    pieces: Records
    aims: Records
    links: Records
    link_rss: Floats  # that of each link's segment
    # The rest is room to work in.
    offers: Records  # by count of segments
    winners: Records  # the offer behind each piece of the newest row
    limits: Floats  # by count of segments
    kinks: Records
    moved: Ints
    vectors: Floats


@summing
def extend(
    means: Floats, slot: int, weight: float, steps: Floats, clump: int, added: float
) -> float:
    """Add a clump to a mean of this weight, count it from that clump, and return the RSS gained."""
    share, squares = weight / (weight + added), 0.0
    for channel in range(steps.shape[1]):
        offset = means[slot, channel] - steps[unsigned(clump), channel]
        means[slot, channel] = offset * share
        squares += offset * offset
    return squares * share * added


@inlined
def lengthen(start: Record, weight: float, rss: float) -> None:
    """Add to a start's segment. Kahan's sum keeps a long one as precise as a short one."""
    added = rss - start.rss_excess
    total = start.rss + added
    start.rss, start.rss_excess = total, (total - start.rss) - added
    start.weight += weight


@inlined
def cost_so_far(state: Record, start: Record) -> float:
    """What turns the start's pieces into costs of the clumps so far, from the newest row's base."""
    return float(((start.base - state.base) + start.rss) + (start.base_error - state.base_error))


@inlined
def rounded_off(first: float, second: float) -> float:
    """What `first + second` loses to rounding (Knuth's two-sum)."""
    part = (first + second) - first
    return (first - ((first + second) - part)) + (second - part)
