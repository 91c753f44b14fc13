/** What lies along the slider: ticks at critical values, the scale of γ, and named suggestions. */

import { plainButton } from "../base/controls.mjs";
import { element, onResize, sizedContext } from "../base/dom.mjs";
import { colour, onTheme } from "../base/theme.mjs";
import { countOf } from "../math/format.mjs";
import { clamp } from "../math/search.mjs";
import { marksOf } from "../math/slider-scale.mjs";

const LABEL_PIXELS = 56;
const MARK_GAP = 8;

export function attachTrack(root, session, lifetime) {
  const [canvas, scale, marks] = ["canvas", ".slider-scale", ".slider-marks"].map((selector) =>
    root.querySelector(selector),
  );
  const draw = () => {
    if (!session.signal || !canvas.clientWidth) return;
    drawTicks(canvas, session);
    const ticks = session.sliderScale.ticks(LABEL_PIXELS / canvas.clientWidth);
    scale.replaceChildren(...ticks.map(scaleLabel));
    placeMarks(marks, session);
  };
  session.on("view", draw, lifetime);
  onTheme(draw, lifetime);
  onResize(canvas, draw, lifetime);
}

function scaleLabel({ position, label }) {
  return element("span", { style: `left: ${100 * position}%` }, label);
}

/** The signal's critical values stand above the rail, and the reference's hang below it. */
function drawTicks(canvas, { signal, reference, sliderScale, wantsReference }) {
  const context = sizedContext(canvas, canvas.clientWidth, canvas.clientHeight);
  const unit = devicePixelRatio;
  const [middle, thin] = [canvas.height / 2, Math.max(1, Math.round(unit))];
  const held = sliderScale.positionOf(signal.tiling.floor) * canvas.width;
  context.fillStyle = colour("line-strong");
  context.fillRect(0, middle - unit, held, 2 * unit);
  // Dashes: fits that are fetched when the slider rests.
  for (let x = held; x < canvas.width; x += 7 * unit) {
    context.fillRect(x, middle - unit, 3 * unit, 2 * unit);
  }
  const rows = [
    [signal, "fit", middle - 10 * unit],
    [wantsReference && reference, "reference", middle + 3 * unit],
  ];
  for (const [view, token, top] of rows.filter(([view]) => view)) {
    context.fillStyle = colour(token);
    const { tiling } = view;
    let before = 0;
    for (let x = 0; x < canvas.width; x += thin) {
      const index = tiling.indexAt(sliderScale.gammaAt((x + thin) / canvas.width));
      // Fainter where they crowd, so that the few that matter stand out.
      context.globalAlpha = index - before > 1 ? 0.45 : 0.9;
      if (index > before) context.fillRect(x, top, thin, 7 * unit);
      before = index;
    }
  }
  context.globalAlpha = 1;
}

/** One mark for each suggested fit. Those that come first keep their names if room is short. */
function placeMarks(host, session) {
  const { signal, sliderScale } = session;
  const placed = [];
  host.replaceChildren();
  for (const { name, segments, gamma: text, reasons } of marksOf(signal.info.suggestions)) {
    const gamma = signal.rounded(text);
    const label = element("span", {}, name);
    const attributes = {
      class: placed.length ? "slider-mark" : "slider-mark first",
      title: reasons.join("\n"),
      "aria-label": `${name}: ${countOf(segments, "segment")}`,
      style: `left: ${100 * sliderScale.positionOf(gamma)}%`,
      onclick: () => session.goTo(gamma),
    };
    const mark = host.appendChild(plainButton(attributes, label));
    placed.push({ label, centre: mark.offsetLeft + mark.offsetWidth / 2 });
  }
  placeNames(placed, host.clientWidth);
}

/** Put each name over its mark, or beside it, or at last leave it out. */
function placeNames(marks, width) {
  const used = [];
  for (const { label, centre } of marks) {
    const size = label.offsetWidth;
    const lefts = [centre - size / 2, centre - 4, centre - size + 4];
    const isFree = (left) =>
      used.every(([a, b]) => left > b + MARK_GAP || left + size < a - MARK_GAP);
    const left = lefts.map((at) => clamp(at, -8, width + 8 - size)).find(isFree);
    label.hidden = left === undefined;
    if (label.hidden) continue;
    used.push([left, left + size]);
    label.style.translate = `${left - centre}px`;
  }
}
