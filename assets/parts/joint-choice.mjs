/** Choosing the channels of a joint fit: a line in the side bar, and a dialog. */

import {
  button,
  checkBox,
  closeDialog,
  dialog,
  primaryButton,
  textButton,
} from "../base/controls.mjs";
import { element, hint } from "../base/dom.mjs";
import { countOf } from "../math/format.mjs";
import { session } from "../state/tab.mjs";

export function jointChoice() {
  const list = element("div", { class: "joint-channels" });
  const boxes = () => [...list.querySelectorAll("input")];
  const ticked = () => boxes().flatMap(({ checked, value }) => (checked ? [value] : []));
  const count = () => (apply.disabled = ticked().length < 2);
  const tickAll = () => {
    const wanted = ticked().length < boxes().length;
    for (const box of boxes()) box.show(wanted);
    count();
  };
  const apply = primaryButton("Fit them together", (event) => {
    session.change({ joint: ticked() });
    closeDialog(event);
  });
  const about = hint(
    "They share their jumps, so a change in any one of them makes a segment. " +
      "Each is transformed and then divided by its own noise.",
  );
  const actions = [button("All or none", tickAll), button("Cancel", closeDialog), apply];
  const chooser = dialog("joint-dialog", "Fit several channels together", [about, list], actions);

  let offered = [];
  const open = () => {
    const fitted = session.signal.info.lanes.map(({ name }) => name);
    const option = (name) => {
      const box = checkBox(count, { value: name });
      box.show(fitted.includes(name));
      return element("label", { title: name }, box, name);
    };
    list.replaceChildren(...offered.map(option));
    count();
    chooser.showModal();
  };
  const opener = textButton("", open, { id: "joint-open" });
  const single = textButton("Fit one", () => session.change({ joint: [] }));
  const whole = element("div", { class: "joint-choice", hidden: "" }, opener, single, chooser);

  /** @param {string[]} channels Those that share the rows of the one on screen */
  whole.show = (channels) => {
    const { length } = session.signal.info.lanes;
    [offered, whole.hidden, single.hidden] = [channels, channels.length < 2, !length];
    opener.textContent = length
      ? `${countOf(length, "channel")} together…`
      : "Fit several together…";
  };
  return whole;
}
