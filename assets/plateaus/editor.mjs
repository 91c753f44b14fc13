/** The row under the plot: what can be done to the selected plateau, and undo. */

import { button, iconButton, textBox, textButton } from "../base/controls.mjs";
import { element, hint } from "../base/dom.mjs";
import { analysis } from "./analysis.mjs";

const ROLES = { blank: "Blank", sample: "Sample", ignored: "Ignored" };
const PEAK_ROLES = { sample: "Peak", ignored: "Baseline" };

/** `omission` holds the controls that leave points out. */
export function attachEditor(host, omission, lifetime) {
  const act = (kind, value) => analysis.edit({ kind, at: analysis.selected.at, value });
  const selectBy = (by) => {
    const listed = analysis.about.asPeaks ? analysis.samples : analysis.plateaus;
    const inTurn = by > 0 ? listed : listed.toReversed();
    const isBeyond = ({ plateau }) => by * (plateau - analysis.selected?.plateau) > 0;
    analysis.select(inTurn.find(isBeyond) ?? inTurn[0]);
  };
  const previous = iconButton("previous", "Select the previous plateau", () => selectBy(-1));
  const next = iconButton("next", "Select the next plateau", () => selectBy(1));
  const name = nameBox();
  const roles = Object.entries(ROLES).map(([role, label]) =>
    button(label, () => act("role", role), { "data-role": role }),
  );
  const split = button("Split", () => act("split"), {
    title: "Cut at the clearest step, or for a peak the deepest valley, then drag the new edge",
  });
  const merge = button("Merge with next", () => act("merge"));
  const group = element(
    "div",
    { class: "segmented", role: "group", "aria-label": "Role" },
    ...roles,
  );
  const tools = element("div", { class: "editor-tools" }, name, group, split, merge);
  const help = hint("");

  const undo = iconButton("undo", "Undo (Ctrl+Z)", () => analysis.undo());
  const redo = iconButton("redo", "Redo (Ctrl+Y)", () => analysis.redo());
  const clear = textButton("Clear edits", () => analysis.change({ edits: [] }));
  const history = element("div", { class: "editor-history" }, clear, undo, redo);
  host.replaceChildren(element("div", {}, previous, next), help, tools, omission, history);

  const showSelection = () => {
    const { selected, plateaus } = analysis;
    [help.hidden, tools.hidden] = [Boolean(selected) || !plateaus.length, !selected];
    previous.disabled = next.disabled = !plateaus.length;
    help.textContent = `Click a ${analysis.noun} to name or change it.`;
    if (!selected) return;
    name.showPlateau(selected);
    for (const one of roles) {
      const label = (analysis.about.asPeaks ? PEAK_ROLES : ROLES)[one.dataset.role];
      const ariaPressed = String(one.dataset.role === selected.role);
      Object.assign(one, { textContent: label, hidden: !label, ariaPressed });
    }
    merge.disabled = selected === plateaus.at(-1);
  };
  const showHistory = () => {
    undo.disabled = !analysis.history?.past.length;
    redo.disabled = !analysis.history?.future.length;
    undo.hidden = redo.hidden = undo.disabled && redo.disabled;
    clear.hidden = !analysis.history?.settings.edits.length;
  };
  analysis.keepUp(["select", "table"], showSelection, lifetime);
  analysis.keepUp(["settings"], showHistory, lifetime);
  // In another view, what is undone would not be seen.
  const onKey = (event) => host.closest("[inert]") || onShortcut(event);
  document.addEventListener("keydown", onKey, { signal: lifetime });
}

function nameBox() {
  let shown = null;
  const rename = (text) => analysis.edit({ kind: "name", at: shown.at, value: text.trim() });
  const box = textBox(rename, {
    ...{ maxlength: "200", placeholder: "Name" },
    "aria-label": "Name of the selected plateau",
  });
  box.showPlateau = (plateau) => {
    // A click on the plot takes no focus, so what was typed is handed in here.
    if (box.isTyping && plateau.plateau !== shown.plateau) box.blur();
    box.show(plateau.name);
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
  if (key === "y" || event.shiftKey) analysis.redo();
  else analysis.undo();
}
