/** The Plotly figure under a signal plot: axes and points. */

import { baseAxis, baseLayout, textWidth } from "../base/plotly.mjs";
import { colour } from "../base/theme.mjs";
import {
  formatCount,
  formatDate,
  formatTicks,
  plotText,
  shorten,
  wrapped,
} from "../math/format.mjs";
import { clamp } from "../math/search.mjs";
import { rawTicks } from "../math/transform.mjs";

const MAP_SHARE = 0.36;
const MAP_GAP_PIXELS = 10;
const SCALE_NAMES = { sqrt: "square-root scale", log: "log scale" };
// Sides with no noise, which are drawn as a line and named after their role.
const LINE_ROLES = ["truth", "estimate"];

/** What one side shows, or null while it has no data. */
export function sceneOf(session, side, valueRange) {
  const { signal, recipe, sliderScale } = session;
  const view = session[side];
  if (!view) return null;
  const reference = session.wantsReference ? session.reference : null;
  // A truth or an estimate is on the signal's own scale, so both sides share their axes.
  const isPair = reference && reference.info.role !== "other";
  const scaled = isPair ? [signal, reference] : [view];
  const xRange = session.viewport ?? view.extent;
  const ends = scaled.flatMap((one) => one.valueRange(xRange));
  const levels = [Math.min(...ends), Math.max(...ends)];
  // The map of a joint fit has the colours of its top lane.
  const { length: lanes } = view.info.lanes;
  return {
    ...{ view, recipe, sliderScale, xRange, levels: lanes ? [lanes - 1, lanes] : levels },
    yRange: valueRange ?? (lanes ? levels : padded(levels)),
    truth: side === "signal" && reference?.info.role === "truth" ? reference : null,
    ghost: side === "reference" && isPair ? signal : null,
    fitColour: side === "signal" ? "fit" : "reference",
  };
}

function padded([low, high]) {
  const margin = 0.05 * (high - low || Math.abs(high) || 1);
  return [low - margin, high + margin];
}

/** Positions as Plotly wants them. It would read numbers on a date axis as local time. */
export const axisValues = (view, x) => (view.info.xIsDate ? Array.from(x, formatDate) : x);

/** What the lines and dots on a plot mean: {label, token, symbol} for each. */
export function legendOf({ view, truth, ghost, fitColour }) {
  const { reduced, count } = view.points;
  const name = LINE_ROLES.find((role) => role === view.info.role);
  const label = `${name ?? "data"}${reduced ? " (min and max)" : ""}`;
  const about = reduced && `The extremes of ${formatCount(count)} points. Zoom in for each.`;
  return [
    {
      label,
      about,
      token: name ? "truth" : "data",
      symbol: name || reduced || view.info.lanes.length ? "thin" : "dot",
    },
    view.info.role === "signal" &&
      view.info.setAside.count > 0 && {
        label: `${formatCount(view.info.setAside.count)} set aside`,
        about:
          "Spikes and dropouts, which are not fitted. A triangle stands for one off the scale.",
        ...{ token: "danger", symbol: "cross" },
      },
    truth && { label: "truth", token: "truth", symbol: "thin" },
    { label: "fit", token: fitColour, symbol: "bold" },
    ghost && {
      label: view.info.role === "truth" ? "noisy fit" : "data's fit",
      token: "fit-faint",
      symbol: "bold",
    },
  ].filter(Boolean);
}

export function buildFigure({ scene, hasMap, decorations, dragMode }, width, height) {
  const { view, truth, xRange, yRange, sliderScale } = scene;
  const { shapes = [], annotations = [], traces = [], axes = {} } = decorations;
  const layout = { ...baseLayout(), width, height, hovermode: false, dragmode: dragMode };
  // Room for the usual labels: where Plotly must widen a margin, it draws every point twice.
  Object.assign(layout.margin, { t: 20, r: 16, b: 48 });
  const plotHeight = height - layout.margin.t - layout.margin.b;
  const bottom = hasMap ? MAP_SHARE + MAP_GAP_PIXELS / plotHeight : 0;
  Object.assign(layout, axes, { shapes: [...shapes], annotations: [...annotations] });
  layout.xaxis = {
    ...positionAxis(view, xRange, width - layout.margin.l - layout.margin.r),
    anchor: hasMap ? "y2" : "y",
    showgrid: false,
    showline: !hasMap,
    ticks: "outside",
    ticklen: 3,
  };
  layout.yaxis = { ...valueAxis(scene, plotHeight * (1 - bottom)), domain: [bottom, 1] };
  const data = [...pointTraces(view), ...(truth ? pointTraces(truth) : []), ...traces];
  if (view.info.role === "signal") data.push(setAsideTrace(view, yRange));
  if (hasMap) {
    layout.yaxis2 = {
      ...gammaAxis("scale γ", sliderScale, 18 / (plotHeight * MAP_SHARE)),
      ...{ domain: [0, MAP_SHARE], range: [1, 0], showgrid: false, ticks: "outside", ticklen: 3 },
    };
    data.push({ type: "scatter", x: [], y: [], yaxis: "y2" }); // an axis needs a trace
  }
  return { data, layout };
}

