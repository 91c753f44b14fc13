/** A dialog in which to type what a material contains. */

import {
  button,
  closeDialog,
  dialog,
  field,
  menu,
  pairs,
  primaryButton,
  showOnce,
  textBox,
} from "../../base/controls.mjs";
import { element, hint, warning } from "../../base/dom.mjs";
import { calibration } from "./calibration.mjs";
import { typedAmount } from "./numbers.mjs";

const UNITS = [
  "µg/g",
  "ng/g",
  "wt%",
  "mg/L",
  "µg/L",
  "ng/L",
  "mmol/L",
  "µmol/L",
  "ppmv",
  "vol%",
  "ng",
];
const COLUMNS = ["Analyte", "Value", "Uncertainty (1 SD)", "Unit"];

/** Resolves to the material's name, or to null if the user gave up. */
export function editKnown(first = "") {
  const [body, problem] = [element("tbody"), warning("")];
  Object.assign(problem, { hidden: true, role: "alert" });
  const valuesOf = (material) =>
    calibration.plan.known.filter((row) => row.material === material.trim());
  const fill = (material) => {
    const rows = valuesOf(material);
    if (!rows.length && body.children.length) return; // a new name for what has been typed
    const unit = calibration.plan.known.at(-1)?.unit;
    const others = [...new Set(calibration.answer?.analytes)].filter(
      (one) => !rows.some(({ analyte }) => [one, ...calibration.oxidesOf(one)].includes(analyte)),
    );
    body.replaceChildren(
      ...[...others.map((analyte) => ({ analyte, unit })), ...rows].map(valueRow),
    );
  };
  const name = textBox(fill, { maxlength: "200", value: first });
  fill(first);

  let saved = null;
  const save = (event) => {
    try {
      const material = name.value.trim();
      const known = [...body.children]
        .map((row) => ({ material, ...row.read() }))
        .filter(({ value }) => value !== null);
      if (!material || !known.length)
        throw new Error("Give the material a name, and one value or more.");
      calibration.addKnown(known);
      saved = material;
      closeDialog(event);
    } catch (error) {
      Object.assign(problem, { textContent: error.message, hidden: false });
    }
  };
  const head = element(
    "thead",
    {},
    element("tr", {}, ...COLUMNS.map((text) => element("th", {}, text))),
  );
  const content = [
    field("Material", name),
    hint("Leave empty what you do not know. Type a known material's name to change its values."),
    element(
      "div",
      { class: "table-scroll" },
      element("table", { class: "plain-table" }, head, body),
    ),
    problem,
  ];
  const actions = [button("Cancel", closeDialog), primaryButton("Keep these values", save)];
  return showOnce(dialog("known-values", "Known values", content, actions)).then(() => saved);
}

function valueRow({ analyte, value = "", uncertainty, unit = UNITS[0] }) {
  const box = (what, shown) =>
    textBox(() => {}, {
      value: shown,
      inputmode: "decimal",
      "aria-label": `${what} of ${analyte}`,
    });
  const boxes = [box("Value", value), box("Uncertainty", uncertainty || "")];
  const asOxides = new Map(calibration.oxidesOf(analyte).map((oxide) => [`wt% ${oxide}`, oxide]));
  const units = menu(pairs([...new Set([unit, ...asOxides.keys(), ...UNITS])]), () => {}, {
    "aria-label": `Unit of ${analyte}`,
  });
  const cells = [...boxes, units].map((control) => element("td", {}, control));
  const read = () => ({
    analyte: asOxides.get(units.value) ?? analyte,
    unit: asOxides.has(units.value) ? "wt%" : units.value,
    value: typedAmount(boxes[0].value),
    uncertainty: typedAmount(boxes[1].value) ?? 0,
  });
  return Object.assign(element("tr", {}, element("th", { scope: "row" }, analyte), ...cells), {
    read,
  });
}
