/** Arithmetic that places a lesson's panels in one figure. Sizes are in pixels or in ems. */

const TITLE = 1.6;
const TICKS = 1.55;
const AXIS_TITLE = 1.2;
const CHARACTER = 0.6;
const GUTTER = 0.8;
const LEGEND_LINE = 1.55;
const LEGEND_KEY = 3.2;

/**
 * Give each panel the frame of its plot area.
 * @param {object[]} rows As in `components/learn/panels.py`.
 * @param {{width: number, height: number|null, em: number}} box With no height, as on a phone,
 *   the rows wrap and take the height they need.
 * @returns {{frames: {panel, left, top, width, height}[], height: number}}
 */
export function arrange(rows, { width, height, em }) {
  const lines = height ? rows : rows.flatMap(wrap);
  const legend = legendLines(legendNames(rows), width / em) * LEGEND_LINE * em + 0.3 * em;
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
    for (const frame of across(line.panels, width, em, Boolean(height))) {
      frames.push({ ...frame, top, height: plotHeight });
    }
    top += plotHeight + margins[i].below + (height ? 0 : 0.4 * em);
  });
  return { frames, height: height ?? Math.ceil(top) };
}

/** The names of the marks, each once, in order. */
export function legendNames(rows) {
  const marks = rows.flatMap((row) => row.panels).flatMap((panel) => panel.marks);
  return [...new Set(marks.map((mark) => mark.name).filter(Boolean))];
}

/** Plotly wraps a legend that is too long into columns as wide as its longest entry. */
function legendLines(names, width) {
  const widths = names.map((name) => LEGEND_KEY + 0.55 * name.length);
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
function across(panels, width, em, indented) {
  const before = panels.map(({ y, indent }) => Math.max(spaceBefore(y), indented ? indent : 0));
  // The last label of an x axis may overhang its end.
  const after = panels.map(({ x }) => (x.showticklabels === false ? 0.1 : 0.8));
  const room = width - em * (sum(before) + sum(after) + GUTTER * (panels.length - 1)) - 1;
  let left = 1;
  return panels.map((panel, i) => {
    const frame = { panel, left: left + em * before[i], width: room / panels.length };
    left = frame.left + frame.width + em * (after[i] + GUTTER);
    return frame;
  });
}

function spaceBefore(axis) {
  if (axis.showticklabels === false) return 0;
  const labels = axis.ticktext ?? axis.range.map((end) => String(Math.round(end)));
  return 0.6 + CHARACTER * Math.max(...labels.map((label) => label.length));
}

function spaceBelow(axis) {
  if (axis.showticklabels === false) return 0.4;
  return TICKS + (axis.title.text ? AXIS_TITLE : 0);
}

function sum(numbers) {
  return numbers.reduce((total, number) => total + number, 0);
}
