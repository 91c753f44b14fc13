/** Draws a slide's panels as one Plotly figure, in the current theme and text size. */

import {
  baseAxis,
  baseLayout,
  levelScale,
  STATIC_CONFIG,
  textWidth,
  themed,
} from "../base/plotly.mjs";
import { colour } from "../base/theme.mjs";
import { arrange, legendNames } from "./panel-layout.mjs";

// The server's line widths are for text of this size.
const DESIGN_EM = 16;
const SAVED = { width: 1100, height: 600, em: DESIGN_EM };
const TITLE_WEIGHT = 600;
const TITLE_PADDING_PIXELS = 6;

export class Figure {
  /** Where each panel's plot area is, in the host's pixels. */
  frames = [];
  #rows = null;

  constructor(host) {
    this.host = host;
    this.graph = host.firstElementChild;
  }

  /** @param {import("./payloads.mjs").Row[]} rows */
  async draw(rows = this.#rows) {
    this.#rows = rows;
    const { clientWidth: width, clientHeight } = this.host;
    if (!rows || !width) return;
    const style = getComputedStyle(this.host);
    const height = style.getPropertyValue("--stacked") === "1" ? null : clientHeight;
    const { frames, data, layout } = build(rows, { width, height, em: parseFloat(style.fontSize) });
    this.frames = frames;
    await Plotly.react(this.graph, data, layout, STATIC_CONFIG);
  }

  clear() {
    this.#rows = null;
    this.frames = [];
    Plotly.purge(this.graph);
  }

