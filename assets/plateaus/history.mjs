/** The settings of one file's rows, with the way back. Each function returns a new history. */

const MOST_UNDOS = 50;

export const begun = (settings) => ({ past: [], settings, future: [] });

export function changed(history, patch) {
  const settings = { ...history.settings, ...patch };
  if (JSON.stringify(settings) === JSON.stringify(history.settings)) return history;
  return { past: [...history.past, history.settings].slice(-MOST_UNDOS), settings, future: [] };
}

export function undone({ past, settings, future }) {
  if (!past.length) return { past, settings, future };
  return { past: past.slice(0, -1), settings: past.at(-1), future: [settings, ...future] };
}

export function redone({ past, settings, future }) {
  if (!future.length) return { past, settings, future };
  return { past: [...past, settings], settings: future[0], future: future.slice(1) };
}
