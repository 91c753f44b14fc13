/** Between a batch and the question about one of its files. No DOM here. */

import { sameScale } from "../../math/recipe.mjs";

// What the server decided for one file, or the analyst did to it, is no setting for all.
const OWN_SETTINGS = { edits: [], proposal: null, named_after: "" };

const differ = (one, other) => JSON.stringify(one) !== JSON.stringify(other);

/**
 * @param {import("./payloads.mjs").Batch} batch
 * @param {import("./payloads.mjs").BatchFile} file
 */
export function questionOf(batch, { token, name, stem, stamp, edits = [], gamma, pinned }) {
  const recipe = pinned?.recipe ?? batch.recipe;
  const own = { edits, named_after: stem, proposal: pinned?.proposal ?? null };
  return {
    ...{ name, stamp, penalty: batch.penalty, sha256: pinned?.sha256 },
    recipe: { ...recipe, source: { ...recipe.source, token } },
    gamma: gamma ?? pinned?.gamma ?? null,
    settings: { ...batch.settings, ...own },
  };
}

/** Take the settings that the open file now has. Only those that differ from `defaults` are kept. */
export function shareSettings(batch, file, settings, defaults) {
  const isShared = ([key, value]) =>
    !(key in OWN_SETTINGS) && (key in batch.settings || differ(value, defaults[key]));
  batch.settings = Object.fromEntries(Object.entries(settings).filter(isShared));
  file.edits = settings.edits;
}

/**
 * Give all the files what the analyst changed in one's recipe, from `before` to `after`.
 * Returns whether that changed anything. A γ goes if its scale does.
 */
export function shareRecipe(batch, before, after) {
  const changes = (one, other, skipped) =>
    Object.entries(other).filter(
      ([key, value]) => !skipped.includes(key) && differ(value, one[key]),
    );
  const source = changes(before.source, after.source, ["token"]);
  const rest = changes(before, after, ["source", "reference", "knee"]);
  if (!source.length && !rest.length) return false;
  const shared = { ...batch.recipe, ...Object.fromEntries(rest) };
  batch.recipe = {
    ...shared,
    source: { ...shared.source, ...Object.fromEntries(source) },
    spikes: Boolean(shared.spikes),
    joint: shared.joint.map((one) => one.name ?? one),
    knee: null,
  };
  const keepsScale = sameScale(before, after);
  if (!keepsScale) batch.penalty = null;
  for (const file of batch.files) {
    file.pinned = null;
    // Edits to plateaus mean nothing for peaks, so each reading keeps its own.
    if (before.report !== after.report)
      [file.edits, file.otherEdits] = [file.otherEdits, file.edits];
    if (!keepsScale) file.gamma = null;
  }
  return true;
}

/** Those that failed first, then those in doubt; each kind in the order of `names`. */
export function forReview(files, names, summaryOf) {
  const places = new Map(names.map((name, place) => [name, place]));
  const rank = (file) => (summaryOf(file)?.error ? 0 : needsLook(summaryOf(file)) ? 1 : 2);
  const place = ({ name }) => places.get(name) ?? places.size;
  return files.toSorted((a, b) => rank(a) - rank(b) || place(a) - place(b));
}

export const needsLook = (summary) => Boolean(summary?.doubts?.length);
