/** Cuts points down to a viewport, as components/api/reduce.py does where there is a server. */

import { lanesOf } from "./lanes.mjs";
import { countWhile } from "./search.mjs";

const MAX_POINTS = 5000;
const [COLUMNS, FEWEST_COLUMNS] = [1400, 100];

/**
 * The points from `low` to `high` and one more each side; if too many, the extremes of each column.
 * @param {import("./payloads.mjs").Frame} frame With every point
 * @returns {import("./payloads.mjs").Frame}
 */
export function pointsOver({ x, y, lanes_y, row }, [low, high]) {
  const start = Math.max(countWhile(x.length, (i) => x[i] < low) - 1, 0);
  const stop = Math.min(countWhile(x.length, (i) => x[i] <= high) + 1, x.length);
  const lanes = lanesOf(y, lanes_y);
  const kept =
    stop - start > MAX_POINTS
      ? extremes(x, lanes, start, stop)
      : Array.from({ length: stop - start }, (_, i) => start + i);
  const pick = (array) => kept.map((i) => array[i]);
  const [first, ...others] = lanes.map(pick);
  return {
    ...{ start, stop, x: Float64Array.from(pick(x)), row: Int32Array.from(pick(row)) },
    ...{ y: Float64Array.from(first), lanes_y: Float64Array.from(others.flat()) },
  };
}

function extremes(x, lanes, start, stop) {
  const kept = new Set([start, stop - 1]);
  const columns = Math.max(Math.floor(COLUMNS / lanes.length), FEWEST_COLUMNS);
  const width = (x[stop - 2] - x[start + 1]) / columns;
  for (let column = 1, from = start + 1; column <= columns; column++) {
    const edge = x[start + 1] + column * width;
    const to = column < columns ? countWhile(stop - 1, (i) => x[i] < edge) : stop - 1;
    for (const y of to > from ? lanes : []) {
      let [lowest, highest] = [from, from];
      for (let i = from; i < to; i++) {
        if (y[i] < y[lowest]) lowest = i;
        if (y[i] > y[highest]) highest = i;
      }
      kept.add(lowest).add(highest);
    }
    from = Math.max(from, to);
  }
  return [...kept].sort((one, other) => one - other);
}
