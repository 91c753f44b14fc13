/** Tells how a file was read, with a preview and a control to overrule each guess. */

import { request } from "../base/api.mjs";
import {
  button,
  closeDialog,
  dialog,
  field,
  menu,
  primaryButton,
  textBox,
  textButton,
} from "../base/controls.mjs";
import { element, hint, warning } from "../base/dom.mjs";
import { session } from "../state/tab.mjs";

const WARNINGS_IN_BAR = 2;

export function readingReport() {
  const part = (name, attributes = {}) => element("div", { id: `reading-${name}`, ...attributes });
  const [brief, summary] = [hint("", { id: "reading-brief" }), hint()];
  const [alerts, warnings, preview] = [part("alerts"), part("warnings"), part("preview")];
  const problem = part("problem", { role: "status" });
  const fields = element("div", { class: "reading-controls" });
  const controls = new Map();

  let asking = null;
  /** The server tries the options first, as a message in the corner would lie behind the dialog. */
  const overrule = async () => {
    asking?.abort();
    const { signal } = (asking = new AbortController());
    const typed = Object.fromEntries([...controls].map(([option, { value }]) => [option, value]));
    try {
      const body = { recipe: session.recipe, typed };
      /** @type {import("./payloads.mjs").ReadAgain} */
      const { source } = await request("api/file/reading", body, { signal });
      problem.replaceChildren();
      session.change({ source });
    } catch (error) {
      if (signal.aborted) return;
      problem.replaceChildren(warning(`${error.message} The page still shows the last reading.`));
    }
  };
  const guessAgain = () => {
    for (const control of controls.values()) control.show("");
    overrule();
  };

  const reset = button("Guess everything again", guessAgain, { id: "reading-reset" });
  const box = dialog(
    "reading-dialog",
    "How the file was read",
    [summary, fields, problem, warnings, preview],
    [reset, primaryButton("Done", closeDialog)],
  );
  const opener = textButton("How the file was read…", () => box.showModal());
  const report = element("div", { class: "reading" }, brief, alerts, opener, box);

  /** @param {import("./payloads.mjs").ReadingSetting} setting */
  const showSetting = ({ option, label, applies, value, guess, choices }) => {
    if (!controls.has(option)) {
      const id = `reading-${option.replaceAll("_", "-")}`;
      const made = choices
        ? menu([], overrule, { id })
        : textBox(overrule, { id, inputmode: "numeric" });
      controls.set(option, made);
      fields.append(field(label, made));
    }
    const control = controls.get(option);
    control.parentElement.hidden = !applies;
    if (choices) return control.show(value, [["", guess], ...choices]);
    control.show(value);
    control.placeholder = guess;
  };

  /** @param {import("./payloads.mjs").Reading} reading */
  report.show = (reading) => {
    [brief.textContent, summary.textContent] = [reading.brief, reading.summary];
    alerts.replaceChildren(...reading.warnings.slice(0, WARNINGS_IN_BAR).map(warning));
    warnings.replaceChildren(...reading.warnings.map(warning));
    problem.replaceChildren();
    preview.replaceChildren(...(reading.preview.length ? [previewTable(reading)] : []));
    reading.settings.forEach(showSetting);
    reset.hidden = !reading.settings.some(({ applies }) => applies);
    opener.hidden = reset.hidden && reading.warnings.length <= WARNINGS_IN_BAR;
  };
  return report;
}

/** The start of the table as it was split, with each row's role and the x column picked out. */
function previewTable({ preview, xColumn }) {
  const split = preview.filter(({ role }) => role !== "skipped");
  const width = Math.max(1, ...split.map(({ cells }) => cells.length));
  const across = (tag, textAt) =>
    Array.from({ length: width }, (_, i) =>
      element(tag, i + 1 === xColumn ? { class: "x" } : {}, textAt(i)),
    );
  const head = across("th", (i) => (i + 1 === xColumn ? `${i + 1} · x` : i + 1));
  const body = preview.map(({ number, role, cells }) =>
    element(
      "tr",
      { class: `is-${role}` },
      element("th", { scope: "row" }, `${number} `, element("span", {}, role)),
      ...(role === "skipped"
        ? [element("td", { colspan: width }, cells.join("  "))]
        : across("td", (i) => cells[i] ?? "")),
    ),
  );
  const table = element(
    "table",
    {},
    element("thead", {}, element("tr", {}, element("th", {}, "Row"), ...head)),
    element("tbody", {}, ...body),
  );
  const region = { role: "region", tabindex: "0", "aria-label": "The start of the table" };
  return element("div", { class: "reading-table numeric", ...region }, table);
}
