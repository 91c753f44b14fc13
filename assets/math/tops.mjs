/** The local maxima of a fit, for labels that keep up with a drag. */

import { countWhile } from "./search.mjs";

/** For each segment above both its neighbours, the highest of `points` in it; the tallest first. */
export function tallestTops({ length, left, right, mean }, points) {
  const [values] = points.ys;
  const tops = [];
  for (let i = 1; i < length - 1; i++) {
    if (mean[i] <= Math.max(mean[i - 1], mean[i + 1])) continue;
    const top = { x: (left[i] + right[i]) / 2, y: -Infinity };
    let point = countWhile(points.x.length, (k) => points.x[k] < left[i]);
    for (; points.x[point] <= right[i]; point++) {
      if (values[point] > top.y) Object.assign(top, { x: points.x[point], y: values[point] });
    }
    tops.push({ x: top.x, y: Math.max(top.y, mean[i]) });
  }
  return tops.sort((one, other) => other.y - one.y);
}
