// Reads a frame and a list of γ, and prints the fits that the browser would draw.
// tests/api/test_javascript.py compares them with Python's.

import { readFileSync } from "node:fs";

import { distances } from "../../assets/math/distances.mjs";
import { encodeDrawing } from "../../assets/math/drawing.mjs";
import { unpack } from "../../assets/math/frames.mjs";
import { Tiling } from "../../assets/math/tiling.mjs";
import { toFitted, toRaw } from "../../assets/math/transform.mjs";

const tilingIn = (base64) =>
  new Tiling(unpack(new Uint8Array(Buffer.from(base64, "base64")).buffer)[0]);

function listed(fit) {
  const names = ["start", "stop", "left", "right", "mean"];
  return Object.fromEntries(names.map((name) => [name, [...fit[name].subarray(0, fit.length)]]));
}

const TASKS = {
  fits({ frame, gammas }) {
    const tiling = tilingIn(frame);
    return gammas
      .map(Number)
      .map((g) => (tiling.holds(g) ? listed(tiling.fit(tiling.indexAt(g))) : null));
  },
  typicalGammas({ frame }) {
    const tiling = tilingIn(frame);
    return Array.from(tiling.counts, (_, level) => String(tiling.typicalGamma(level)));
  },
  distances({ frames, gammas, n }) {
    const tilings = frames.map(tilingIn);
    return gammas.map((g) => distances(...tilings.map((t) => t.fit(t.indexAt(g))), n));
  },
  transform: ({ transform, raw }) =>
    raw.map((value) => [toFitted(transform, value), toRaw(transform, toFitted(transform, value))]),
  drawing: ({ heights }) => encodeDrawing(heights),
};

const calls = JSON.parse(readFileSync(0, "utf8"));
console.log(JSON.stringify(calls.map((call) => TASKS[call.task](call))));
