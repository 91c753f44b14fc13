/** A drawn signal: one height from 0 to 255 for each equal cell, as in jplse_core/examples/draws.py. */

export const CELLS = 128;
export const TOP = 255;

export const flatDrawing = () => new Uint8Array(CELLS).fill(TOP >> 2);

export function encodeDrawing(heights) {
  const text = btoa(String.fromCharCode(...heights));
  return text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export function decodeDrawing(text) {
  const bytes = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  return Uint8Array.from(bytes, (character) => character.charCodeAt(0));
}

/** Set the heights along a straight stroke between two points, each {cell, height}. */
export function stroke(heights, from, to) {
  const cells = Math.abs(to.cell - from.cell);
  for (let i = 0; i <= cells; i++) {
    const share = cells ? i / cells : 1;
    const cell = from.cell + i * Math.sign(to.cell - from.cell);
    heights[cell] = Math.round(from.height + share * (to.height - from.height));
  }
}
