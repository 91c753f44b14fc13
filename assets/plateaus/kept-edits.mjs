/** A single file's settings and calibration in the browser's lasting storage, by its rows' key. */

import { keep, kept, remember } from "../base/storage.mjs";
import { onForgotten } from "../state/upload.mjs";

const plans = new Map();

export const keptSettings = (key) => kept(`settings-${key}`);
export const keptPlan = (key) => plans.get(key) ?? kept(`plan-${key}`);

export function keepSettings(key, source, settings) {
  keepFor(source, key, `settings-${key}`, settings);
}

export function keepPlan(key, source, plan) {
  plans.set(key, plan);
  keepFor(source, key, `plan-${key}`, plan);
}

/** Note that an upload has these rows, so that deleting it deletes what was kept for them. */
export function linkRows({ token }, key) {
  if (token) keep(`rows-${token}`, [...new Set([...(kept(`rows-${token}`) ?? []), key])]);
}

/** `listener` gets the key of each set of rows whose file has been deleted. */
export function onRowsDeleted(listener) {
  onForgotten((tokens) => {
    for (const token of tokens) {
      for (const key of kept(`rows-${token}`) ?? []) {
        for (const kind of ["settings", "plan"]) keep(`${kind}-${key}`, null);
        for (const kind of ["plateaus", "plateaus-past"]) remember(`${kind}-${key}`, null);
        plans.delete(key);
        listener(key);
      }
      keep(`rows-${token}`, null);
    }
  });
}

/** Each draw of an example has other rows, so keeping those would only fill the storage. */
function keepFor(source, key, name, value) {
  if (source.kind === "example") return;
  linkRows(source, key);
  keep(name, value);
}
