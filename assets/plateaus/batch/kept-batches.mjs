/** Batches in the browser's lasting storage, each under the digest of its files. */

import { keep, kept, keptKeys } from "../../base/storage.mjs";

const PREFIX = "batch-";

export const keptBatch = (id) => kept(PREFIX + id);
export const keepBatch = (batch) => keep(PREFIX + batch.id, batch.files.length ? batch : null);

export function batchHolding(token) {
  const holds = (batch) => batch?.files.some((file) => file.token === token);
  return keptKeys(PREFIX).map(kept).find(holds) ?? null;
}
