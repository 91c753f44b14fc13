/** Light and dark: the tokens of tokens.css for scripts that draw. */

const root = document.documentElement;
const changes = new EventTarget();
const tokens = new Map();

/** The value of the CSS variable `--name`. */
export function colour(name) {
  if (!tokens.has(name)) {
    tokens.set(name, getComputedStyle(root).getPropertyValue(`--${name}`).trim());
  }
  return tokens.get(name);
}

export function onTheme(listener, lifetime) {
  changes.addEventListener("theme", () => listener(), { signal: lifetime });
}

export function switchTheme() {
  root.dataset.theme = root.dataset.theme === "dark" ? "light" : "dark";
  tokens.clear();
  changes.dispatchEvent(new Event("theme"));
  try {
    localStorage.setItem("jplse-theme", root.dataset.theme);
  } catch {
    // Storage is switched off: the choice lasts until a reload.
  }
}
