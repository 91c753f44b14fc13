/** The distances of jplse_core/theory/distances.py that are quick enough to follow a drag. */

// Two means of the same points, summed in another order, differ by less than this share of the
// largest level.
const ROUNDING = 2 ** -44;

/** L², sup and Hausdorff distances between two whole fits of n points, each embedded in [0, 1]. */
export function distances(f, g, n) {
  let [squares, sup, position, size] = [0, 0, 0, 0];
  for (let i = 0; i < g.length; i++) size = Math.max(size, Math.abs(g.mean[i]));
  for (let i = 0, j = 0; i < f.length && j < g.length;) {
    const end = Math.min(f.stop[i], g.stop[j]);
    const difference = Math.abs(f.mean[i] - g.mean[j]);
    const gap = difference > ROUNDING * size ? difference : 0;
    squares += gap * gap * (end - position);
    if (gap > sup) sup = gap;
    position = end;
    if (f.stop[i] === end) i++;
    if (g.stop[j] === end) j++;
  }
  return { l2: Math.sqrt(squares / n), sup, hausdorff: hausdorff(f, g, n) };
}

/** As in the paper, it is 1 if only one fit has jumps, and 0 if neither has. */
function hausdorff(f, g, n) {
  if (f.length === 1 || g.length === 1) return Number(f.length !== g.length);
  return Math.max(farthestJump(f, g), farthestJump(g, f)) / n;
}

function farthestJump(from, to) {
  let farthest = 0;
  for (let i = 1, j = 1; i < from.length; i++) {
    const jump = from.start[i];
    while (j + 1 < to.length && to.start[j + 1] - jump < jump - to.start[j]) j++;
    farthest = Math.max(farthest, Math.abs(to.start[j] - jump));
  }
  return farthest;
}
