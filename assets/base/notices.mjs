/** Messages in the corner of the screen. */

import { iconButton } from "./controls.mjs";
import { element } from "./dom.mjs";

const INFO_MILLISECONDS = 6000;
const tray = element("section", { class: "notices", "aria-label": "Messages" });
document.body.append(tray);

/** Show `text`. An error stays until it is closed or mended. Returns a function that removes it. */
export function notify(text, { kind = "error" } = {}) {
  for (const shown of tray.children) if (shown.textContent === text) shown.remove();
  const dismiss = () => notice.remove();
  const notice = element(
    "div",
    { class: `notice notice-${kind}`, role: kind === "error" ? "alert" : "status" },
    element("p", {}, text),
    iconButton("close", "Close this message", dismiss),
  );
  tray.append(notice);
  if (tray.children.length > 3) tray.firstChild.remove();
  if (kind === "info") setTimeout(dismiss, INFO_MILLISECONDS);
  return dismiss;
}

export function clearErrors() {
  tray.querySelectorAll(".notice-error").forEach((notice) => notice.remove());
}
