import assert from "node:assert/strict";
import test from "node:test";

import { carriedOver, holdsWorkOf } from "../../assets/plateaus/batch/earlier-work.mjs";

const edit = { kind: "omit", start: 1, stop: 2 };
const before = {
  settings: { ratio_to: "Si29" },
  plan: { labels: [{ pattern: "a*" }, { file: "a.csv", at: 3 }], internal_value: null },
  files: [{ token: "old", name: "a.csv", digest: "1", edits: [edit], gamma: "1e-7" }],
};

test("work follows a file into a larger folder", () => {
  const files = ["b", "a"].map((one, i) => ({
    token: one,
    name: `raw/${one}.csv`,
    digest: `${i}`,
  }));
  const after = carriedOver(before, files);
  assert.deepEqual(after.files, [files[0], { ...before.files[0], ...files[1] }]);
  assert.deepEqual(after.plan.labels, [{ pattern: "a*" }, { file: "raw/a.csv", at: 3 }]);
});

test("a saved batch holds the work that it was saved with, however that is spelled", () => {
  const saved = structuredClone(before);
  Object.assign(saved.files[0], { edits: [{ ...edit, value: "" }], gamma: "1e-07" });
  saved.settings.join = true;
  assert.ok(holdsWorkOf(saved, before));
  const later = structuredClone(before);
  later.files[0].edits.push(edit);
  assert.ok(!holdsWorkOf(saved, later));
  assert.ok(!holdsWorkOf(saved, { ...before, settings: { ratio_to: "Ca43" } }));
});
