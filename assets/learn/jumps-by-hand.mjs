/** Placing jumps by hand on the first panel: click to add or remove one, drag to move it. */

const GRAB_PIXELS = 9;

/**
 * @param {() => {places: number[], gaps: number}|null} current Null on slides without such jumps.
 * @param {(places: number[]) => void} change
 */
export function attachJumps(figure, current, change, signal) {
  const { host } = figure;
  const on = (type, handle) => host.addEventListener(type, handle, { signal });
  let held = null;

  function pointed(event) {
    const [state, frame] = [current(), figure.frames[0]];
    if (!state || !frame) return null;
    const box = host.getBoundingClientRect();
    const [x, y] = [event.clientX - box.left - frame.left, event.clientY - box.top - frame.top];
    const spacing = frame.width / (state.gaps + 1);
    const gap = Math.min(Math.max(Math.round(x / spacing), 1), state.gaps);
    const near = state.places.findLast((place) => Math.abs(place * spacing - x) < GRAB_PIXELS);
    const inside = x >= 0 && x <= frame.width && y >= 0 && y <= frame.height + GRAB_PIXELS;
    return { ...state, gap, inside, grabbed: state.places.includes(gap) ? gap : near };
  }

  on("pointerdown", (event) => {
    const at = pointed(event);
    if (!at?.inside || event.button) return;
    held = { start: at.gap, moved: false, grabbed: at.grabbed };
    held.others = at.places.filter((place) => place !== at.grabbed);
    host.setPointerCapture(event.pointerId);
  });
  on("pointermove", (event) => {
    const at = pointed(event);
    host.style.cursor = at?.inside ? (at.grabbed ? "ew-resize" : "copy") : "";
    if (!held || !at) return;
    held.moved ||= at.gap !== held.start;
    if (held.moved) change([...held.others, at.gap]);
  });
  on("pointerup", () => {
    if (held && !held.moved) change(held.grabbed ? held.others : [...held.others, held.start]);
    held = null;
  });
  on("pointercancel", () => (held = null));
}
