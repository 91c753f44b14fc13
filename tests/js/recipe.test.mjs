import assert from "node:assert/strict";
import { test } from "node:test";

import {
  exampleSource,
  fromQuery,
  patched,
  sameScale,
  toQuery,
} from "../../assets/math/recipe.mjs";

const blocks = patched(null, { source: exampleSource({ example: "blocks", seed: 3 }) });
const file = patched(blocks, { source: { kind: "upload", token: "ab", signal: "Ca44" } });

test("a link gives back its recipe and γ", () => {
  const nile = patched(null, { source: { kind: "dataset", name: "nile", signal: "a & b" } });
  const reread = { ...nile.source, options: { skip_rows: 9, decimal: "," } };
  const tuned = { ...nile, source: reread, weighting: "spacing", joint: ["a", "b"] };
  for (const recipe of [blocks, { ...blocks, transform: "sqrt" }, nile, tuned]) {
    for (const gamma of [0, 1.5e-9, 2e21, Infinity]) {
      for (const viewport of [null, [-1.5e-7, 2e21]]) {
        const shown = { recipe, gamma, viewport };
        assert.deepEqual(fromQuery(toQuery(shown)), shown);
      }
    }
  }
});

test("an upload's token never enters a link", () => {
  assert.equal(toQuery({ recipe: file, gamma: 1 }), "");
});

test("a link with a bad γ opens on the suggestion, and a foreign one asks for nothing", () => {
  assert.equal(fromQuery("?example=ramp&gamma=-1").gamma, undefined);
  assert.equal(fromQuery("?utm_source=mail"), null);
});

test("another channel keeps the file's settings, and another file does not", () => {
  const tuned = { ...file, transform: "sqrt", reference: file.source };
  assert.equal(patched(tuned, { source: { ...file.source, signal: "Sr88" } }).transform, "sqrt");
  const next = patched(tuned, { source: { kind: "upload", token: "cd" } });
  assert.deepEqual([next.transform, next.reference], ["auto", null]);
});

test("γ outlasts new noise but not a new signal", () => {
  assert.ok(sameScale(blocks, patched(blocks, { source: exampleSource({ seed: 4 }) })));
  assert.ok(!sameScale(blocks, patched(blocks, { source: exampleSource({ example: "ramp" }) })));
});

test("reading a file in another way drops its reference and its γ", () => {
  const compared = { ...file, reference: { ...file.source, signal: "Sr88" } };
  const reread = patched(compared, { source: { ...file.source, options: { decimal: "," } } });
  assert.equal(reread.reference, null);
  assert.ok(!sameScale(compared, reread));
});
