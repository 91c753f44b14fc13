/** Saves a signal plot as it is on screen: what the canvases show becomes part of the figure. */

import { element } from "../base/dom.mjs";
import { notify } from "../base/notices.mjs";
import { colour } from "../base/theme.mjs";
import { countOf, formatGamma, plotText, shorten } from "../math/format.mjs";
import { segmentsIn } from "../math/tiling.mjs";
import { drawLevelKey, linesOf, paintMap } from "./plot-canvas.mjs";
import { axisValues, buildFigure, legendOf } from "./plot-figure.mjs";

const [WIDTH, HEIGHT, PNG_SCALE] = [1000, 600, 2];
const HEADING = 56; // the pixels that the title and legend take from the plot

export async function exportFigure(plot, format) {
  const { scene, session } = plot;
  const lines = linesOf(plot, plot.frame());
  const { fit } = lines.at(-1);
  if (fit.atLeast) return notify("Wait for the exact fit, then save the plot.", { kind: "info" });
  const { data, layout } = buildFigure(plot, WIDTH, HEIGHT - HEADING);
  data.push(...lines.map((line) => stepTrace(scene, line)));
  const { role } = scene.view.info;
  const name = shorten(scene.view.info.name, 44);
  const subject = { truth: `${name}, without noise`, estimate: `${name}, estimate` }[role] ?? name;
  const title = `${subject}: ${countOf(fit.segments, "segment")} at γ = ${formatGamma(session.gamma)}`;
  const key = legendOf(scene).map(({ label, token, symbol }) => {
    return `<span style="color:${colour(token)}">${{ dot: "●", cross: "×" }[symbol] ?? "▬"}</span> ${label}`;
  });
  Object.assign(layout, {
    title: {
      text: plotText(title),
      subtitle: { text: key.join("    ") },
      x: 0.07,
      font: { color: colour("text") },
    },
    height: HEIGHT,
    font: { ...layout.font, size: 14 },
    margin: { l: 70, r: 24, t: 72, b: 52 },
    paper_bgcolor: colour("surface"),
  });
  if (plot.hasMap) addMap(layout, plot);
  const filename = `${subject} ${fit.segments} segments`.replace(/[^\p{L}\p{N}.]+/gu, "-");
  const size = { width: WIDTH, height: HEIGHT, scale: format === "png" ? PNG_SCALE : 1 };
  await Plotly.downloadImage({ data, layout }, { format, filename, ...size });
}

function stepTrace({ view, xRange }, { fit, token, width }) {
  const [from, to] = segmentsIn(fit, xRange);
  return {
    type: "scatter",
    mode: "lines",
    x: axisValues(view, [...fit.left.subarray(from, to), fit.right[to - 1]]),
    y: [...fit.mean.subarray(from, to), fit.mean[to - 1]],
    line: { color: colour(token), width, shape: "hv" },
  };
}

function addMap(layout, { scene, session }) {
  const [low, high] = scene.yRange;
  const key = { left: -4, top: 0, width: 0, height: HEIGHT };
  key.toPixelY = (y) => (HEIGHT * (high - y)) / (high - low);
  const map = picture(PNG_SCALE * WIDTH, HEIGHT / 2, (on) => paintMap(on, scene, scene.xRange));
  const strip = picture(4, HEIGHT, (on) => drawLevelKey(on, key, scene.levels));
  const filling = { x: 0, y: 1, sizex: 1, sizey: 1, sizing: "stretch" };
  const onMap = { xref: "x domain", yref: "y2 domain" };
  layout.images = [{ source: map, ...filling, ...onMap }];
  const beside = { xref: "x domain", yref: "y domain", x: 1.006, sizex: 0.007 };
  if (!scene.view.info.lanes.length) layout.images.push({ source: strip, ...filling, ...beside });
  const y = 1 - scene.sliderScale.positionOf(session.gamma);
  for (const [token, width] of Object.entries({ surface: 4, text: 2 })) {
    const line = { color: colour(token), width };
    layout.shapes.push({ type: "line", ...onMap, x0: 0, x1: 1, y0: y, y1: y, line });
  }
}

function picture(width, height, paint) {
  const canvas = element("canvas", { width, height });
  paint(canvas.getContext("2d"));
  return canvas.toDataURL();
}
