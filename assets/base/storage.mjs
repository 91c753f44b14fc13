/** What a tab remembers across reloads. No other tab sees it. */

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
