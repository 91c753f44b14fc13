/** Messages in the corner of the screen. */

import { iconButton, textButton } from "./controls.mjs";
import { element } from "./dom.mjs";

const INFO_MILLISECONDS = 6000;
const SLOW_MILLISECONDS = 600;
const tray = element("section", { class: "notices", "aria-label": "Messages" });
document.body.append(tray);

/**
 * Show `text`. An error stays until it is closed or mended. `offer` is a button's label and action.
 * Returns a function that removes it.
 */
export function notify(text, { kind = "error", onCancel, offer } = {}) {
  for (const shown of tray.children) if (shown.textContent === text) shown.remove();
  const dismiss = () => notice.remove();
  const accept = () => {
    dismiss();
    offer[1]();
  };
  const notice = element(
    "div",
    { class: `notice notice-${kind}`, role: kind === "error" ? "alert" : "status" },
    element("p", {}, text, ...(offer ? [textButton(offer[0], accept)] : [])),
    onCancel ? textButton("Cancel", onCancel) : iconButton("close", "Close this message", dismiss),
  );
  tray.append(notice);
  if (tray.children.length > 3) tray.firstChild.remove();
  if (kind === "info") setTimeout(dismiss, INFO_MILLISECONDS);
  return dismiss;
}

/** Run `task(signal)`. If it takes a while, show `text` with a button that aborts the signal. */
export async function whileSlow(text, task) {
  const controller = new AbortController();
  let dismiss = null;
  const announce = () =>
    (dismiss = notify(text, { kind: "warning", onCancel: () => controller.abort() }));
  const slow = setTimeout(announce, SLOW_MILLISECONDS);
  try {
    return await task(controller.signal);
  } finally {
    clearTimeout(slow);
    dismiss?.();
  }
}

export function clearErrors() {
  tray.querySelectorAll(".notice-error").forEach((notice) => notice.remove());
}
