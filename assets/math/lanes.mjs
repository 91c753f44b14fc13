/** The channels of a joint fit, which are stacked on one axis in lanes of height 1. */

import { clamp } from "./search.mjs";
import { toRaw } from "./transform.mjs";

// As in jplse_core/preparation/joint.py.
const MOVED_SDS = 4;

/** An array for each lane: `first`, and the others, which come one after another in `rest`. */
export function lanesOf(first = [], rest = new Float64Array()) {
  const { length } = first;
  const slice = (_, lane) => rest.subarray(lane * length, (lane + 1) * length);
  return [first, ...Array.from({ length: length && rest.length / length }, slice)];
}

export const laneAt = ({ length }, height) => clamp(length - 1 - Math.floor(height), 0, length - 1);

export const rawInLane = ({ transform, gain, offset }, height) =>
  toRaw(transform, (height - offset) / gain);

/** The names of the channels that the jump into segment `index` moves, the clearest first. */
export function movers(lanes, { start, stop, means }, index) {
  const [before, after] = [index - 1, index].map((i) => stop[i] - start[i]);
  const error = Math.sqrt(1 / before + 1 / after);
  const size = ({ noise }, i) => Math.abs(means[i][index] - means[i][index - 1]) / noise / error;
  return lanes
    .map((lane, i) => ({ name: lane.name, size: size(lane, i) }))
    .filter((lane) => lane.size > MOVED_SDS)
    .sort((one, other) => other.size - one.size)
    .map(({ name }) => name);
}
