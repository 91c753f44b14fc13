/** What the analyst says: the known values, the internal standard, and which samples are what. */

import {
  button,
  chooseFiles,
  field,
  fieldRow,
  iconButton,
  menu,
  pairs,
  textBox,
  textButton,
} from "../../base/controls.mjs";
import { element, hint, setText } from "../../base/dom.mjs";
import { clearErrors, notify } from "../../base/notices.mjs";
import { shorten } from "../../math/format.mjs";
import { sendFile } from "../../state/upload.mjs";
import { analysis } from "../analysis.mjs";
import { batch } from "../batch/batch.mjs";
import { shareDivisor } from "../batch/open-file.mjs";
import { calibration } from "./calibration.mjs";
import { internalField } from "./internal-value.mjs";
import { editKnown } from "./known-values.mjs";

export const USES = { standard: "Standard", check: "Check", "left out": "Left out" };
const LISTED_MATERIALS = 5;

export const knownMaterials = () => [
  ...new Set(calibration.plan.known.map(({ material }) => material)),
];

export function planForm(lifetime) {
  const known = hint("", { id: "calibration-known" });
  const divisor = menu([], setDivisor, {
    id: "calibration-divisor",
  });
  const internal = internalField("Its value in the unknowns", () => setInternal(internal));
  const labels = element("div", { class: "calibration-labels" });
  const add = textButton("Add a name pattern", () => {
    const label = { pattern: "", use: "standard", material: knownMaterials()[0] ?? "" };
    labels.append(labelRow(label));
    labels.lastChild.querySelector("input").focus();
  });
  const byHand = textButton("Clear the labels set by hand", () =>
    calibration.change({ labels: calibration.plan.labels.filter(isPattern) }),
  );
  let listed = null;

  const show = () => {
    const { plan, answer } = calibration;
    const names = knownMaterials();
    setText(known, describeKnown(names));
    const chosen = calibration.divisor;
    const channels = [...new Set([...(answer?.channels ?? []), chosen])].filter(Boolean);
    divisor.show(chosen, [["", "None: fit a line"], ...pairs(channels)]);
    internal.hidden = !chosen;
    internal.show(plan.internal_value);
    byHand.hidden = plan.labels.every(isPattern);
    const patterns = plan.labels.filter(isPattern);
    // Rows that are being typed in are rebuilt only if the change came from elsewhere.
    const wanted = JSON.stringify([patterns, names]);
    const isOwn =
      JSON.stringify([labelsIn(labels), names]) === wanted && labels.names === names.join();
    if (wanted !== listed && !isOwn) labels.replaceChildren(...patterns.map(labelRow));
    [listed, labels.names] = [wanted, names.join()];
  };
  calibration.keepUp(show, lifetime);
  analysis.on("settings", show, lifetime);
  const title = (text) => element("h3", { class: "panel-title" }, text);
  return element(
    "div",
    { class: "panel calibration-form" },
    title("Known values"),
    element(
      "div",
      { class: "calibration-row" },
      known,
      button("Open a file…", openMaterials),
      button("Type…", () => editKnown()),
    ),
    title("Which samples are standards"),
    labels,
    element("div", { class: "calibration-row" }, add, byHand),
    fieldRow(field("Internal standard", divisor), internal),
  );
}

const isPattern = ({ at }) => typeof at !== "number";
const labelsIn = (host) =>
  [...host.children].map((row) => row.label).filter(({ pattern }) => pattern);

function describeKnown(names) {
  if (!names.length) return "None yet. A file needs the columns material, analyte, value and unit.";
  const more = names.length - LISTED_MATERIALS;
  const shown = names.slice(0, LISTED_MATERIALS).map((name) => shorten(name, 24));
  return shown.join(", ") + (more > 0 ? ` and ${more} more` : "");
}

const setDivisor = (ratio_to) =>
  batch.state ? shareDivisor(ratio_to) : analysis.change({ ratio_to });

function setInternal({ read }) {
  try {
    calibration.change({ internal_value: read() });
    clearErrors();
  } catch (error) {
    notify(error.message);
    calibration.change({});
  }
}

async function openMaterials() {
  const [file] = await chooseFiles();
  try {
    if (file) await calibration.loadKnown({ token: await sendFile(file) });
  } catch (error) {
    if (error.name !== "AbortError") notify(`${file.name}: ${error.message}`);
  }
}

/** @param {import("./payloads.mjs").Label} label */
function labelRow(label) {
  const commit = (host) => {
    const byHand = calibration.plan.labels.filter((one) => !isPattern(one));
    calibration.change({ labels: [...labelsIn(host), ...byHand] });
  };
  const set = (key) => (value) => {
    row.label = { ...row.label, [key]: value.trim() };
    commit(row.parentElement);
  };
  const pattern = textBox(set("pattern"), {
    ...{ placeholder: "NIST610*", maxlength: "200", "aria-label": "Names like" },
    title: "A sample's name. * stands for any letters",
  });
  const materials = [...new Set([...knownMaterials(), label.material])];
  const material = menu(pairs(materials), set("material"), { "aria-label": "Material" });
  const uses = label.use in USES ? USES : { [label.use]: "As it was", ...USES };
  const use = menu(Object.entries(uses), set("use"), {
    "aria-label": "Use",
    title: "A check is run as an unknown, to see its recovery",
  });
  const remove = iconButton("close", "Remove this pattern", () => {
    const host = row.parentElement;
    row.remove();
    host.nextSibling.firstChild.focus();
    commit(host);
  });
  pattern.show(label.pattern);
  material.show(label.material);
  use.show(label.use);
  const row = element("div", { class: "calibration-label" }, pattern, material, use, remove);
  return Object.assign(row, { label });
}
