/** Turns fits and tilings into pixels. No DOM here: callers pass the scales and the buffer. */

import { clamp } from "./search.mjs";

/**
 * Calls `rectangle(x, y, width, height)` for each bar of the step line of segments [from, to).
 * All segments within one column of pixels become one bar, from their lowest to their highest.
 */
export function stepBars(fit, [from, to], { toColumn, toRow, thickness }, rectangle) {
  if (from >= to) return;
  const half = thickness >> 1;
  let column = toColumn(fit.left[from]);
  let top = toRow(fit.mean[from]);
  let bottom = top;
  for (let i = from; i < to; i++) {
    const row = toRow(fit.mean[i]);
    if (row < top) top = row;
    if (row > bottom) bottom = row;
    const end = toColumn(i + 1 < fit.length ? fit.left[i + 1] : fit.right[i]);
    if (end === column && i + 1 < to) continue;
    if (bottom > top) rectangle(column - half, top - half, thickness, bottom - top + thickness);
    rectangle(column - half, row - half, end - column + thickness, thickness);
    [column, top, bottom] = [end, row, row];
  }
}

/**
 * The tile at each pixel of a map, row by row, or −1 where there is none.
 * `rowGammas` descends; `toColumn` takes x to a whole column.
 */
export function tileAtPixels(tiling, rowGammas, width, toColumn) {
  const owners = new Int32Array(width * rowGammas.length).fill(-1);
  const levels = rowGammas.filter((gamma) => tiling.holds(gamma)).map((g) => tiling.levelAt(g));
  const firstRow = new Int32Array(tiling.finest + 2);
  for (let level = 0, row = 0; level < firstRow.length; level++) {
    while (row < levels.length && levels[row] < level) row++;
    firstRow[level] = row;
  }
  const columns = Int32Array.from(tiling.edgeX, (x) => clamp(toColumn(x), 0, width));
  const { first, last, birth, death } = tiling;
  for (let tile = 0; tile < first.length; tile++) {
    const [left, right] = [columns[first[tile]], columns[last[tile]]];
    if (left === right) continue;
    for (let row = firstRow[birth[tile]]; row < firstRow[death[tile]]; row++) {
      owners.fill(tile, row * width + left, row * width + right);
    }
  }
  return owners;
}

/** `size` colours as [r, g, b], evenly spread along the line through `stops`. */
export function colourRamp(stops, size) {
  return Array.from({ length: size }, (_, i) => {
    const along = (i / (size - 1)) * (stops.length - 1);
    const k = Math.min(Math.floor(along), stops.length - 2);
    return stops[k].map((low, c) => Math.round(low + (along - k) * (stops[k + 1][c] - low)));
  });
}

/** Colour each pixel by its tile's level, a little darker where a tile that is large enough begins. */
export function paintTiles(pixels, owners, width, mean, [low, high], ramp) {
  const perShade = high > low ? (ramp.length - 1) / (high - low) : 0;
  for (let at = 0; at < owners.length; at++) {
    const tile = owners[at];
    if (tile < 0) continue;
    const rgb = ramp[clamp(Math.round((mean[tile] - low) * perShade), 0, ramp.length - 1)];
    const wide = owners[at + 3] === tile || owners[at - 3] === tile;
    const starts = at % width > 0 && owners[at - 1] !== tile;
    const tops = at >= width && owners[at - width] !== tile && owners[at + 2 * width] === tile;
    const shade = wide && (starts || tops) ? 0.78 : 1;
    for (let c = 0; c < 3; c++) pixels[4 * at + c] = rgb[c] * shade;
    pixels[4 * at + 3] = 255;
  }
}
