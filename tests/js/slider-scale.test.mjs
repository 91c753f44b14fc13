import assert from "node:assert/strict";
import { test } from "node:test";

import { marksOf, SliderScale } from "../../assets/math/slider-scale.mjs";

/** Eleven coarse fits, a long life for the twelfth, and then 70,000 fits of noise. */
function noisySteps(scale = 1) {
  const coarse = Array.from({ length: 11 }, (_, k) => 10 / (k + 1));
  const fine = Array.from({ length: 70_000 }, (_, k) => 1e-3 * (1 - k / 70_000) ** 3);
  const gammas = Float64Array.from([...coarse, ...fine], (gamma) => gamma * scale);
  return {
    gammas,
    counts: Int32Array.from({ length: gammas.length + 1 }, (_, k) => k + 1),
    floor: 0,
  };
}

const WARPS = {
  whole: new SliderScale(noisySteps(), 100_000),
  tiny: new SliderScale(noisySteps(1e-28), 100_000),
  partial: new SliderScale({ gammas: [4, 2], counts: [1, 2, 4], floor: 1 }, 5_000_000),
  "only the mean": new SliderScale({ gammas: [], counts: [1], floor: 3 }, 1000),
  constant: new SliderScale({ gammas: [], counts: [1], floor: 0 }, 10),
};

for (const [name, sliderScale] of Object.entries(WARPS)) {
  test(`${name}: γ falls strictly from ∞ to 0, and positions invert it`, () => {
    assert.deepEqual([sliderScale.gammaAt(0), sliderScale.gammaAt(1)], [Infinity, 0]);
    for (let i = 1; i <= 1000; i++) {
      assert.ok(sliderScale.gammaAt(i / 1000) < sliderScale.gammaAt((i - 1) / 1000));
      assert.ok(Math.abs(sliderScale.positionOf(sliderScale.gammaAt(i / 1000)) - i / 1000) < 1e-9);
    }
  });

  test(`${name}: labels keep their distance`, () => {
    const positions = sliderScale.ticks(0.1).map(({ position }) => position);
    positions.slice(1).forEach((position, i) => assert.ok(position - positions[i] >= 0.1));
  });
}

test("a dozen coarse fits get more of the track than 70,000 fine ones, in any units", () => {
  assert.ok(WARPS.whole.positionOf(1e-3) > 0.5);
  assert.ok(Math.abs(WARPS.whole.positionOf(1e-3) - WARPS.tiny.positionOf(1e-31)) < 1e-9);
});

test("rules that agree share a mark, and no two marks share a name", () => {
  const found = [
    ["Long-lived", 3],
    ["Long-lived", 2],
    ["Noise level", 3],
    ["Residual test", 9],
  ];
  const marks = marksOf(found.map(([name, segments]) => ({ name, segments, reason: "why" })));
  assert.deepEqual(
    marks.map(({ name }) => name),
    ["Long-lived", "Long-lived, coarser", "Residual test"],
  );
  assert.deepEqual(marks[0].reasons, ["Long-lived: why", "Noise level: why"]);
});
