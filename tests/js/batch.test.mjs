import assert from "node:assert/strict";
import { test } from "node:test";

import { patched } from "../../assets/math/recipe.mjs";
import { questionOf, shareRecipe, shareSettings } from "../../assets/plateaus/batch/questions.mjs";
import { typedAmount } from "../../assets/plateaus/calibration/numbers.mjs";

function made() {
  const recipe = patched(null, { source: { kind: "upload", token: "", signal: null } });
  const pinned = { recipe: { ...recipe, spikes: [7], knee: 3 }, gamma: "5", proposal: {} };
  const files = [
    { token: "a", stem: "a", gamma: "2" },
    { token: "b", stem: "b", pinned },
  ];
  return { recipe, settings: {}, files, penalty: 9 };
}

test("settings reach every file, and edits only their own", () => {
  const batch = made();
  const settings = { trim_start: 3, seed: 0, edits: [{ kind: "omit" }], named_after: "a" };
  shareSettings(batch, batch.files[0], settings, { trim_start: null, seed: 0 });
  const [own, other] = batch.files.map((file) => questionOf(batch, file).settings);
  assert.equal(own.edits.length, 1);
  assert.deepEqual(other, { trim_start: 3, edits: [], named_after: "b", proposal: {} });
});

test("a changed recipe reaches every file, without what was decided for one", () => {
  const batch = made();
  const shown = questionOf(batch, batch.files[1]).recipe;
  assert.equal(shareRecipe(batch, shown, structuredClone(shown)), false);

  shareRecipe(batch, shown, { ...shown, minSize: 4 });
  const [first, second] = batch.files.map((file) => questionOf(batch, file));
  assert.deepEqual([first.gamma, second.gamma, first.penalty], ["2", null, 9]);
  assert.deepEqual(
    [second.recipe.minSize, second.recipe.spikes, second.recipe.knee],
    [4, true, null],
  );

  shareRecipe(batch, first.recipe, { ...first.recipe, transform: "log" });
  assert.deepEqual([batch.files[0].gamma, batch.penalty], [null, null]);
});

test("edits to plateaus wait while the batch is read as peaks", () => {
  const batch = made();
  const [plateaus, peaks] = ["plateaus", "peaks"].map((report) => ({ ...batch.recipe, report }));
  const edits = (batch.files[0].edits = [{ kind: "omit" }]);
  shareRecipe(batch, plateaus, peaks);
  assert.deepEqual(questionOf(batch, batch.files[0]).settings.edits, []);
  shareRecipe(batch, peaks, plateaus);
  assert.deepEqual(questionOf(batch, batch.files[0]).settings.edits, edits);
});

test("an amount that could be two numbers is refused", () => {
  assert.deepEqual(["153 000", "0,125", "1.5e3", " "].map(typedAmount), [
    153000,
    0.125,
    1500,
    null,
  ]);
  for (const text of ["153,000", "5 ppm", "-1", "1,2,3"]) assert.throws(() => typedAmount(text));
});
