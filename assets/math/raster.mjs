/** Turns fits and tilings into pixels. No DOM here: callers pass the scales and the buffer. */

import { clamp, countWhile } from "./search.mjs";

/**
 * Calls `rectangle(x, y, width, height)` for each bar of the step line of segments [from, to).
 * All segments within one column of pixels become one bar, from their lowest to their highest.
 */
export function stepBars(fit, [from, to], { toColumn, toRow, thickness }, rectangle) {
  const { left, right, mean, length } = fit;
  const half = thickness >> 1;
  const endOf = (i) => toColumn(i + 1 < length ? left[i + 1] : right[i]);
  for (let first = from; first < to;) {
    const column = toColumn(left[first]);
    const last = first + countWhile(to - first - 1, (i) => endOf(first + i) === column);
    let [low, high] = [Infinity, -Infinity];
    for (let i = Math.max(first - 1, from); i <= last; i++) {
      if (mean[i] < low) low = mean[i];
      if (mean[i] > high) high = mean[i];
    }
    const [top, bottom] = [toRow(high), toRow(low)];
    if (bottom > top) rectangle(column - half, top - half, thickness, bottom - top + thickness);
    rectangle(column - half, toRow(mean[last]) - half, endOf(last) - column + thickness, thickness);
    first = last + 1;
  }
}

/**
 * The tile at each pixel of a map, row by row, or −1 where there is none.
 * `rowGammas` descends; `toColumn` takes x to a whole column.
 */
export function tileAtPixels(tiling, rowGammas, width, toColumn) {
  const owners = new Int32Array(width * rowGammas.length).fill(-1);
  const indices = rowGammas.filter((gamma) => tiling.holds(gamma)).map((g) => tiling.indexAt(g));
  const firstRow = new Int32Array(tiling.finest + 2);
  for (let index = 0, row = 0; index < firstRow.length; index++) {
    while (row < indices.length && indices[row] < index) row++;
    firstRow[index] = row;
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
