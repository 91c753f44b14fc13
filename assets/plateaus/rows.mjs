/** From the server's columns to what the plot and the table show. No DOM here. */

import { formatCount, formatNumber } from "../math/format.mjs";

const formats = []; // by digits; making one takes far longer than using it

/** One record for each row of `columns`. */
export function rowsOf(columns) {
  const names = Object.keys(columns);
  return columns[names[0]].map((_, row) =>
    Object.fromEntries(names.map((name) => [name, columns[name][row]])),
  );
}

/**
 * Each plateau: its place, its row for the channel `signal`, and its `rows` for every channel.
 * @param {import("./payloads.mjs").Table} answer
 */
export function plateausOf({ places, table, channels, peaks }, signal) {
  const rows = rowsOf(table);
  const peakOf = new Map((peaks ? rowsOf(peaks) : []).map((peak) => [peak.plateau, peak]));
  return rowsOf(places).map((place, index) => {
    const own = rows.slice(index * channels.length, (index + 1) * channels.length);
    return { ...own[channels.indexOf(signal)], ...peakOf.get(index + 1), ...place, rows: own };
  });
}

export const plateauAt = (plateaus, x) =>
  x === null ? undefined : plateaus.find(({ left, right }) => left <= x && x <= right);

/** The names in pasted text: one a line, or else a row of cells. Empty lines within it count. */
export function namesIn(text) {
  const lines = text.replace(/\s+$/, "").split(/\r\n|\r|\n/);
  const cells = lines.length === 1 ? lines[0].split("\t") : lines;
  return text.trim() ? cells.map((name) => name.trim().replaceAll("\t", " ")) : [];
}

/** How to write `text` across a band of pixels: "flat", "upright", or null if it has no room. */
export function labelPose(text, width, letterWidth = 6.4) {
  if (text.length * letterWidth + 6 <= width) return "flat";
  return width >= 13 ? "upright" : null;
}

/** "12.34 ± 0.56": the error to two digits, and the value to the same place. */
export function withError(value, error) {
  if (value === null) return "";
  if (!error) return formatNumber(value);
  const size = Math.max(Math.abs(value), error);
  const power = size >= 1e-4 && size < 1e8 ? 0 : Math.floor(Math.log10(size));
  const decimals = Math.min(power + 1 - Math.floor(Math.log10(error)), 12);
  const rounded = (one) => {
    if (decimals > 0) return (one / 10 ** power).toFixed(decimals);
    return formatCount(Math.round(one / 10 ** (power - decimals)) * 10 ** -decimals + 0);
  };
  const pair = [value, error].map(rounded).join(" ± ");
  return (power ? `(${pair})e${power}` : pair).replaceAll("-", "−");
}

/** `value` to `digits` significant digits, with thousands grouped and trailing zeros kept. */
export function grouped(value, digits) {
  if (Math.abs(value) < 1e-3 || Math.abs(value) >= 1e9) return formatNumber(value, digits);
  const kept = { minimumSignificantDigits: digits, maximumSignificantDigits: digits };
  formats[digits] ??= new Intl.NumberFormat("en-US", kept);
  return formats[digits].format(value).replace("-", "−");
}

/** Four significant digits, or as many as reach the first two of `error`. */
export function digitsFor(value, error) {
  const needed = error && value ? Math.ceil(Math.log10(Math.abs(value) / error)) + 1 : 0;
  return Math.min(Math.max(needed, 4), 15);
}

/** An x with the decimals that tell apart points `spacing` apart, so that a column lines up. */
export function placed(x, spacing) {
  if (Number.isInteger(x) && Number.isInteger(spacing)) return formatNumber(x, 15);
  const decimals = Math.ceil(-Math.log10(spacing)) + 1;
  if (!(decimals <= 8)) return formatNumber(x, 8);
  return x.toFixed(Math.max(decimals, 0)).replace("-", "−");
}

/** The indices of up to `count` of the tallest peaks, far enough apart in ascending `x` to label. */
export function tallestApart(x, y, count) {
  const [gap, chosen] = [(x.at(-1) - x[0]) / 16, []];
  for (const i of [...y.keys()].sort((a, b) => y[b] - y[a])) {
    if (chosen.length < count && chosen.every((j) => Math.abs(x[i] - x[j]) > gap)) chosen.push(i);
  }
  return chosen;
}
