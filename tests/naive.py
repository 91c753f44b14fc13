"""Slow, obvious versions of what the core computes."""

from fractions import Fraction
from itertools import pairwise

import numpy as np


def exact_rss(y, weights, edges):
    """The residual sum of squares of the fit with these edges, as a fraction."""
    rss = Fraction(0)
    for start, stop in pairwise(edges):
        pairs = [(Fraction(y[i]), Fraction(weights[i])) for i in range(start, stop)]
        mean = sum(value * weight for value, weight in pairs) / sum(weight for _, weight in pairs)
        rss += sum(weight * (value - mean) ** 2 for value, weight in pairs)
    return rss


def exact_scale_space(y, weights=None):
    """Critical penalties, and each fit's segment count and RSS, in exact fractions.

    The least RSS for every count comes from dynamic programming; the fits are its convex hull.
    """
    n = len(y)
    weights = weights or [1] * n
    cost = {(s, t): exact_rss(y, weights, (s, t)) for t in range(n + 1) for s in range(t)}
    best = {t: cost[0, t] for t in range(1, n + 1)}
    least = {1: best[n]}
    for count in range(2, n + 1):
        best = {
            t: min(best[s] + cost[s, t] for s in range(count - 1, t)) for t in range(count, n + 1)
        }
        least[count] = best[n]

    penalties, counts = [], [1]
    while least[counts[-1]] > 0:
        now = counts[-1]
        gain, count = max(((least[now] - least[k]) / (k - now), k) for k in range(now + 1, n + 1))
        penalties.append(gain)
        counts.append(count)
    return penalties, counts, [least[count] for count in counts]


def optimal_partition(y, penalty, weights=None):
    """The edges of the best fit, by trying every last jump of every prefix."""
    y = np.asarray(y, float)
    weights = np.ones(y.size) if weights is None else np.asarray(weights, float)
    costs, last = np.zeros(y.size + 1), np.zeros(y.size + 1, int)
    for t in range(1, y.size + 1):
        w, centred = weights[:t][::-1], (y[:t] - y[t - 1])[::-1]
        rss = np.cumsum(w * centred**2) - np.cumsum(w * centred) ** 2 / np.cumsum(w)
        options = costs[:t] + penalty + rss[::-1]
        last[t] = options.argmin()
        costs[t] = options[last[t]]
    edges = [y.size]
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
