import assert from "node:assert/strict";
import { test } from "node:test";

import { stepBars, tileAtPixels } from "../../assets/math/raster.mjs";
import { segmentAt, Tiling } from "../../assets/math/tiling.mjs";

// The signal (0, 2, 3, 5), whose jump at 2 leaves and returns.
const NOT_NESTED = {
  floor: 0,
  gammas: [9, 3.5, 0.5],
  counts: [1, 2, 3, 4],
  edge: [0, 1, 2, 3, 4],
  edgeX: [0, 1, 2, 3, 4],
  first: [0, 0, 0, 1, 1, 2, 2, 3],
  last: [4, 2, 1, 3, 2, 4, 3, 4],
  birth: [0, 1, 2, 2, 3, 1, 3, 2],
  death: [1, 2, 4, 3, 4, 2, 4, 4],
  mean: [2.5, 1, 0, 2.5, 2, 4, 3, 5],
};

test("each row of the map is the fit at its γ, and rows below the floor stay empty", () => {
  const tiling = new Tiling({ ...NOT_NESTED, floor: 0.2 });
  const gammas = [20, 9, 5, 1, 0.3, 0.1];
  const owners = tileAtPixels(tiling, gammas, 8, (x) => 2 * x);
  gammas.forEach((gamma, row) => {
    const fit = tiling.fit(tiling.indexAt(gamma));
    for (let column = 0; column < 8; column++) {
      const expected = gamma < 0.2 ? undefined : fit.mean[segmentAt(fit, (column + 0.5) / 2)];
      assert.equal(tiling.mean[owners[8 * row + column]], expected);
    }
  });
});

test("a count that no γ gives has its neighbours", () => {
  const tiling = new Tiling({ gammas: [2], counts: [1, 3], floor: 0 });
  assert.deepEqual(
    [1, 2, 3, 9].map((count) => tiling.indicesNear(count)),
    [[0], [0, 1], [1], [1]],
  );
});

test("segments within one pixel become one bar that keeps their extremes", () => {
  const fit = {
    length: 5,
    left: [0, 10, 10.1, 10.2, 10.3],
    right: [10, 10.1, 10.2, 10.3, 20],
    mean: [5, 9, 1, 6, 4],
  };
  const bars = [];
  stepBars(fit, [0, 5], { toColumn: Math.round, toRow: (y) => 10 - y, thickness: 1 }, (...bar) =>
    bars.push(bar),
  );
  assert.deepEqual(bars, [
    [0, 5, 11, 1],
    [10, 1, 1, 9],
    [10, 6, 11, 1],
  ]);
});
