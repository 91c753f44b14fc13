/** The γ slider: its thumb, keys, buttons and play. */

import { iconButton } from "../base/controls.mjs";
import { element } from "../base/dom.mjs";
import { formatGamma, segmentsOf } from "../math/format.mjs";
import { attachFields } from "./slider-fields.mjs";
import { attachTrack } from "./slider-track.mjs";

const PLAY_SECONDS = 16;
// A stall, or a hidden tab, pauses the play rather than skipping fits.
const LONGEST_FRAME_SECONDS = 0.1;
const NEAR_THE_END = 0.97;
const KEY_MOVES = {
  ArrowRight: 1,
  ArrowUp: 1,
  ArrowLeft: -1,
  ArrowDown: -1,
  PageUp: 10,
  PageDown: -10,
};
const KEY_ENDS = { Home: Infinity, End: 0 };

/** Fill `root` with a slider for `session`. */
export function attachSlider(root, session, lifetime) {
  const thumb = element("div", {
    ...{ class: "slider-thumb", role: "slider", tabindex: "0" },
    ...{ "aria-label": "γ, the price of a jump", "aria-valuenow": "0" },
    ...{ "aria-valuemin": "0", "aria-valuemax": "100" },
  });
  const part = (name, ...children) => element("div", { class: `slider-${name}` }, ...children);
  const track = part("track", element("canvas"), thumb);
  const scale = Object.assign(part("scale"), { ariaHidden: "true" });
  const player = makePlayer(session, lifetime);
  const transport = [
    iconButton("first", "The mean, γ = ∞ (Home)", () => session.goTo(Infinity)),
    iconButton("previous", "One fit coarser (←)", () => session.moveBy(-1)),
    player.button,
    iconButton("next", "One fit finer (→)", () => session.moveBy(1)),
    iconButton("last", "The finest fit, γ = 0 (End)", () => session.goTo(0)),
  ];
  const rail = part("rail", part("marks"), track, scale);
  root.replaceChildren(rail, part("transport", ...transport), part("reason"), part("fields"));

  const listen = (target, type, listener) =>
    target.addEventListener(type, (event) => session.signal && listener(event), {
      signal: lifetime,
    });

  let box;
  let grip = 0; // taking hold of the thumb off its centre must not move it
  const dragTo = ({ clientX }) => {
    session.moveTo(session.sliderScale.roundGammaAt((clientX - grip - box.left) / box.width));
  };
  listen(track, "pointerdown", (event) => {
    if (event.button) return;
    event.preventDefault();
    track.setPointerCapture(event.pointerId);
    thumb.focus({ preventScroll: true, focusVisible: false });
    box = track.getBoundingClientRect();
    const centre = box.left + box.width * session.sliderScale.positionOf(session.gamma);
    grip = event.target === thumb ? event.clientX - centre : 0;
    if (event.target !== thumb) dragTo(event);
  });
  listen(
    track,
    "pointermove",
    (event) => track.hasPointerCapture(event.pointerId) && dragTo(event),
  );
  listen(track, "lostpointercapture", () => session.settle());

  listen(thumb, "keydown", (event) => {
    const { key } = event;
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (key in KEY_MOVES) session.moveBy(KEY_MOVES[key] * (event.shiftKey ? 10 : 1));
    else if (key in KEY_ENDS) session.goTo(KEY_ENDS[key]);
    else if (key === " ") player.toggle();
    else return;
    event.preventDefault();
  });

  const show = () => {
    if (!session.signal) return;
    const position = session.sliderScale.positionOf(session.gamma);
    const count = segmentsOf(session.signal.fitAt(session.gamma));
    thumb.style.left = `${100 * position}%`;
    thumb.setAttribute("aria-valuenow", String(Number((100 * position).toFixed(4))));
    thumb.setAttribute("aria-valuetext", `γ = ${formatGamma(session.gamma)}, ${count}`);
  };
  for (const event of ["view", "move"]) session.on(event, show, lifetime);
  show();
  attachTrack(root, session, lifetime);
  attachFields(root, session, lifetime);
}

/** Moves the thumb at a steady pace until it reaches the end, or anything else moves it. */
function makePlayer(session, lifetime) {
  let request = null;
  const toggle = () => session.signal && (request === null ? play() : stop());
  const button = iconButton("play", "Play", toggle);
  const label = (icon, text) => {
    Object.assign(button, { title: text, ariaLabel: text }).dataset.icon = icon;
  };
  const stop = () => {
    if (request === null) return;
    cancelAnimationFrame(request);
    request = null;
    label("play", "Play");
    session.settle();
  };
  const play = () => {
    const here = session.sliderScale.positionOf(session.gamma);
    let position = here > NEAR_THE_END ? 0 : here;
    let [shown, before] = [session.gamma, null];
    const advance = (now) => {
      if (session.gamma !== shown) return stop();
      const seconds = Math.min((now - (before ?? now)) / 1000, LONGEST_FRAME_SECONDS);
      [position, before] = [Math.min(position + seconds / PLAY_SECONDS, 1), now];
      session.moveTo((shown = session.sliderScale.roundGammaAt(position)));
      if (position === 1) return stop();
      request = requestAnimationFrame(advance);
    };
    label("pause", "Pause");
    request = requestAnimationFrame(advance);
  };
  lifetime.addEventListener("abort", stop);
  return { button, toggle };
}
