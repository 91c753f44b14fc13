"""What CROPS does with two fits: find where their costs cross."""

from .common import Floats, Ints, Records, hot


@hot
def segment_rss(cells: Records, edges: Ints, rss: Floats) -> None:
    """The residual sum of squares of each segment, between its cells."""
    for segment in range(rss.size):
        first, stop = edges[segment], edges[segment + 1]
        level, total, weight = 0.0, 0.0, cells[first].weight
        for i in range(first + 1, stop):
            level += cells[i].step
            total, weight = total + cells[i].weight * level, weight + cells[i].weight
        residual = -total / weight
        squares = cells[first].weight * residual * residual
        for i in range(first + 1, stop):
            residual += cells[i].step
            squares += cells[i].weight * residual * residual
        rss[segment] = squares


@hot
def crossing(coarse: Ints, coarse_rss: Floats, fine: Ints, fine_rss: Floats) -> float:
    """The penalty at which two fits cost the same.

    The difference is summed along the signal and skips shared segments, so that no large
    totals cancel.
    """
    gain, i, j = 0.0, 0, 0
    while i < coarse_rss.size or j < fine_rss.size:
        if coarse[i] == fine[j] and coarse[i + 1] == fine[j + 1]:
            i, j = i + 1, j + 1
        elif coarse[i] <= fine[j]:
            gain, i = gain + coarse_rss[i], i + 1
        else:
            gain, j = gain - fine_rss[j], j + 1
    return gain / (fine.size - coarse.size)
