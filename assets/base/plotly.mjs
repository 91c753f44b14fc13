/** How every Plotly figure looks. Sizes follow `fontSize`, so a slide can have larger text. */

import { element } from "./dom.mjs";
import { colour } from "./theme.mjs";

const FONT_SIZE = 11.5;
const CLEAR = "rgba(0,0,0,0)";
const ruler = element("canvas").getContext("2d");

export const PLOT_CONFIG = {
  displayModeBar: false,
  showSendToCloud: false,
  showTips: false,
  showAxisRangeEntryBoxes: false,
  doubleClick: "autosize",
};

export const STATIC_CONFIG = { ...PLOT_CONFIG, staticPlot: true };

/** In pixels, in the font that this machine has. The usual size is that of an axis's title. */
export function textWidth(text, size = FONT_SIZE + 1, weight = 400) {
  ruler.font = `${weight} ${size}px ${colour("font")}`;
  return ruler.measureText(text).width;
}

export function baseAxis(title = "", fontSize = FONT_SIZE) {
  return {
    title: { text: title, standoff: 6, font: { size: fontSize + 1 } },
    gridcolor: colour("grid"),
    linecolor: colour("line-strong"),
    tickcolor: colour("line-strong"),
    zeroline: false,
    automargin: true,
    exponentformat: "e",
    minexponent: 4,
  };
}

export function baseLayout(fontSize = FONT_SIZE) {
  return {
    font: { family: colour("font"), size: fontSize, color: colour("text-soft") },
    paper_bgcolor: CLEAR,
    plot_bgcolor: CLEAR,
    margin: { l: 60, r: 14, t: 6, b: 38 },
    showlegend: false,
    legend: { bgcolor: CLEAR },
    xaxis: baseAxis("", fontSize),
    yaxis: baseAxis("", fontSize),
  };
}

/** The colours of the maps' levels, as a Plotly colour scale. */
export function levelScale() {
  const colours = colour("levels").split(",");
  return colours.map((each, i) => [i / (colours.length - 1), each.trim()]);
}

/** A copy of Plotly data from the server, with each `var(--token)` replaced by its colour. */
export function themed(value) {
  return JSON.parse(JSON.stringify(value).replace(/var\(--([\w-]+)\)/g, (_, name) => colour(name)));
}
