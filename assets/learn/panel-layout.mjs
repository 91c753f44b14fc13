/** Arithmetic that places a lesson's panels in one figure. Sizes are in pixels or in ems. */

const TITLE = 1.6;
const TICKS = 1.55;
const AXIS_TITLE = 1.2;
const GUTTER = 0.8;
const LEGEND_LINE = 1.55;
// What Plotly puts round the text of a legend's entry, whatever its size.
const LEGEND_KEY_PIXELS = 47;

/**
 * Give each panel the frame of its plot area.
 * @param {import("./payloads.mjs").Row[]} rows
 * @param {{width: number, height: number|null, em: number, widthOf: (text: string) => number}} box
 *   With no height, as on a phone, the rows wrap and take the height they need. `widthOf` measures
 *   in the font that is in use, in ems.
 * @returns {{frames: {panel, left, top, width, height}[], height: number}}
 */
export function arrange(rows, box) {
  const { width, height, em } = box;
  const lines = height ? rows : rows.flatMap(wrap);
  const legend = legendLines(legendNames(rows), box) * LEGEND_LINE * em + 0.3 * em;
  const margins = lines.map(({ panels }) => ({
    above: em * (panels.some((panel) => panel.title) ? TITLE : 0.5),
    below: em * Math.max(...panels.map((panel) => spaceBelow(panel.x))),
  }));
  const spare = height - legend - sum(margins.map(({ above, below }) => above + below));
  const frames = [];
  let top = legend;
  lines.forEach((line, i) => {
    const plotHeight = height
      ? (spare * line.height) / sum(lines.map((each) => each.height))
      : Math.min((0.5 * width * line.height) / line.narrow ** 0.7, 16 * em);
    top += margins[i].above;
    for (const frame of across(line.panels, box)) {
      frames.push({ ...frame, top, height: plotHeight });
    }
    top += plotHeight + margins[i].below + (height ? 0 : 0.4 * em);
  });
  return { frames, height: height ?? Math.ceil(top) };
}

/** The names of the traces, each once, in order. */
export function legendNames(rows) {
  const traces = rows.flatMap((row) => row.panels).flatMap((panel) => panel.traces);
  return [...new Set(traces.map((trace) => trace.name).filter(Boolean))];
}

/** Plotly wraps a legend that is too long into columns as wide as its longest entry. */
function legendLines(names, { width, em, widthOf }) {
  const widths = names.map((name) => LEGEND_KEY_PIXELS + em * widthOf(name));
  if (sum(widths) <= width) return Math.min(names.length, 1);
  return Math.ceil(names.length / Math.max(1, Math.floor(width / Math.max(...widths))));
}

function wrap(row) {
  const count = Math.ceil(row.panels.length / row.narrow);
  return Array.from({ length: count }, (_, i) => ({
    ...row,
    panels: row.panels.slice(i * row.narrow, (i + 1) * row.narrow),
  }));
}

/** Plot areas of one width, each after the room that its own y axis needs. */
function across(panels, { width, height, em, widthOf }) {
  const before = panels.map(({ y, indent }) =>
    Math.max(spaceBefore(y, widthOf), height ? indent : 0),
  );
  // The last label of an x axis may overhang its end by half.
  const after = panels.map(({ x }) => 0.1 + widthOf(labelsOf(x).at(-1) ?? "") / 2);
  const room = width - em * (sum(before) + sum(after) + GUTTER * (panels.length - 1)) - 1;
  let left = 1;
  return panels.map((panel, i) => {
    const frame = { panel, left: left + em * before[i], width: room / panels.length };
    left = frame.left + frame.width + em * (after[i] + GUTTER);
    return frame;
  });
}

function labelsOf(axis) {
  if (axis.showticklabels === false) return [];
  // Where Plotly picks the ticks, they are round: halves on a short axis, else whole numbers.
  const decimals = Math.abs(axis.range[1] - axis.range[0]) < 4 ? 1 : 0;
  return axis.ticktext ?? axis.range.map((end) => end.toFixed(decimals).replace("-", "−"));
}

function spaceBefore(axis, widthOf) {
  return Math.max(0, ...labelsOf(axis).map((label) => 0.5 + widthOf(label)));
}

function spaceBelow(axis) {
  if (axis.showticklabels === false) return 0.15;
  return TICKS + (axis.title.text ? AXIS_TITLE : 0);
}

function sum(numbers) {
  return numbers.reduce((total, number) => total + number, 0);
}