  /** Save as SVG, at one size on any screen, with the slide's `table` under the panels. */
  save(filename, table) {
    const rows = table.length ? [...this.#rows, tableRow(table, this.#rows)] : this.#rows;
    const { data, layout } = build(rows, SAVED);
    const { width, height } = layout;
    return Plotly.downloadImage({ data, layout }, { format: "svg", filename, width, height });
  }
}

/** In ems. It measures at the size in use, as small letters are rounded to whole pixels. */
const widthOf = (text, size) => textWidth(text, size) / size;

/** Titles share one size: the largest, up to `em`, at which each fits over its panel. */
function titleSize(frames, em) {
  let size = em;
  const overflows = ({ panel, width }) =>
    textWidth(panel.title, size, TITLE_WEIGHT) > width - TITLE_PADDING_PIXELS;
  while (size > em / 2 && frames.some(overflows)) size -= 0.5;
  return size;
}

function build(rows, box) {
  const { width, em } = box;
  const { frames, height } = arrange(rows, { ...box, widthOf: (text) => widthOf(text, em) });
  const layout = pageLayout(width, height, em);
  const unlisted = new Set(legendNames(rows));
  const titleFont = { size: titleSize(frames, em), weight: TITLE_WEIGHT, color: colour("text") };
  const data = frames.flatMap((frame, i) => {
    const suffix = i ? i + 1 : "";
    addPanel(layout, frame, suffix, titleFont);
    const key = frame.panel.key && addKey(layout, frame, suffix);
    return frame.panel.traces.map((trace) => ({
      ...scaled(trace, em / DESIGN_EM, key),
      ...{ xaxis: `x${suffix}`, yaxis: `y${suffix}`, showlegend: unlisted.delete(trace.name) },
    }));
  });
  return { frames, data: themed(data), layout: themed(layout) };
}

function pageLayout(width, height, em) {
  const base = baseLayout(em);
  return {
    ...{ ...base, width, height, annotations: [] },
    margin: { l: 0, r: 0, t: 0, b: 0, autoexpand: false },
    paper_bgcolor: colour("surface"),
    showlegend: true,
    legend: { ...base.legend, orientation: "h", x: 0, y: 1, yanchor: "top" },
  };
}

/** A text at pixels from the figure's top left corner. */
function label({ width, height }, x, y, text, style) {
  const place = { xref: "paper", yref: "paper", x: x / width, y: 1 - y / height };
  return { ...place, text, showarrow: false, ...style };
}

function addPanel(layout, { panel, left, top, width, height }, suffix, titleFont) {
  const across = [left / layout.width, (left + width) / layout.width];
  const up = [1 - (top + height) / layout.height, 1 - top / layout.height];
  const em = layout.font.size;
  layout[`xaxis${suffix}`] = { ...axis(panel.x, across, `y${suffix}`, em), showgrid: false };
  layout[`yaxis${suffix}`] = axis(panel.y, up, `x${suffix}`, em);
  const place = (value, on) => (on.type === "log" ? Math.log10(value) : value);
  const over = { xanchor: "left", yanchor: "bottom", font: titleFont };
  layout.annotations.push(
    label(layout, left, top, panel.title, over),
    ...panel.notes.map((note) => ({
      ...{ ...note, x: place(note.x, panel.x), y: place(note.y, panel.y) },
      ...{ xref: `x${suffix}`, yref: `y${suffix}`, showarrow: false },
    })),
  );
}

/** Puts a heatmap's colours where the title of its x axis would be. Returns the colour bar. */
function addKey(layout, { panel, left, top, width, height }, suffix) {
  const [[low, high], em] = [panel.key, layout.font.size];
  // It may start under the labels of the y axis, as a map is narrow.
  const from = Math.max(left - 2.5 * em, 0) + em * (widthOf(low, em) + 0.4);
  const to = left + width - em * (widthOf(high, em) + 0.3);
  const y = top + height + 2.1 * em;
  layout[`xaxis${suffix}`].title.text = "";
  layout.annotations.push(
    label(layout, from - 0.2 * em, y, low, { xanchor: "right", yanchor: "middle" }),
    label(layout, to + 0.2 * em, y, high, { xanchor: "left", yanchor: "middle" }),
  );
  return {
    ...{ orientation: "h", showticklabels: false, outlinewidth: 0, xpad: 0, ypad: 0 },
    ...{ x: from / layout.width, xanchor: "left", y: 1 - y / layout.height, yanchor: "middle" },
    ...{ lenmode: "pixels", len: to - from, thickness: 0.6 * em },
  };
}

function axis(own, domain, anchor, em) {
  const isBare = own.showticklabels === false;
  const base = baseAxis(own.title.text, em);
  return {
    ...{ ...base, automargin: false, showline: true, nticks: 6, ticks: "", tickangle: 0 },
    ...{ ticklabeloverflow: "allow", ticklabelstandoff: 3 },
    ...(isBare && { mirror: true, linecolor: colour("line") }),
    ...{ ...own, domain, anchor },
    title: { ...base.title, standoff: 0 },
  };
}

function scaled(trace, factor, colorbar) {
  const { type, marker, line } = trace;
  if (type === "heatmap") {
    return { ...trace, colorscale: levelScale(), showscale: Boolean(colorbar), colorbar };
  }
  if (marker) return { ...trace, marker: { ...marker, size: marker.size * factor } };
  return { ...trace, line: { ...line, width: line.width * factor, simplify: false } };
}

/** A table as a panel of notes, with each column under its place in the panel above. */
function tableRow(table, rows) {
  const { x, indent } = rows.at(-1).panels[0];
  const hidden = { visible: false, showticklabels: false, title: {} };
  const notes = table.flatMap(([name, ...cells], row) => {
    const font = { color: colour(row % 2 ? "text" : "text-soft") };
    const heading = { x: x.range[0], xanchor: "left", xshift: -indent * SAVED.em, text: name };
    const numbers = cells.map((text, column) => ({ x: column + 1, text }));
    return [heading, ...numbers].map((note) => ({ ...note, y: row, font }));
  });
  const axes = { x: { ...x, ...hidden }, y: { ...hidden, range: [table.length - 0.5, -0.5] } };
  const traces = [{ x: [], y: [], line: { width: 0 } }]; // an axis needs a trace
  return { panels: [{ title: "", traces, notes, indent, ...axes }], height: 0.33, narrow: 1 };
}
