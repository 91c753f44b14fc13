import { lanesOf } from "./lanes.mjs";
import { countWhile } from "./search.mjs";

// As in jplse_core: a γ that misses a critical value only by rounding counts as equal to it.
const NUDGE = 1 + 2 ** -38;

/**
 * A scale space as tiles, sorted by position.
 *
 * Fit k is the one for gammas[k] ≤ γ < gammas[k − 1]. Tile i is the segment from edge first[i]
 * to edge last[i], in the fits birth[i] ≤ k < death[i]. Nothing is known below γ = floor.
 */
export class Tiling {
  #last = null;

  /** @param {import("./payloads.mjs").Frame} frame */
  constructor({ floor, gammas, counts, edge, edgeX, first, last, birth, death, mean, lanes_mean }) {
    Object.assign(this, { floor, gammas, counts, edge, edgeX, first, last, birth, death, mean });
    this.means = lanesOf(mean, lanes_mean);
    this.finest = gammas.length;
  }

  holds(gamma) {
    return gamma * NUDGE >= this.floor;
  }

  indexAt(gamma) {
    return countWhile(this.gammas.length, (k) => this.gammas[k] > gamma * NUDGE);
  }

  /** The ends [low, high) of the range of γ that gives the fit `index`. */
  span(index) {
    return [this.gammas[index] ?? this.floor, this.gammas[index - 1] ?? Infinity];
  }

  /** A γ of few digits well inside the span of a fit: ∞ for the mean and 0 for the data. */
  typicalGamma(index) {
    const [low, high] = this.span(index);
    if (high === Infinity) return Infinity;
    const between = (share) => low ** (1 - share) * high ** share;
    for (let digits = 2; digits <= 17; digits++) {
      const gamma = Number(between(0.5).toPrecision(digits));
      const central = gamma >= between(0.35) && gamma <= between(0.65);
      if (central && this.indexAt(gamma) === index) return gamma;
    }
    return low;
  }

  /** The fits with `segments` segments, or else with the nearest counts below and above. */
  indicesNear(segments) {
    const above = countWhile(this.counts.length, (k) => this.counts[k] < segments);
    if (this.counts[above] === segments) return [above];
    return [above - 1, above].filter((k) => k >= 0 && k <= this.finest);
  }

  /** The segments of one fit, from left to right. */
  fit(index) {
    if (this.#last?.index === index) return this.#last;
    const { birth, death, first, last, edge, edgeX } = this;
    const most = Math.min(this.counts[index], edge.length - 1); // a viewport holds only some
    const [start, stop] = [new Int32Array(most), new Int32Array(most)];
    const [left, right, ...means] = [0, 0, ...this.means].map(() => new Float64Array(most));
    let length = 0;
    for (let i = 0; i < birth.length; i++) {
      if (birth[i] > index || death[i] <= index) continue;
      start[length] = edge[first[i]];
      stop[length] = edge[last[i]];
      left[length] = edgeX[first[i]];
      right[length] = edgeX[last[i]];
      for (let lane = 0; lane < means.length; lane++) means[lane][length] = this.means[lane][i];
      length++;
    }
    this.#last = {
      index,
      segments: this.counts[index],
      length,
      start,
      stop,
      left,
      right,
      mean: means[0],
      means,
    };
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
