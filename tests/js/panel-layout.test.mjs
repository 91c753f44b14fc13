import assert from "node:assert/strict";
import { test } from "node:test";

import { arrange, legendNames } from "../../assets/learn/panel-layout.mjs";

const widthOf = (text) => 0.6 * text.length;
const axis = { range: [0, 100], title: { text: "x" } };
const panel = (...names) => ({
  title: "A",
  indent: 0,
  x: axis,
  y: axis,
  traces: names.map((name) => ({ name })),
});
const rows = [
  { panels: [panel("Data", "", "Fit")], height: 1, narrow: 1 },
  { panels: [panel("Fit"), panel(), panel("Target"), panel()], height: 2, narrow: 2 },
];

function assertApart({ frames, height }, width) {
  for (const [i, a] of frames.entries()) {
    assert.ok(a.width > 0 && a.left >= 0 && a.left + a.width <= width);
    assert.ok(a.height > 0 && a.top >= 0 && a.top + a.height <= height);
    for (const b of frames.slice(i + 1)) {
      assert.ok(a.left + a.width < b.left || a.top + a.height < b.top);
    }
  }
}

test("rows share a given height by their weights", () => {
  const arranged = arrange(rows, { width: 800, height: 400, em: 16, widthOf });
  assertApart(arranged, 800);
  assert.equal(arranged.height, 400);
  assert.equal(arranged.frames[1].height, 2 * arranged.frames[0].height);
  assert.equal(new Set(arranged.frames.map(({ top }) => top)).size, 2);
});

test("with no height given, rows wrap", () => {
  const arranged = arrange(rows, { width: 340, height: null, em: 14, widthOf });
  assertApart(arranged, 340);
  assert.equal(new Set(arranged.frames.map(({ top }) => top)).size, 3);
});

test("the legend names each trace once", () => {
  assert.deepEqual(legendNames(rows), ["Data", "Fit", "Target"]);
});

test("a wider font gets more room for its labels", () => {
  const frameIn = (widthOf) =>
    arrange(rows, { width: 800, height: 400, em: 16, widthOf }).frames[0];
  const [narrow, wide] = [frameIn(widthOf), frameIn((text) => text.length)];
  assert.ok(wide.left >= 16 * "100".length && wide.left > narrow.left);
  assert.ok(wide.left + wide.width + (16 * "100".length) / 2 <= 800);
});