/** They do not stretch the axis: one that is off the scale is marked at its edge. */
function setAsideTrace(view, [low, high]) {
  const { x, y } = view.info.setAside;
  // The log of a dropout is not a number.
  const heights = y.map((raw) => view.toFitted(raw)).map((at) => (at >= low ? at : -Infinity));
  const inset = 0.02 * (high - low);
  const symbolAt = (at) => (at > high ? "triangle-up" : at < low ? "triangle-down" : "x-thin");
  const tone = colour("danger");
  return {
    ...{ type: "scatter", mode: "markers", x: axisValues(view, x) },
    y: heights.map((at) => (at > high ? high - inset : at < low ? low + inset : at)),
    marker: {
      symbol: heights.map(symbolAt),
      size: 7,
      color: tone,
      line: { color: tone, width: 1.5 },
    },
  };
}

/** A user's name as the title of an axis of this length. */
const titleLines = (name, lines, pixels) =>
  wrapped(name, lines, (text) => textWidth(text) <= pixels).map(plotText);

function positionAxis(view, range, pixels) {
  const { xTitle, xIsDate } = view.info;
  const [title] = titleLines(xTitle, 1, pixels);
  const axis = { ...baseAxis(title), range: axisValues(view, [...range]) };
  if (xIsDate) return { ...axis, type: "date" };
  const countsFewPoints = xTitle === "point" && range[1] - range[0] < 8;
  return { ...axis, type: "linear", ...tickDigits(range), ...(countsFewPoints && { dtick: 1 }) };
}

/** No exponent on everyday magnitudes, nor on a narrow range far from zero. */
function tickDigits([low, high]) {
  const size = Math.max(-low, high);
  const isPlain = size >= 1e-3 && (size < 1e7 || (size < 1e13 && high - low < size / 1000));
  // Plotly's own exponents are shared along an axis, so it would write 2e−12 as 0.2e−11.
  return isPlain
    ? { exponentformat: "none" }
    : { tickformat: ".12~e", labelalias: { "0e+0": "0" } };
}

/** An axis of slider positions, labelled with γ. */
export function gammaAxis(title, sliderScale, spacing) {
  const ticks = sliderScale.ticks(spacing);
  return {
    ...baseAxis(title),
    fixedrange: true,
    tickvals: ticks.map(({ position }) => position),
    ticktext: ticks.map(({ label }) => label),
  };
}

/** The transformed values are drawn, and the ticks give them in raw units. */
function valueAxis({ view: { info }, recipe, yRange: range }, pixels) {
  if (info.lanes.length) return laneAxis(info.lanes, range, pixels);
  const scale = SCALE_NAMES[info.transform.name];
  const name = recipe.source.kind === "example" ? "y" : info.yTitle;
  const whole = scale ? `${name}, ${scale}` : name;
  // On a short plot the scale gets the second line, as that must never be what is cut.
  const lines =
    scale && textWidth(whole) > pixels
      ? [...titleLines(name, 1, pixels), scale]
      : titleLines(whole, 2, pixels);
  const axis = {
    ...baseAxis(lines.join("<br>")),
    type: "linear",
    range: [...range],
    ...tickDigits(range),
    nticks: Math.ceil(pixels / 36),
  };
  if (!scale) return axis;
  const ticks = rawTicks(info.transform, range, pixels / 26);
  const ticktext = formatTicks(ticks.map(({ raw }) => raw));
  return { ...axis, tickvals: ticks.map(({ at }) => at), ticktext };
}

/** A name for each lane, and a line between each two. */
function laneAxis(lanes, range, pixels) {
  const size = clamp(pixels / (range[1] - range[0]) - 1, 6, 11.5);
  return {
    ...{ ...baseAxis(), type: "linear", range: [...range], showgrid: false, tickfont: { size } },
    tickvals: lanes.map((_, i) => lanes.length - i - 0.5),
    ticktext: lanes.map(({ name }) => plotText(shorten(name, 14))),
    minor: { tickvals: [...lanes.keys()], showgrid: true, gridcolor: colour("grid") },
  };
}

const positions = new WeakMap();

const pointTraces = (view) => view.points.ys.map((y) => pointsTrace(view, y));

function pointsTrace(view, y) {
  const { points, info } = view;
  // The same arrays each time, so that Plotly can tell that the points have not changed.
  if (!positions.has(points)) positions.set(points, axisValues(view, points.x));
  const trace = { type: "scatter", x: positions.get(points), y };
  if (LINE_ROLES.includes(info.role)) {
    const shape = points.reduced ? "linear" : "hvh";
    return { ...trace, mode: "lines", line: { color: colour("truth"), width: 1, shape } };
  }
  if (points.reduced || info.lanes.length)
    return { ...trace, mode: "lines", line: { color: colour("data"), width: 1 } };
  const size = points.count > 1000 ? 3 : points.count > 200 ? 4 : 6;
  return { ...trace, mode: "markers", marker: { color: colour("data"), size } };
}
