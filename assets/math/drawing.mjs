/** A drawn signal: one height from 0 to 255 for each equal interval, as in jplse_core/examples/draws.py. */

const INTERVALS = 128;
export const TOP = 255;

export const flatDrawing = () => new Uint8Array(INTERVALS).fill(TOP >> 2);

export function encodeDrawing(heights) {
  const text = btoa(String.fromCharCode(...heights));
  return text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export function decodeDrawing(text) {
  const bytes = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  return Uint8Array.from(bytes, (character) => character.charCodeAt(0));
}

/** Set the heights along a straight stroke between two points, each {interval, height}. */
export function stroke(heights, from, to) {
  const intervals = Math.abs(to.interval - from.interval);
  for (let i = 0; i <= intervals; i++) {
    const share = intervals ? i / intervals : 1;
    const interval = from.interval + i * Math.sign(to.interval - from.interval);
    heights[interval] = Math.round(from.height + share * (to.height - from.height));
  }
}
