/** Draws a lesson's panels as one Plotly figure, in the current theme and text size. */

import { baseAxis, baseLayout, levelScale, STATIC_CONFIG, themed } from "../base/plotly.mjs";
import { colour } from "../base/theme.mjs";
import { arrange, legendNames } from "./arrange.mjs";

const DESIGN_EM = 16;

export class Figure {
  /** Where each panel's plot area is, in the host's pixels. */
  frames = [];
  #rows = null;

  constructor(host) {
    this.host = host;
    this.graph = host.firstElementChild;
  }

  async draw(rows = this.#rows) {
    this.#rows = rows;
    if (!rows || !this.host.clientWidth) return;
    const style = getComputedStyle(this.host);
    const stacked = style.getPropertyValue("--stacked") === "1";
    const em = parseFloat(style.fontSize);
    const width = this.host.clientWidth;
    const box = { width, height: stacked ? null : this.host.clientHeight, em };
    const { frames, height } = arrange(rows, box);
    this.frames = frames;
    const layout = pageLayout(width, height, em);
    const unlisted = new Set(legendNames(rows));
    const data = frames.flatMap((frame, i) => {
      const suffix = i ? i + 1 : "";
      addPanel(layout, frame, suffix);
      return frame.panel.marks.map((mark) => ({
        ...scaled(mark, em / DESIGN_EM),
        xaxis: `x${suffix}`,
        yaxis: `y${suffix}`,
        showlegend: unlisted.delete(mark.name),
      }));
    });
    await Plotly.react(this.graph, themed(data), themed(layout), STATIC_CONFIG);
  }

  clear() {
    this.#rows = null;
    this.frames = [];
    Plotly.purge(this.graph);
  }

  save(filename) {
    const { width, height } = this.graph.layout;
    return Plotly.downloadImage(this.graph, { format: "svg", filename, width, height });
  }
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

function addPanel(layout, { panel, left, top, width, height }, suffix) {
  const across = [left / layout.width, (left + width) / layout.width];
  const up = [1 - (top + height) / layout.height, 1 - top / layout.height];
  layout[`xaxis${suffix}`] = axis(panel.x, across, `y${suffix}`, layout.font.size);
  layout[`yaxis${suffix}`] = axis(panel.y, up, `x${suffix}`, layout.font.size);
  layout[`xaxis${suffix}`].showgrid = false;
  const place = (value, on) => (on.type === "log" ? Math.log10(value) : value);
  const title = { xref: "paper", yref: "paper", xanchor: "left", yanchor: "bottom" };
  layout.annotations.push(
    {
      ...title,
      x: across[0],
      y: up[1],
      text: panel.title,
      showarrow: false,
      font: { weight: 600, color: colour("text") },
    },
    ...panel.notes.map((note) => ({
      ...note,
      x: place(note.x, panel.x),
      y: place(note.y, panel.y),
      xref: `x${suffix}`,
      yref: `y${suffix}`,
      showarrow: false,
    })),
  );
}

function axis(own, domain, anchor, em) {
  const isBare = own.showticklabels === false;
  const base = baseAxis(own.title.text, em);
  return {
    ...{ ...base, automargin: false, showline: true, nticks: 6, tickangle: 0 },
    ...{ ticklabeloverflow: "allow", ticklabelstandoff: 3 },
    ...(isBare && { mirror: true, linecolor: colour("line") }),
    ...{ ...own, domain, anchor },
    title: { ...base.title, standoff: 0 },
  };
}

function scaled(mark, factor) {
  if (mark.type === "heatmap") return { ...mark, colorscale: levelScale(), showscale: false };
  if (mark.marker) return { ...mark, marker: { ...mark.marker, size: mark.marker.size * factor } };
  return { ...mark, line: { ...mark.line, width: mark.line.width * factor, simplify: false } };
}
