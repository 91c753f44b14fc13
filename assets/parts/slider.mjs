/** The γ slider: its thumb, keys, buttons and play. */

import { countOf, formatGamma } from "../math/format.mjs";
import { clamp } from "../math/search.mjs";
import { attachFields } from "./slider-fields.mjs";
import { attachTrack } from "./slider-track.mjs";

const PLAY_SECONDS = 16;
const NEAR_THE_END = 0.97;
const KEY_STEPS = {
  ArrowRight: 1,
  ArrowUp: 1,
  ArrowLeft: -1,
  ArrowDown: -1,
  PageUp: 10,
  PageDown: -10,
};
const KEY_ENDS = { Home: Infinity, End: 0 };

/** Bring the layout of components/parts/slider.py to life for `session`. */
export function attachSlider(root, session, lifetime) {
  const track = root.querySelector(".slider-track");
  const thumb = root.querySelector(".slider-thumb");
  const listen = (target, type, listener) =>
    target.addEventListener(type, (event) => session.signal && listener(event), {
      signal: lifetime,
    });
  const button = (icon) => root.querySelector(`[data-icon=${icon}]`);
  const player = makePlayer(button("play"), session, lifetime);

  let box;
  let grip = 0; // taking hold of the thumb off its centre must not move it
  const dragTo = ({ clientX }) => {
    session.moveTo(session.warp.roundGammaAt((clientX - grip - box.left) / box.width));
  };
  listen(track, "pointerdown", (event) => {
    if (event.button) return;
    event.preventDefault();
    track.setPointerCapture(event.pointerId);
    thumb.focus({ preventScroll: true, focusVisible: false });
    box = track.getBoundingClientRect();
    const centre = box.left + box.width * session.warp.positionOf(session.gamma);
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
    if (key in KEY_STEPS) session.step(KEY_STEPS[key] * (event.shiftKey ? 10 : 1));
    else if (key in KEY_ENDS) session.goTo(KEY_ENDS[key]);
    else if (key === " ") player.toggle();
    else return;
    event.preventDefault();
  });
  listen(button("first"), "click", () => session.goTo(Infinity));
  listen(button("previous"), "click", () => session.step(-1));
  listen(button("play"), "click", player.toggle);
  listen(button("next"), "click", () => session.step(1));
  listen(button("last"), "click", () => session.goTo(0));

  const show = () => {
    if (!session.signal) return;
    const position = session.warp.positionOf(session.gamma);
    const { segments, atLeast } = session.signal.fitAt(session.gamma);
    const count = (atLeast ? "at least " : "") + countOf(segments, "segment");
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
function makePlayer(button, session, lifetime) {
  let request = null;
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
    const here = session.warp.positionOf(session.gamma);
    const from = here > NEAR_THE_END ? 0 : here;
    const started = performance.now();
    let shown = session.gamma;
    const advance = (now) => {
      if (session.gamma !== shown) return stop();
      const position = clamp(from + (now - started) / (1000 * PLAY_SECONDS), 0, 1);
      session.moveTo((shown = session.warp.roundGammaAt(position)));
      if (position === 1) return stop();
      request = requestAnimationFrame(advance);
    };
    label("pause", "Pause");
    request = requestAnimationFrame(advance);
  };
  lifetime.addEventListener("abort", stop);
  return { toggle: () => (request === null ? play() : stop()) };
}
