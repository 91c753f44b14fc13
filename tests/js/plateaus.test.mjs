import assert from "node:assert/strict";
import { test } from "node:test";

import { begun, changed, redone, undone } from "../../assets/plateaus/history.mjs";
import {
  digitsFor,
  grouped,
  labelPose,
  namesIn,
  plateauAt,
  plateausOf,
  withError,
} from "../../assets/plateaus/rows.mjs";

test("undo and redo walk the changes, and a new change ends the way forward", () => {
  const twice = changed(changed(begun({ trim: 0 }), { trim: 1 }), { trim: 2 });
  assert.equal(changed(twice, { trim: 2 }), twice);
  assert.deepEqual(undone(undone(undone(twice))).settings, { trim: 0 });
  assert.deepEqual(redone(undone(twice)), twice);
  assert.deepEqual(redone(changed(undone(twice), { trim: 7 })).settings, { trim: 7 });
});

test("each plateau gets its own rows, and the fitted channel's numbers", () => {
  const places = { left: [0, 5], right: [5, 9] };
  const table = { channel: ["a", "b", "a", "b"], mean: [1, 2, 3, 4] };
  const plateaus = plateausOf({ places, table, channels: ["a", "b"] }, "b");
  assert.equal(plateauAt(plateaus, 6).mean, 4);
  assert.deepEqual(
    plateauAt(plateaus, 1).rows.map(({ mean }) => mean),
    [1, 2],
  );
  assert.equal(plateauAt(plateaus, null), undefined);
});

test("names come as a column or a row, and a gap keeps its place", () => {
  assert.deepEqual(namesIn("a \r\n\r\nc\r\n"), ["a", "", "c"]);
  assert.deepEqual(namesIn("a\tb\n"), ["a", "b"]);
  assert.deepEqual(namesIn(" \n"), []);
});

test("a value is given to the place of its error's second digit", () => {
  assert.equal(withError(507.123, 6.08), "507.1 ± 6.1");
  assert.equal(withError(-0.06731, 0.00994), "−0.0673 ± 0.0099");
  assert.equal(withError(2.3456e-12, 1.2e-14), "(2.346 ± 0.012)e−12");
  assert.equal(withError(803644, 83616), "804,000 ± 84,000");
  assert.equal(withError(-3, 150), "0 ± 150");
  assert.equal(withError(null, null), "");
});

test("a large offset does not hide the digits that matter", () => {
  assert.equal(grouped(1162345, digitsFor(1162345, 95100)), "1,162,000");
  assert.equal(grouped(100000000.26, digitsFor(100000000.26, 0.3)), "100,000,000.3");
});

test("a name turns upright, then goes, as its band narrows", () => {
  assert.deepEqual(
    [80, 20, 5].map((width) => labelPose("Sample 1", width)),
    ["flat", "upright", null],
  );
});
