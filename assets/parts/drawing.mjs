/** The dialog in which a true signal is drawn. */

import { decodeDrawing, encodeDrawing, flatDrawing, stroke, TOP } from "../math/drawing.mjs";
import { clamp } from "../math/search.mjs";
import { sizedContext } from "../shell/dom.mjs";
import { colour } from "../shell/theme.mjs";

const KEY_MOVES = { ArrowLeft: [-2, 0], ArrowRight: [2, 0], ArrowUp: [0, 12], ArrowDown: [0, -12] };

/** Open the pad on an encoded drawing, if any. Resolves to the new one, or to null if cancelled. */
export function openDrawing(encoded) {
  const dialog = document.getElementById("drawing");
  const pad = dialog.querySelector("canvas");
  const heights = encoded ? decodeDrawing(encoded) : flatDrawing();
  const open = new AbortController();
  const listen = (target, type, listener) =>
    target.addEventListener(type, listener, { signal: open.signal });
  let pen = { cell: 0, height: heights[0] };

  const within = (cell, height) => ({
    cell: clamp(Math.floor(cell), 0, heights.length - 1),
    height: clamp(Math.round(height), 0, TOP),
  });
  const pointAt = ({ offsetX, offsetY }) =>
    within((offsetX / pad.clientWidth) * heights.length, (1 - offsetY / pad.clientHeight) * TOP);
  const drawTo = (point) => {
    stroke(heights, pen, point);
    pen = point;
    paint(pad, heights, pen);
  };

  listen(pad, "pointerdown", (event) => {
    pad.setPointerCapture(event.pointerId);
    drawTo((pen = pointAt(event)));
  });
  listen(pad, "pointermove", (event) => {
    if (!pad.hasPointerCapture(event.pointerId)) return;
    drawTo({ ...pointAt(event), ...(event.shiftKey && { height: pen.height }) });
  });
  listen(pad, "keydown", (event) => {
    const move = KEY_MOVES[event.key];
    if (!move) return;
    event.preventDefault();
    drawTo(within(pen.cell + move[0], pen.height + move[1]));
  });
  listen(dialog.querySelector("#drawing-clear"), "click", () => {
    heights.fill(flatDrawing()[0]);
    paint(pad, heights, (pen = { cell: 0, height: heights[0] }));
  });
  listen(dialog.querySelector("#drawing-use"), "click", () => dialog.close("use"));

  dialog.returnValue = "";
  dialog.showModal();
  paint(pad, heights, pen);
  return new Promise((resolve) => {
    listen(dialog, "close", () => {
      open.abort();
      resolve(dialog.returnValue === "use" ? encodeDrawing(heights) : null);
    });
  });
}

function paint(pad, heights, pen) {
  const context = sizedContext(pad, pad.clientWidth, pad.clientHeight);
  const toX = (cell) => (cell / heights.length) * pad.width;
  const toY = (height) => (1 - height / TOP) * pad.height;
  context.beginPath();
  heights.forEach((height, cell) => {
    context.lineTo(toX(cell), toY(height));
    context.lineTo(toX(cell + 1), toY(height));
  });
  Object.assign(context, { strokeStyle: colour("truth"), lineWidth: 2 * devicePixelRatio });
  context.stroke();
  context.beginPath();
  context.arc(toX(pen.cell + 0.5), toY(pen.height), 5 * devicePixelRatio, 0, 2 * Math.PI);
  context.fillStyle = colour("manual");
  context.fill();
}
