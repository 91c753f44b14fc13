/** Exports, and saved analyses on their way out and back in. */

import { request } from "../base/api.mjs";
import { plainButton, primaryButton } from "../base/controls.mjs";
import { element } from "../base/dom.mjs";
import { fetchFile, saveAnswer, stemOf } from "../base/download.mjs";
import { notify } from "../base/notices.mjs";
import { session, showPlateaus, start } from "../state/tab.mjs";
import { fileHandlers, openFile, sendFile } from "../state/upload.mjs";
import { analysis } from "./analysis.mjs";
import { batch } from "./batch/batch.mjs";
import { reopenBatch } from "./batch/drop.mjs";
import { calibration } from "./calibration/calibration.mjs";
import { keepPlan } from "./kept-edits.mjs";

const SUFFIX = ".jplse";
const ENDINGS = {
  xlsx: "-plateaus.xlsx",
  csv: "-plateaus.csv",
  json: "-plateaus.json",
  jumps: "-jumps.csv",
  fit: "-fit.csv",
  critical: "-critical-values.csv",
  spectrum: "-spectrum.csv",
  analysis: SUFFIX,
};
const OF_BATCH = ["xlsx", "csv", "json", "analysis"];
const MENU = [
  ["csv", "Table", "CSV"],
  ["json", "Table", "JSON"],
  ["jumps", "Jumps", "CSV"],
  ["fit", "Fitted signal", "CSV"],
  ["critical", "Critical values", "CSV"],
  ["analysis", "Save the analysis", "data, settings and edits"],
];

/** A mean spectrum becomes a file of its own, so that its analysis can be saved like any other. */
export async function openSpectrum(details, name) {
  try {
    const question = { ...analysis.current, kind: "bare-spectrum", ...details };
    const title = `${stemOf(session.signal.info.title)}, ${name || "mean"} spectrum.csv`;
    await openFile(new File([await fetchFile("api/plateaus/export", question)], title));
  } catch (error) {
    notify(error.message);
  }
}

/** A table or a saved analysis is of the whole batch; the rest is of the open file. */
export async function download(kind, details = {}) {
  await analysis.settled;
  const isWhole = batch.state && OF_BATCH.includes(kind);
  const subject = isWhole ? batch.question : analysis.history && analysis.current;
  const question = { ...subject, calibration: calibration.plan, kind, ...details };
  const isCalibrated = question.calibration.labels.some(({ use }) => use === "standard");
  const name =
    (isWhole ? batch.state.title.replace(/\.zip$/i, "") : stemOf(session.signal.info.title)) +
    ENDINGS[kind].replace("plateau", isCalibrated ? "concentration" : analysis.noun);
  return saveAnswer(isWhole ? "api/batch/export" : "api/plateaus/export", question, name);
}

/** The button for the workbook, with a menu of the other exports. */
export function exportControls(id, lifetime) {
  const entry = ([kind, label, form]) => {
    const choose = () => {
      list.hidePopover();
      download(kind);
    };
    return plainButton({ onclick: choose }, label, " ", element("small", {}, form));
  };
  const list = element("div", { id, class: "export-menu", popover: "" }, ...MENU.map(entry));
  const main = primaryButton("Export workbook", () => download("xlsx"));
  const more = primaryButton("", () => {}, {
    ...{ popovertarget: list.id, "data-icon": "more" },
    ...{ "aria-label": "More exports", title: "More exports, and saving the analysis" },
  });
  list.ontoggle = () => place(list, more);
  const enable = () => (main.disabled = more.disabled = !(analysis.question || batch.state));
  analysis.keepUp(["table"], enable, lifetime);
  batch.on("change", enable, lifetime);
  return element("div", { class: "segmented" }, main, more, list);
}

/** Under its button, or over it where the screen ends. */
function place(list, opener) {
  const { top, bottom, right } = opener.getBoundingClientRect();
  const fitsBelow = bottom + list.offsetHeight + 8 < innerHeight;
  list.style.top = `${scrollY + (fitsBelow ? bottom + 4 : top - list.offsetHeight - 4)}px`;
  list.style.left = `${Math.max(right - list.offsetWidth, 8)}px`;
  list.classList.toggle("placed", list.offsetHeight > 0);
}

// The analysis that jplse was started on. A reload keeps what has been done to it since.
if (start.analysis && !analysis.knows(start.analysis.key)) {
  adopt(start.analysis);
  if (start.analysis.warning) notify(start.analysis.warning, { kind: "warning" });
}

/** @param {import("./payloads.mjs").Reopened} reopened */
function adopt({ key, settings, plan, recipe }) {
  analysis.adopt(key, settings, recipe.source);
  keepPlan(key, recipe.source, plan);
}

fileHandlers.push(async (file) => {
  if (!file.name.toLowerCase().endsWith(SUFFIX)) return false;
  const token = await sendFile(file);
  const opened = await request("api/plateaus/open", { token });
  if (opened.batch) {
    showPlateaus();
    await reopenBatch(opened.batch);
    return true;
  }
  const { recipe, gamma, warning } = opened;
  adopt(opened);
  if ((await session.change(recipe, { gamma })) !== "shown") return true;
  if (warning) notify(warning, { kind: "warning" });
  showPlateaus();
  return true;
});
