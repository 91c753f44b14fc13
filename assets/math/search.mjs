/** How many of 0 … length − 1 pass `test`, which must hold for some first ones and no others. */
export function countWhile(length, test) {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** The index of the entry of ascending `values` that is nearest to `target`. */
export function nearestIndex(values, target) {
  const after = countWhile(values.length - 1, (i) => values[i] < target);
  return after > 0 && target - values[after - 1] <= values[after] - target ? after - 1 : after;
}
