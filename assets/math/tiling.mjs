import { countWhile } from "./search.mjs";

// As in jplse_core: a γ that misses a critical value only by rounding counts as equal to it.
const NUDGE = 1 + 2 ** -38;

/**
 * A scale space as tiles, sorted by position.
 *
 * Level k is the fit for gammas[k] ≤ γ < gammas[k − 1]. Tile i is the segment from edge first[i]
 * to edge last[i], in levels birth[i] ≤ k < death[i]. Nothing is known below γ = floor.
 */
export class Tiling {
  #last = null;

  constructor({ floor, gammas, counts, edge, edgeX, first, last, birth, death, mean }) {
    Object.assign(this, { floor, gammas, counts, edge, edgeX, first, last, birth, death, mean });
    this.finest = gammas.length;
  }

  holds(gamma) {
    return gamma * NUDGE >= this.floor;
  }

  levelAt(gamma) {
    return countWhile(this.gammas.length, (k) => this.gammas[k] > gamma * NUDGE);
  }

  /** The ends [low, high) of the range of γ that gives `level`. */
  span(level) {
    return [this.gammas[level] ?? this.floor, this.gammas[level - 1] ?? Infinity];
  }

  /** A γ of few digits well inside a level: ∞ for the mean and 0 for the data. */
  typicalGamma(level) {
    const [low, high] = this.span(level);
    if (high === Infinity) return Infinity;
    const between = (share) => low ** (1 - share) * high ** share;
    for (let digits = 2; digits <= 17; digits++) {
      const gamma = Number(between(0.5).toPrecision(digits));
      const central = gamma >= between(0.35) && gamma <= between(0.65);
      if (central && this.levelAt(gamma) === level) return gamma;
    }
    return low;
  }

  /** The levels with `segments` segments, or else with the nearest counts below and above. */
  levelsNear(segments) {
    const above = countWhile(this.counts.length, (k) => this.counts[k] < segments);
    if (this.counts[above] === segments) return [above];
    return [above - 1, above].filter((k) => k >= 0 && k <= this.finest);
  }

  /** The segments of one level, from left to right. */
  fit(level) {
    if (this.#last?.level === level) return this.#last;
    const { birth, death, first, last, edge, edgeX } = this;
    const most = Math.min(this.counts[level], edge.length - 1); // a window holds only some
    const [start, stop] = [new Int32Array(most), new Int32Array(most)];
    const [left, right, mean] = [0, 0, 0].map(() => new Float64Array(most));
    let length = 0;
    for (let i = 0; i < birth.length; i++) {
      if (birth[i] > level || death[i] <= level) continue;
      start[length] = edge[first[i]];
      stop[length] = edge[last[i]];
      left[length] = edgeX[first[i]];
      right[length] = edgeX[last[i]];
      mean[length++] = this.mean[i];
    }
    this.#last = { level, segments: this.counts[level], length, start, stop, left, right, mean };
    return this.#last;
  }
}

/** The index of the segment of `fit` that covers `x`, or −1. */
export function segmentAt(fit, x) {
  const index = countWhile(fit.length, (i) => fit.right[i] <= x);
  return index < fit.length && fit.left[index] <= x ? index : -1;
}

/** The indices [from, to) of the segments of `fit` that reach into a range of x. */
export function segmentsIn(fit, [low, high]) {
  const from = countWhile(fit.length, (i) => fit.right[i] < low);
  return [Math.max(from - 1, 0), countWhile(fit.length, (i) => fit.left[i] <= high)];
}
