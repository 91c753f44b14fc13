"""Slow, obvious versions of what the core computes."""

from fractions import Fraction
from itertools import pairwise
from math import inf

import numpy as np


def exact_rss(y, weights, edges):
    """The residual sum of squares of the fit with these edges, as a fraction."""
    rss = Fraction(0)
    for channel in np.reshape(y, (len(y), -1)).T.tolist():
        for start, stop in pairwise(edges):
            pairs = [(Fraction(channel[i]), Fraction(weights[i])) for i in range(start, stop)]
            mean = sum(value * w for value, w in pairs) / sum(w for _, w in pairs)
            rss += sum(w * (value - mean) ** 2 for value, w in pairs)
    return rss


def exact_scale_space(y, weights=None, min_size=1):
    """Critical penalties, and each fit's segment count and RSS, in exact fractions.

    The least RSS for every count comes from dynamic programming; the fits are its convex hull.
    """
    n = len(y)
    weights = weights or [1] * n
    spans = [(s, t) for t in range(n + 1) for s in range(t - min_size + 1)]
    cost = {span: exact_rss(y, weights, span) for span in spans}
    best, least = {0: 0}, {}
    for count in range(1, n // min_size + 1):
        best = {
            t: min(best[s] + cost.get((s, t), inf) for s in best if s < t)
            for t in range(count * min_size, n + 1)
        }
        least[count] = best[n]

    penalties, counts = [], [1]
    while least[now := counts[-1]] > min(least.values()):
        gain, count = max(((least[now] - least[k]) / (k - now), k) for k in least if k > now)
        penalties.append(gain)
        counts.append(count)
    return penalties, counts, [least[count] for count in counts]


def optimal_partition(y, penalty, weights=None, min_size=1):
    """The edges of the best fit, by trying every last jump of every prefix."""
    n, y = len(y), np.reshape(y, (len(y), -1)).astype(float)
    weights = np.ones(n) if weights is None else np.asarray(weights, float)
    costs, last = np.r_[0, np.full(n, inf)], np.zeros(n + 1, int)
    for t in range(min_size, n + 1):
        w, centred = weights[:t, None][::-1], (y[:t] - y[t - 1])[::-1]
        rss = np.cumsum(w * centred**2, 0) - np.cumsum(w * centred, 0) ** 2 / np.cumsum(w, 0)
        options = (costs[:t] + penalty + rss.sum(axis=1)[::-1])[: t - min_size + 1]
        last[t] = options.argmin()
        costs[t] = options[last[t]]
    edges = [n]
    while edges[-1]:
        edges.append(last[edges[-1]])
    return np.array(edges[::-1])


def pruned_partition(y, penalty):
    """`optimal_partition` for long signals: FPOP as in the textbook. Compile it with numba.njit.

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
