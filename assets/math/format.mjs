/** Numbers and names as they appear on screen. */

import { countWhile } from "./search.mjs";

/** `value` to at most `digits` significant digits, with an exponent only if it is far from 1. */
export function formatNumber(value, digits = 4) {
  if (Number.isNaN(value)) return "–";
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "−∞";
  const size = Math.abs(Number(value.toPrecision(digits)));
  const plain = size === 0 || (size >= 1e-3 && size < 10 ** Math.max(digits, 6));
  const whole = size >= 10 ** digits ? Math.round(Math.abs(value)) : size; // no padding zeros
  const text = plain ? String(whole) : size.toExponential().replace("e+", "e");
  return (value < 0 ? `-${text}` : text).replaceAll("-", "−");
}

/** `value` with enough digits to tell apart values that are `resolution` apart. */
export function formatTo(value, resolution) {
  const digits = Math.ceil(Math.log10(Math.abs(value) / resolution)) || 1;
  return formatNumber(value, Math.min(Math.max(digits, 1), 15));
}

/** A γ in full if it was chosen for its few digits, so that typing it gives the same fit. */
export function formatGamma(gamma) {
  return formatNumber(gamma, Number(gamma.toPrecision(10)) === gamma ? 10 : 4);
}

/** The round values along one axis, all with an exponent or none. */
export function formatTicks(values) {
  const isPlain = (value) => value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e6);
  const plain = (value) => value.toLocaleString("en-US", { maximumSignificantDigits: 15 });
  const short = (value) => (value ? value.toExponential().replace("e+", "e") : "0");
  return values.map(values.every(isPlain) ? plain : short).map((text) => text.replaceAll("-", "−"));
}

export const formatCount = (count) => count.toLocaleString("en-US");

export const countOf = (count, noun) => `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;

/** A fit's count in words. Until the exact fit has come, it is only a lower bound. */
export const segmentsOf = ({ segments, atLeast }) =>
  (atLeast ? "at least " : "") + countOf(segments, "segment");

/** Seconds since 1970 as a date and time, with no time zone applied. */
export function formatDate(seconds) {
  return new Date(seconds * 1000).toISOString().slice(0, -1).replace("T", " ");
}

/** Commas part thousands where the page itself would print them so. Any other is a decimal mark. */
export function withoutCommas(text) {
  const isGrouped = /^\s*[-−+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?\s*$/.test(text);
  return isGrouped ? text.replaceAll(",", "") : text.replace(",", ".");
}

/** A typed number, which may have commas or be ∞; NaN if it is none. */
export function parseNumber(text) {
  const plain = withoutCommas(text).trim().replaceAll("−", "-");
  if (/^(∞|inf|infinity)$/i.test(plain)) return Infinity;
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
}

/** At most `most` characters. Half of an emoji would make an exported picture fail. */
export function shorten(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}

/** `text` on at most `count` lines that each pass `fits`. It is cut only if those are too few. */
export function wrapped(text, count, fits) {
  if (fits(text)) return [text];
  const spaces = [...text.matchAll(/ /g)].map(({ index }) => index);
  const end = count > 1 && spaces.findLast((index) => fits(text.slice(0, index)));
  if (end) return [text.slice(0, end), ...wrapped(text.slice(end + 1), count - 1, fits)];
  return [shorten(text, countWhile(text.length, (i) => fits(shorten(text, i + 1))) || 1)];
}

/** Text that Plotly shows as it is: no tags, templates or formulas. */
export function plotText(text) {
  const entities = { "&": "&amp;", "<": "&lt;", ">": "&gt;", "%": "&#37;", $: "&#36;" };
  return text.replace(/[&<>%$]/g, (character) => entities[character]);
}
