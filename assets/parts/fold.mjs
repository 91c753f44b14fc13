/** Settings that few people need, behind one line of the side bar. */

import { element, setText } from "../base/dom.mjs";
import { recall, remember } from "../base/storage.mjs";

/**
 * `show(inForce)` lists on that line what is not as usual, so that a closed fold hides nothing
 * that shapes the result.
 */
export function fold(id, title, ...content) {
  const state = element("span", { class: "hint" });
  const whole = element(
    "details",
    { id, class: "fold" },
    element("summary", {}, title, " ", state),
    element("div", { class: "panel" }, ...content),
  );
  whole.open = recall(id) === true;
  whole.ontoggle = () => remember(id, whole.open);
  whole.show = (inForce) => setText(state, inForce.filter(Boolean).join(", "));
  return whole;
}
