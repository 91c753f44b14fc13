"""The optimal fit for one penalty: optimal partitioning with functional pruning."""

import numpy as np

from .common import TIE, Floats, Ints, kernel


@kernel
def best_edges(steps: Floats, weights: Floats, penalty: float) -> Ints:
    n = steps.size
    L = np.zeros((n + 1, 8))
    L[0, 3], L[0, 4] = -np.inf, np.inf
    count = 1
    back = np.zeros(n + 1, np.int32)
    for t in range(n):
        least, best = np.inf, 0
        for i in range(count):
            m = L[i, 1] - steps[t]
            w = L[i, 2] + weights[t]
            L[i, 0] += m * m * L[i, 2] * weights[t] / w
            L[i, 1] = m * L[i, 2] / w
            L[i, 2] = w
            for f in range(3, 7):
                L[i, f] -= steps[t]
            if L[i, 0] < least - TIE * penalty:
                least, best = L[i, 0], i
        back[t + 1] = L[best, 7]
        r = np.sqrt(penalty / L[best, 2])
        hl, hh = L[best, 1] - r, L[best, 1] + r
        out = 0
        for i in range(count):
            L[i, 0] -= least
            if L[i, 0] >= penalty:
                continue
            r = np.sqrt((penalty - L[i, 0]) / L[i, 2])
            a, b = L[i, 1] - r, L[i, 1] + r
            if a <= hh and b >= hl:
                hl, hh = min(hl, a), max(hh, b)
            lo, hi = max(L[i, 3], a), min(L[i, 4], b)
            if lo > L[i, 5]:
                lo = max(lo, L[i, 6])
            if hi < L[i, 6]:
                hi = min(hi, L[i, 5])
            if lo > hi and i != best:
                continue
            for f in range(8):
                L[out, f] = L[i, f]
            L[out, 3], L[out, 4] = lo, hi
            out += 1
        L[out, 0], L[out, 1], L[out, 2], L[out, 3], L[out, 4] = penalty, 0.0, 0.0, -np.inf, np.inf
        L[out, 5], L[out, 6], L[out, 7] = hl, hh, t + 1
        count = out + 1
    edges = [n]
    while edges[-1] > 0:
        edges.append(back[edges[-1]])
    return np.array(edges[::-1], np.int32)
