"""Slow, obvious versions of what the core computes."""

from fractions import Fraction
from itertools import accumulate, pairwise, starmap
from math import inf, lcm

import numpy as np


def exact_rss(y, weights, edges):
    """The residual sum of squares of the fit with these edges, as a fraction."""
    return sum(starmap(_span_rss(y, weights), pairwise(edges)))


def _span_rss(y, weights):
    """The RSS of `y[start:stop]`, from running sums. In fractions these lose nothing."""

    def running(values, power):
        terms = (Fraction(w) * Fraction(v) ** power for v, w in zip(values, weights, strict=True))
        return [0, *accumulate(terms)]

    channels = np.reshape(y, (len(y), -1)).T.tolist()
    mass, sums = running(channels[0], 0), [(running(c, 1), running(c, 2)) for c in channels]
    return lambda s, t: sum(
        squares[t] - squares[s] - (total[t] - total[s]) ** 2 / (mass[t] - mass[s])
        for total, squares in sums
    )


def exact_scale_space(y, weights=None, min_size=1):
    """Critical penalties, and each fit's segment count and RSS, in exact fractions.

    The least RSS for every count comes from dynamic programming; the fits are its convex hull.
    """
    n = len(y)
    weights = weights or [1] * n
    spans = [(s, t) for t in range(n + 1) for s in range(t - min_size + 1)]
    exact = list(starmap(_span_rss(y, weights), spans))
    unit = lcm(*(rss.denominator for rss in exact))  # whole numbers add far faster than fractions
    cost = {span: int(rss * unit) for span, rss in zip(spans, exact, strict=True)}
    best, least = {0: 0}, {}
    for count in range(1, n // min_size + 1):
        best = {
            t: min(best[s] + cost[s, t] for s in best if s <= t - min_size)
            for t in range(count * min_size, n + 1)
        }
        least[count] = Fraction(best[n], unit)

    penalties, counts = [], [1]
    while least[now := counts[-1]] > min(least.values()):
        gain, count = max(((least[now] - least[k]) / (k - now), k) for k in least if k > now)
        penalties.append(gain)
        counts.append(count)
    return penalties, counts, [least[count] for count in counts]


def optimal_partitions(y, penalties, weights=None, min_size=1):
    """Each penalty with the edges of its best fit, by trying every last jump of every prefix."""
    n, y = len(y), np.reshape(y, (len(y), -1)).astype(float)
    weights = np.ones(n) if weights is None else np.asarray(weights, float)
    costs, last = np.full((len(penalties), n + 1), inf), np.zeros((len(penalties), n + 1), int)
    costs[:, 0] = 0
    for t in range(min_size, n + 1):
        w, centred = weights[:t, None][::-1], (y[:t] - y[t - 1])[::-1]
        rss = np.cumsum(w * centred**2, 0) - np.cumsum(w * centred, 0) ** 2 / np.cumsum(w, 0)
        options = (costs[:, :t] + rss.sum(axis=1)[::-1])[:, : t - min_size + 1]
        last[:, t], costs[:, t] = options.argmin(axis=1), options.min(axis=1) + penalties
    assert len(penalties), "a loop over no penalties would check nothing"
    for penalty, starts in zip(penalties, last, strict=True):
        edges = [n]
        while edges[-1]:
            edges.append(starts[edges[-1]])
        yield penalty, np.array(edges[::-1])


def pruned_partition(y, penalty):
    """The best fit of a long signal: FPOP as in the textbook. Compile it with numba.njit.

    The least cost is kept as a function of the last segment's level: a list of parabolas, each
    with its range of levels. Wherever it exceeds the minimum by a penalty, a new segment starts.
    """
    last = np.zeros(y.size + 1, np.int64)
    parabolas = [(-np.inf, np.inf, 0, 0.0, 0.0)]  # from, to, start, least cost, mean
    for t in range(1, y.size + 1):
        best = np.inf
        for i, (low, high, start, cost, mean) in enumerate(parabolas):
            cost += (y[t - 1] - mean) ** 2 * (t - 1 - start) / (t - start)
            parabolas[i] = low, high, start, cost, mean + (y[t - 1] - mean) / (t - start)
            if cost < best:
                best, last[t] = cost, start
        kept, covered = parabolas[:0], -np.inf
        for low, high, start, cost, mean in parabolas:
            radius = np.sqrt(max(best + penalty - cost, 0.0) / (t - start))
            low, high = max(low, mean - radius), min(high, mean + radius)
            if low < high:
                if covered < low:
                    kept.append((covered, low, t, penalty, 0.0))
                kept.append((low, high, start, cost - best, mean))
                covered = high
        kept.append((covered, np.inf, t, penalty, 0.0))
        parabolas = kept
    edges = [y.size]
    while edges[-1]:
        edges.append(last[edges[-1]])
    return np.array(edges[::-1])
