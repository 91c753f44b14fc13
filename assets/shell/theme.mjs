/** Light and dark: the tokens of tokens.css for canvases and for Plotly. */

const root = document.documentElement;
const changes = new EventTarget();
const tokens = new Map();

export const PLOT_CONFIG = {
  displayModeBar: false,
  showSendToCloud: false,
  showTips: false,
  showAxisRangeEntryBoxes: false,
  doubleClick: "autosize",
};

export const currentTheme = () => root.dataset.theme;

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
  root.dataset.theme = currentTheme() === "dark" ? "light" : "dark";
  tokens.clear();
  changes.dispatchEvent(new Event("theme"));
  try {
    localStorage.setItem("jplse-theme", currentTheme());
  } catch {
    // Storage is switched off: the choice lasts until a reload.
  }
}

export function baseAxis(title = "") {
  return {
    title: { text: title, standoff: 6, font: { size: 12.5 } },
    gridcolor: colour("grid"),
    linecolor: colour("line-strong"),
    tickcolor: colour("line-strong"),
    zeroline: false,
    automargin: true,
    exponentformat: "e",
    minexponent: 4,
  };
}

export function baseLayout() {
  return {
    font: { family: colour("font"), size: 11.5, color: colour("text-soft") },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    margin: { l: 60, r: 14, t: 6, b: 38 },
    showlegend: false,
    xaxis: baseAxis(),
    yaxis: baseAxis(),
  };
}
