"""The best fit for one penalty: optimal partitioning with functional pruning (FPOP).

After Maidstone, Hocking, Rigaill and Fearnhead (2017). Plain FPOP is quadratic on a smooth curve,
where every label stays alive. So here, labels that cannot win for a while take a nap.
"""

import numpy as np

from jplse_core.arrays import Ints
from jplse_core.solver.kernels.clumps import direction
from jplse_core.solver.kernels.common import MARGIN, TIE, Record, Records, hot, inlined, record
from jplse_core.solver.kernels.labels import absorb, carry, levels_after_jump, open_label

# Naps nest. Each sums up the clumps that its sleepers miss, as one segment.
NAP = record(
    first=np.int64,  # its sleepers are the top of the stack, from here
    until=np.int64,
    shift=np.float64,  # the change of level since it began
    rss=np.float64,
    jumps=np.float64,
    mean=np.float64,
    weight=np.float64,
    inverse=np.float64,
    lowest=np.float64,
    highest=np.float64,
)
MOST_NAPS = 32  # each is at most half as long as the one around it

FPOP = record(
    lightest=np.float64,  # the least weight of any point
    done=np.int64,  # clumps
    awake=np.int64,
    asleep=np.int64,
    naps=np.int64,
    work=np.int64,  # label updates so far
)

_CLUMPS_AHEAD = 6
_SHORTEST_NAP = 4
_LABELS_PER_NAPPED_CLUMP = 8


@hot
def begin(state: Record, labels: Records) -> None:
    """Start with one label."""
    state.done, state.awake, state.asleep, state.naps, state.work = 0, 1, 0, 0, 0
    open_label(labels[0], 0, -np.inf, np.inf)


@hot
def advance(
    state: Record,
    clumps: Records,
    penalty: float,
    labels: Records,
    sleepers: Records,
    naps: Records,
    starts: Ints,
    work: int,
) -> None:
    """Go on until the clumps end or `state.work` passes `work`.

    `starts[t]` gets the last jump of the best fit of the first t clumps, if a fit can end there.
    `labels` and `sleepers` need room for one more label than there are clumps.
    """
    while state.done < clumps.size and state.work < work:
        state.work += state.awake + state.naps
        best = _step(state, clumps, penalty, labels, naps)
        starts[state.done] = best
        while state.naps and naps[state.naps - 1].until == state.done:
            _wake(state, labels, sleepers, naps[state.naps - 1])
        if state.awake >= _SHORTEST_NAP * _LABELS_PER_NAPPED_CLUMP:
            _begin_nap(state, clumps, labels, sleepers, naps, best)


@hot
def trace(starts: Ints, edges: Ints) -> int:
    """Write the best fit's edges into the end of `edges`, and return where they begin."""
    first, edges[-1] = edges.size - 1, starts.size - 1
    while edges[first] > 0:
        edges[first - 1] = starts[edges[first]]
        first -= 1
    return first


@inlined
def _step(state: Record, clumps: Records, penalty: float, labels: Records, naps: Records) -> int:
    """Take in one clump, and return the start of the best label."""
    stop, awake = state.done + 1, labels[: state.awake]
    step, weight = clumps[stop - 1].step, clumps[stop - 1].weight
    best, to_beat = 0, np.inf
    for i in range(awake.size):
        absorb(awake[i], step, weight)
        cost = awake[i].rss + awake[i].jumps * penalty
        best = i if cost < to_beat else best
        to_beat = min(to_beat, cost - TIE * penalty)
    winner, following = awake[best], clumps[min(stop, clumps.size - 1)]
    start, rss, jumps = int(winner.start), winner.rss, winner.jumps
    far = _farthest_midpoint(clumps, stop, winner, penalty)
    lowest, highest = levels_after_jump(
        awake, winner, following, far, penalty, penalty, state.lightest
    )
    if lowest > highest and state.naps == 0 and rss < penalty:  # pruning can wait
        state.done = stop
        return start
    kept = 0
    for i in range(awake.size):
        kept += carry(awake[i], labels[kept], rss, jumps, penalty, penalty) | (i == best)
    open_label(labels[kept], stop, lowest, highest)
    for i in range(state.naps):
        absorb(naps[i], step, weight)
        naps[i].shift += step
        naps[i].rss -= rss
        naps[i].jumps -= jumps
    state.done, state.awake = stop, kept + (lowest <= highest)
    return start


@inlined
def _farthest_midpoint(clumps: Records, gap: int, best: Record, penalty: float) -> float:
    """A bound on the midpoint of a jump at `gap`, from a few clumps ahead. Most noise fails it."""
    if gap + _CLUMPS_AHEAD >= clumps.size:
        return np.inf if gap == clumps.size else float(clumps[gap].far)
    sign, weight = direction(clumps[gap]), clumps[gap].weight
    level, far = sign * best.mean, float(clumps[gap].far)
    height = abs(clumps[gap].step) - level
    total, too_short = weight * height, True
    for ahead in range(1, _CLUMPS_AHEAD + 1):
        too_short &= total * (total / weight) < penalty * (1 - MARGIN)  # to be worth a jump
        clump = clumps[gap + ahead]
        height, weight = height + sign * clump.step, weight + clump.weight
        total += clump.weight * height
        far = min(far, level + total / weight) if too_short else far
    return far


@inlined
def _begin_nap(
    state: Record, clumps: Records, labels: Records, sleepers: Records, naps: Records, best: int
) -> None:
    """Put to sleep the labels whose mean cannot reach their levels within the next clumps."""
    end = naps[state.naps - 1].until if state.naps else clumps.size
    length = min(state.awake // _LABELS_PER_NAPPED_CLUMP, (end - state.done) // 2)
    if length < _SHORTEST_NAP:
        return
    level, weight, lowest, highest = 0.0, 0.0, np.inf, -np.inf
    for i in range(state.done, state.done + length):
        level, weight = level + clumps[i].step, weight + clumps[i].weight
        lowest, highest = min(lowest, level), max(highest, level)
    nap = naps[state.naps]
    nap.first, nap.until = state.asleep, state.done + length
    nap.shift = nap.rss = nap.jumps = nap.mean = nap.weight = 0.0
    kept = 0
    for i in range(state.awake):
        label = labels[i]
        share = weight / (weight + label.weight)
        too_high = label.mean + share * min(lowest - label.mean, 0.0) > label.highest
        too_low = label.mean + share * max(highest - label.mean, 0.0) < label.lowest
        if (too_high or too_low) and label.start != best:
            sleepers[state.asleep] = label
            state.asleep += 1
        else:
            labels[kept] = label
            kept += 1
    state.work += state.awake
    state.awake, state.naps = kept, state.naps + 1


@inlined
def _wake(state: Record, labels: Records, sleepers: Records, nap: Record) -> None:
    """Bring a nap's sleepers up to date and merge them back in, oldest first."""
    awake = state.awake
    state.awake += state.asleep - nap.first
    for i in range(state.asleep - 1, nap.first - 1, -1):
        sleeper, waiting = sleepers[i], i - nap.first
        while awake and labels[awake - 1].start > sleeper.start:
            labels[awake + waiting] = labels[awake - 1]
            awake -= 1
        absorb(sleeper, nap.shift + nap.mean, nap.weight)
        sleeper.rss += nap.rss
        sleeper.jumps += nap.jumps
        sleeper.mean += nap.mean
        sleeper.lowest += nap.mean
        sleeper.highest += nap.mean
        labels[awake + waiting] = sleeper
    state.asleep, state.naps = nap.first, state.naps - 1
