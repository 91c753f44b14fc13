/** What a tab remembers across reloads, which no other tab sees; and what the browser keeps. */

import { notify } from "./notices.mjs";

const KEPT = "jplse-kept-";
const NOT_KEPT =
  "This browser has no room to keep your edits, or does not allow it. " +
  "Before you close the tab, choose Save the analysis from the export menu.";
let hasWarned = false;

export function recall(key) {
  try {
    return JSON.parse(sessionStorage.getItem(`jplse-${key}`));
  } catch {
    return null;
  }
}

export function remember(key, value) {
  try {
    sessionStorage.setItem(`jplse-${key}`, JSON.stringify(value));
  } catch {
    // Storage is switched off or full: the page works, but a reload starts afresh.
  }
}

export function kept(key) {
  try {
    return JSON.parse(localStorage.getItem(KEPT + key));
  } catch {
    return null;
  }
}

/** Keep `value` beyond this tab; null removes it. If that fails, the user is told once. */
export function keep(key, value) {
  try {
    if (value === null) localStorage.removeItem(KEPT + key);
    else localStorage.setItem(KEPT + key, JSON.stringify(value));
  } catch {
    if (hasWarned || value === null) return;
    notify(NOT_KEPT, { kind: "warning" });
    hasWarned = true;
  }
}

/** `listener` gets the rest of each key with this prefix that another tab writes, and its value. */
export function onKept(prefix, listener) {
  addEventListener("storage", ({ key }) => {
    if (!key?.startsWith(KEPT + prefix)) return;
    listener(key.slice((KEPT + prefix).length), kept(key.slice(KEPT.length)));
  });
}

export function keptKeys(prefix) {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(KEPT + prefix));
    return keys.map((key) => key.slice(KEPT.length));
  } catch {
    return [];
  }
}
