import { formatNumber } from "./format.mjs";
import { clamp, countWhile } from "./search.mjs";

// Lengths on the track, before it is scaled to 1.
const MEAN_LENGTH = 0.45;
const DATA_LENGTH = 0.25;
const UNSEEN_LENGTH = 1;
const LIFETIME_WEIGHT = 0.6;
const LONGEST_LIFETIME = 5;
const FEW_SEGMENTS = 60;

/** Grows like log(segments) at first, and ever more slowly. */
const rank = (segments) => (1 - segments ** -0.15) / 0.15;

/**
 * The slider's scale: γ from ∞ at position 0 to 0 at position 1, strictly monotone.
 *
 * A fit gets room for the segments that it adds and, if it has few, for the range of log γ over
 * which it lives. So the coarse fits are easy to hit, and thousands of fine ones share one end.
 */
export class SliderScale {
  constructor({ gammas, counts, floor }, points) {
    const knots = Array.from(gammas);
    if (floor > 0 && floor < (knots.at(-1) ?? Infinity)) knots.push(floor);
    if (!knots.length) knots.push(1);
    const lengths = [MEAN_LENGTH];
    for (let k = 1; k < knots.length; k++) {
      const lifetime = Math.min(Math.log(knots[k - 1] / knots[k]), LONGEST_LIFETIME);
      const room = (LIFETIME_WEIGHT * lifetime) / (1 + (counts[k] / FEW_SEGMENTS) ** 2);
      lengths.push(lengths[k - 1] + room + rank(counts[k]) - rank(counts[k - 1]));
    }
    const unseen = floor > 0 ? points / counts.at(-1) : 1;
    const tail =
      (floor > 0 ? UNSEEN_LENGTH : DATA_LENGTH) +
      rank(counts.at(-1) * unseen) -
      rank(counts.at(-1));
    const total = lengths.at(-1) + tail;
    this.knots = knots;
    this.positions = lengths.map((length) => length / total);
    this.tailPower = Math.max(2, Math.log(unseen) - 1);
  }

  positionOf(gamma) {
    const { knots, positions } = this;
    const k = countWhile(knots.length, (i) => knots[i] > gamma);
    if (k === 0) return positions[0] * Math.sqrt(knots[0] / gamma);
    if (k === knots.length) {
      return 1 - (1 - positions[k - 1]) * (gamma / knots[k - 1]) ** (1 / this.tailPower);
    }
    const share = Math.log(knots[k - 1] / gamma) / Math.log(knots[k - 1] / knots[k]);
    return positions[k - 1] + share * (positions[k] - positions[k - 1]);
  }

  gammaAt(position) {
    const { knots, positions } = this;
    const at = clamp(position, 0, 1);
    const k = countWhile(knots.length, (i) => positions[i] < at);
    if (k === 0) return knots[0] * (positions[0] / at) ** 2;
    if (k === knots.length) {
      return knots[k - 1] * ((1 - at) / (1 - positions[k - 1])) ** this.tailPower;
    }
    const share = (at - positions[k - 1]) / (positions[k] - positions[k - 1]);
    return knots[k - 1] * (knots[k] / knots[k - 1]) ** share;
  }

  /** Like `gammaAt`, but rounded as a person would type it. */
  roundGammaAt(position) {
    return Number(this.gammaAt(position).toPrecision(3));
  }

  /** Labelled positions for ∞, 0 and as many powers of ten as stay `spacing` apart. */
  ticks(spacing) {
    const ticks = [{ position: 0, label: "∞" }];
    const [top, bottom] = [this.knots[0], this.knots.at(-1)].map(Math.log10);
    for (let power = Math.ceil(top); power >= bottom - 1; power--) {
      const gamma = Number(`1e${power}`);
      const position = this.positionOf(gamma);
      const clear = position - ticks.at(-1).position >= spacing && 1 - position >= spacing;
      if (clear) ticks.push({ position, label: power > 3 ? `1e${power}` : formatNumber(gamma) });
    }
    return [...ticks, { position: 1, label: "0" }];
  }
}

/**
 * A mark for each suggested fit, named after the first rule that found it. A rule may find two
 * fits, and the second's name then says on which side of the first it lies.
 * @param {import("./payloads.mjs").Suggestion[]} suggestions
 */
export function marksOf(suggestions) {
  const marks = new Map();
  for (const { name, reason, segments, gamma } of suggestions) {
    const namesake = [...marks.values()].find((mark) => mark.name === name);
    const side = namesake && (segments < namesake.segments ? ", coarser" : ", finer");
    if (!marks.has(segments))
      marks.set(segments, { name: name + (side ?? ""), segments, gamma, reasons: [] });
    marks.get(segments).reasons.push(`${name}: ${reason}`);
  }
  return [...marks.values()];
}
