/** The row under the plot: what can be done to the selected plateau, and undo. */

import { element, iconButton } from "../shell/dom.mjs";
import { bench } from "./bench.mjs";
import { button, keepUp } from "./controls.mjs";

const ROLES = { blank: "Blank", sample: "Sample", ignored: "Ignored" };
const HINT = "Click a plateau in the plot or the table to mark, name, split or merge it.";

export function attachEditor(host, lifetime) {
  const act = (kind, value) => bench.edit({ kind, at: bench.selected.at, value });
  const step = (by) => {
    const index = bench.selected ? bench.selected.plateau - 1 + by : by > 0 ? 0 : -1;
    bench.select(bench.plateaus.at(index % bench.plateaus.length));
  };
  const previous = iconButton("previous", "Select the previous plateau", () => step(-1));
  const next = iconButton("next", "Select the next plateau", () => step(1));
  const name = nameBox();
  const roles = Object.entries(ROLES).map(([role, label]) =>
    button(label, () => act("role", role), { "data-role": role }),
  );
  const split = button("Split", () => act("split"), {
    title: "Cut this plateau at its clearest step, then drag the new edge",
  });
  const merge = button("Merge with next", () => act("merge"));
  const group = element(
    "div",
    { class: "segmented", role: "group", "aria-label": "Role" },
    ...roles,
  );
  const tools = element("div", { class: "editor-tools" }, name, group, split, merge);
  const hint = element("p", { class: "hint" }, HINT);

  const undo = iconButton("undo", "Undo (Ctrl+Z)", () => bench.undo());
  const redo = iconButton("redo", "Redo (Ctrl+Y)", () => bench.redo());
  const clear = button("Clear edits", () => bench.change({ edits: [] }), { class: "text-button" });
  const history = element("div", { class: "editor-history" }, clear, undo, redo);
  host.replaceChildren(element("div", {}, previous, next), hint, tools, history);

  const showSelection = () => {
    const { selected, plateaus } = bench;
    [hint.hidden, tools.hidden] = [Boolean(selected) || !plateaus.length, !selected];
    previous.disabled = next.disabled = !plateaus.length;
    if (!selected) return;
    name.show(selected);
    for (const one of roles) one.ariaPressed = String(one.dataset.role === selected.role);
    merge.disabled = selected === plateaus.at(-1);
  };
  const showHistory = () => {
    undo.disabled = !bench.history?.past.length;
    redo.disabled = !bench.history?.future.length;
    clear.hidden = !bench.history?.settings.edits.length;
  };
  keepUp(bench, ["select", "table"], showSelection, lifetime);
  keepUp(bench, ["settings"], showHistory, lifetime);
  document.addEventListener("keydown", onShortcut, { signal: lifetime });
}

function nameBox() {
  const box = element("input", {
    ...{ class: "box", type: "text", maxlength: "200", placeholder: "Name", autocomplete: "off" },
    "aria-label": "Name of the selected plateau",
  });
  let [shown, isTyping] = [null, false];
  box.oninput = () => (isTyping = true);
  box.onchange = () => {
    if (isTyping) bench.edit({ kind: "name", at: shown.at, value: box.value.trim() });
    isTyping = false;
  };
  box.show = (plateau) => {
    // A click on the plot takes no focus, so what was typed must be kept here.
    if (isTyping && plateau.plateau !== shown.plateau) box.onchange();
    if (!isTyping) box.value = plateau.name;
    shown = plateau;
  };
  return box;
}

function onShortcut(event) {
  const isTyping = event.target.closest("input[type=text], textarea, dialog");
  if (isTyping || !(event.ctrlKey || event.metaKey)) return;
  const key = event.key.toLowerCase();
  if (key !== "z" && key !== "y") return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) bench.redo();
  else bench.undo();
}
