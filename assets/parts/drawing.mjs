/** The dialog in which a true signal is drawn. */

import { button, closeDialog, dialog, primaryButton, showOnce } from "../base/controls.mjs";
import { element, hint, sizedContext } from "../base/dom.mjs";
import { colour } from "../base/theme.mjs";
import { decodeDrawing, encodeDrawing, flatDrawing, stroke, TOP } from "../math/drawing.mjs";
import { clamp } from "../math/search.mjs";

const KEY_MOVES = { ArrowLeft: [-2, 0], ArrowRight: [2, 0], ArrowUp: [0, 12], ArrowDown: [0, -12] };

/** Open the pad on an encoded drawing, if any. Resolves to the new one, or to null if cancelled. */
export async function openDrawing(encoded) {
  const pad = element("canvas", {
    ...{ class: "drawing-pad", role: "application", tabindex: "0" },
    "aria-label": "Drawing pad: left and right move the pen, up and down lift it",
  });
  const heights = encoded ? decodeDrawing(encoded) : flatDrawing();
  let pen = { interval: 0, height: heights[0] };

  const within = (interval, height) => ({
    interval: clamp(Math.floor(interval), 0, heights.length - 1),
    height: clamp(Math.round(height), 0, TOP),
  });
  const pointAt = ({ offsetX, offsetY }) =>
    within((offsetX / pad.clientWidth) * heights.length, (1 - offsetY / pad.clientHeight) * TOP);
  const drawTo = (point) => {
    stroke(heights, pen, point);
    pen = point;
    paint(pad, heights, pen);
  };

  pad.addEventListener("pointerdown", (event) => {
    pad.setPointerCapture(event.pointerId);
    drawTo((pen = pointAt(event)));
  });
  pad.addEventListener("pointermove", (event) => {
    if (!pad.hasPointerCapture(event.pointerId)) return;
    drawTo({ ...pointAt(event), ...(event.shiftKey && { height: pen.height }) });
  });
  pad.addEventListener("keydown", (event) => {
    const move = KEY_MOVES[event.key];
    if (!move) return;
    event.preventDefault();
    drawTo(within(pen.interval + move[0], pen.height + move[1]));
  });
  const clear = () => {
    heights.fill(flatDrawing()[0]);
    paint(pad, heights, (pen = { interval: 0, height: heights[0] }));
  };

  const actions = [
    button("Clear", clear, { id: "drawing-clear" }),
    button("Cancel", closeDialog),
    primaryButton("Add noise and fit", () => box.close("use")),
  ];
  const help = hint("Drag across the pad, or use the arrow keys. Hold Shift for a flat stretch.");
  const box = dialog("drawing", "Draw a true signal", [help, pad], actions);
  const closed = showOnce(box);
  paint(pad, heights, pen);
  await closed;
  return box.returnValue === "use" ? encodeDrawing(heights) : null;
}

function paint(pad, heights, pen) {
  const context = sizedContext(pad, pad.clientWidth, pad.clientHeight);
  const toX = (interval) => (interval / heights.length) * pad.width;
  const toY = (height) => (1 - height / TOP) * pad.height;
  context.beginPath();
  heights.forEach((height, interval) => {
    context.lineTo(toX(interval), toY(height));
    context.lineTo(toX(interval + 1), toY(height));
  });
  Object.assign(context, { strokeStyle: colour("truth"), lineWidth: 2 * devicePixelRatio });
  context.stroke();
  context.beginPath();
  context.arc(toX(pen.interval + 0.5), toY(pen.height), 5 * devicePixelRatio, 0, 2 * Math.PI);
  context.fillStyle = colour("manual");
  context.fill();
}
