/** The two edges of the selected plateau, to be dragged or moved with the arrow keys. */

import { element } from "../base/dom.mjs";
import { clamp } from "../math/search.mjs";
import { analysis } from "./analysis.mjs";

const KEY_MOVES = { ArrowLeft: -1, ArrowRight: 1, PageDown: -10, PageUp: 10 };
const SIDES = {
  start: { place: "left", neighbour: -1 },
  end: { place: "right", neighbour: 1 },
};

/** Returns a function that puts the handles in their place for a frame. */
export function attachHandles(plot) {
  const placers = Object.keys(SIDES).map((side) => attachHandle(plot, side));
  return (frame) => placers.forEach((place) => place(frame));
}

function attachHandle(plot, side) {
  const handle = element("div", {
    ...{ class: `edge-handle edge-${side}`, role: "separator", tabindex: "0", hidden: "" },
    "aria-orientation": "vertical",
    "aria-label": `The ${side} of the selected plateau`,
    title: "Drag this edge, or press ← and →",
  });
  let dragged = null; // the x under the pointer, kept until the table has caught up

  const neighbour = () => analysis.plateaus[analysis.selected?.plateau - 1 + SIDES[side].neighbour];
  const limits = () => {
    const pair = [analysis.selected, neighbour()];
    return [Math.min(...pair.map(({ left }) => left)), Math.max(...pair.map(({ right }) => right))];
  };
  const place = (frame) => {
    const x = neighbour() && (dragged ?? analysis.selected[SIDES[side].place]);
    handle.hidden = !(x >= frame.xRange[0] && x <= frame.xRange[1]);
    if (handle.hidden) return;
    const box = { left: frame.toPixelX(x), top: frame.top, height: frame.height };
    for (const [name, pixels] of Object.entries(box)) handle.style[name] = `${pixels}px`;
    [handle.ariaValueMin, handle.ariaValueMax, handle.ariaValueNow] = [...limits(), x];
  };

  handle.onpointerdown = (event) => handle.setPointerCapture(event.pointerId);
  handle.onpointermove = ({ pointerId, clientX }) => {
    if (!handle.hasPointerCapture(pointerId) || !neighbour()) return;
    const frame = plot.frame();
    const x = frame.toX(clientX - plot.host.getBoundingClientRect().left);
    dragged = clamp(clamp(x, ...limits()), ...frame.xRange);
    place(frame);
  };
  handle.onpointerup = () => {
    if (dragged === null) return;
    const plateau = analysis.selected;
    analysis.edit({ kind: side, at: plateau.at, to: dragged });
    // The middle that the selection goes by may end up in the neighbour.
    const [from, to] = side === "start" ? [dragged, plateau.right] : [plateau.left, dragged];
    analysis.select({ at: (from + to) / 2 });
  };
  handle.onclick = (event) => event.stopPropagation();
  handle.onkeydown = (event) => {
    if (!(event.key in KEY_MOVES)) return;
    event.preventDefault();
    analysis.edit({ kind: side, at: analysis.selected.at, steps: KEY_MOVES[event.key] });
  };
  const release = () => {
    dragged = null;
    plot.draw();
  };
  handle.onpointercancel = release;
  analysis.on("status", () => analysis.isBusy || release(), plot.lifetime);
  plot.host.append(handle);
  return place;
}
