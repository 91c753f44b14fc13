/** The two canvases of a signal plot: the fit over the figure, and the map under it. */

import { sizedContext } from "../base/dom.mjs";
import { levelScale } from "../base/plotly.mjs";
import { colour } from "../base/theme.mjs";
import { formatNumber, segmentsOf } from "../math/format.mjs";
import { colourRamp, paintTiles, stepBars, tileAtPixels } from "../math/raster.mjs";
import { clamp } from "../math/search.mjs";
import { segmentsIn } from "../math/tiling.mjs";

/** The lines on screen, from back to front, each {fit, token, width}. */
export function linesOf({ scene, session }, frame) {
  const line = (view, token) => {
    const fit = view.fitAt(session.gamma);
    const [from, to] = segmentsIn(fit, frame.xRange);
    const width = to - from > frame.width / 3 ? 1 : 2;
    const shown = fit.standIn ? `${token.split("-")[0]}-faint` : token;
    return fit.means.map((mean) => ({ fit: { ...fit, mean }, token: shown, width }));
  };
  const { view, ghost, fitColour } = scene;
  return [...(ghost ? line(ghost, "fit-faint") : []), ...line(view, fitColour)];
}

export function drawFits(plot, frame) {
  const { origin } = frame;
  const context = sizedContext(plot.overlay, origin.width, origin.height);
  const ratio = plot.overlay.width / origin.width;
  const box = [frame.left - origin.x, frame.top - origin.y, frame.width, frame.height];
  // Far-off ends are brought near, as a canvas loses precision on huge rectangles.
  const snap = (pixel, size) => clamp(Math.round(pixel * ratio), -8, size + 8);
  const toColumn = (x) => snap(frame.toPixelX(x) - origin.x, plot.overlay.width);
  const toRow = (y) => snap(frame.toPixelY(y) - origin.y, plot.overlay.height);
  const lines = linesOf(plot, frame);

  context.save();
  context.beginPath();
  context.rect(...box.map((pixels) => Math.round(pixels * ratio)));
  context.clip();
  for (const { fit, token, width } of lines) {
    context.fillStyle = colour(token);
    const scales = { toColumn, toRow, thickness: Math.round(width * ratio + 0.25) };
    stepBars(fit, segmentsIn(fit, frame.xRange), scales, (x, y, w, h) =>
      context.fillRect(x, y, w, h),
    );
  }
  context.restore();

  context.save();
  context.scale(ratio, ratio);
  context.translate(-origin.x, -origin.y);
  if (frame.map) drawCursor(context, frame, plot.scene.sliderScale.positionOf(plot.session.gamma));
  if (frame.map && !plot.scene.view.info.lanes.length)
    drawLevelKey(context, frame, plot.scene.levels);
  plot.onDraw?.(context, frame);
  context.restore();
  plot.overlay.ariaLabel = `${plot.scene.view.info.name} and its fit of ${segmentsOf(lines.at(-1).fit)}`;
}

/** The line across the map at the current γ, cased so that it shows on any colour. */
function drawCursor(context, { left, width, map }, position) {
  const y = Math.round(map.top + position * map.height);
  context.fillStyle = colour("surface");
  context.fillRect(left, y - 2, width, 4);
  context.fillStyle = colour("text");
  context.fillRect(left, y - 1, width, 2);
  context.beginPath();
  context.moveTo(left + width + 1, y);
  context.lineTo(left + width + 8, y - 4.5);
  context.lineTo(left + width + 8, y + 4.5);
  context.fill();
}

/** The map's colours, as a strip beside the plot whose y axis gives their values. */
export function drawLevelKey(context, { left, top, width, height, toPixelY }, [low, high]) {
  const gradient = context.createLinearGradient(0, toPixelY(low), 0, toPixelY(high));
  for (const [share, stop] of levelScale()) gradient.addColorStop(share, stop);
  context.fillStyle = gradient;
  context.fillRect(left + width + 4, top, 4, height);
}

export function drawMap({ mapCanvas, scene }, { left, width, map, origin, xRange }) {
  const box = { left: left - origin.x, top: map.top - origin.y, width, height: map.height };
  for (const [name, pixels] of Object.entries(box)) mapCanvas.style[name] = `${pixels}px`;
  const context = sizedContext(mapCanvas, box.width, box.height);
  paintMap(context, scene, xRange);
  explainGap(context, scene);
}

/** Say where the tiles end, in the room below them. */
function explainGap(context, { view, sliderScale }) {
  const { floor } = view.finestTiling;
  const { width, height } = context.canvas;
  const room = height * (1 - sliderScale.positionOf(floor));
  if (room < 13 * devicePixelRatio) return;
  const isSolved = view.info.solvedFloor < floor;
  const text = isSolved
    ? "zoom in for finer fits"
    : `complete down to γ = ${formatNumber(floor, 3)}`;
  const font = `${11 * devicePixelRatio}px ${colour("font")}`;
  Object.assign(context, { font, textAlign: "center", textBaseline: "middle", lineJoin: "round" });
  Object.assign(context, { strokeStyle: colour("surface"), lineWidth: 3 * devicePixelRatio });
  context.fillStyle = colour("text-soft");
  context.strokeText(text, width / 2, height - room / 2);
  context.fillText(text, width / 2, height - room / 2);
}

/** Fill a whole canvas with the map over a range of x. */
export function paintMap(context, { view, sliderScale, levels }, [low, high]) {
  const { width, height } = context.canvas;
  if (!width || !height) return;
  const tiling = view.finestTiling;
  const rowGammas = Array.from({ length: height }, (_, row) =>
    sliderScale.gammaAt((row + 0.5) / height),
  );
  const toColumn = (x) => Math.round(((x - low) / (high - low)) * width);
  const image = context.createImageData(width, height);
  const owners = tileAtPixels(tiling, rowGammas, width, toColumn);
  paintTiles(image.data, owners, width, tiling.mean, levels, levelRamp());
  context.putImageData(image, 0, 0);
}

function levelRamp() {
  const channels = ([, hex]) => hex.match(/\w\w/g).map((pair) => parseInt(pair, 16));
  return colourRamp(levelScale().map(channels), 256);
}
