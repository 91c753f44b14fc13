/** Batches in the browser's lasting storage, each under the digest of its files. */

import { keep, kept, keptKeys, onKept } from "../../base/storage.mjs";

const PREFIX = "batch-";

export const keptBatch = (id) => kept(PREFIX + id);
export const keepBatch = (batch) => keep(PREFIX + batch.id, batch.files.length ? batch : null);

export const onKeptElsewhere = (listener) => onKept(PREFIX, listener);

const all = () => keptKeys(PREFIX).map(kept).filter(Boolean);

export const batchHolding = (token) =>
  all().find((batch) => batch.files.some((file) => file.token === token)) ?? null;

/** The largest batch whose files are all among these: the same folder, which may have grown. */
export function batchWithin(files) {
  const digests = new Set(files.map(({ digest }) => digest));
  const within = all().filter((batch) => batch.files.every(({ digest }) => digests.has(digest)));
  return within.sort((a, b) => b.files.length - a.files.length)[0];
}
