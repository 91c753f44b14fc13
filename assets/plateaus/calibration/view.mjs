/** The view of the concentrations: what the analyst says, the plot of the standards, the tables. */

import { element, hint, warning } from "../../base/dom.mjs";
import { batch } from "../batch/batch.mjs";
import { views } from "../batch/views.mjs";
import { calibration } from "./calibration.mjs";
import { planForm } from "./form.mjs";
import { standardsPlot } from "./plot.mjs";
import { resultTables } from "./tables.mjs";

export function attachCalibration(host, lifetime) {
  const notes = element("div", { id: "calibration-notes", role: "status" });
  const card = (label, ...children) =>
    element("section", { class: "card", "aria-label": label }, ...children);
  let isBuilt = false;
  const build = () => {
    isBuilt = true;
    host.replaceChildren(
      card("Standards", planForm(lifetime)),
      card("Plot of the standards", ...standardsPlot(lifetime)),
      card("Concentrations", notes, ...resultTables(lifetime)),
    );
  };
  const show = () => {
    host.hidden = views.shown !== "calibration";
    host.dataset.state = calibration.isStale ? "stale" : "ready";
    if (host.hidden) return;
    if (!isBuilt) build();
    notes.replaceChildren(...remarks());
  };
  calibration.follow(lifetime);
  calibration.keepUp(show, lifetime);
  views.keepUp(show, lifetime);
}

function remarks() {
  const { answer, error, isStale } = calibration;
  if (isStale && batch.pending.length) return [hint("Waiting for the files to be fitted…")];
  const failed = batch.files.filter((file) => batch.summaryOf(file)?.error).length;
  const lacking = failed > 0 && `Files that failed, and are not here: ${failed}. See the overview.`;
  const texts = [error, answer?.refusal, lacking, ...(answer?.result?.notes ?? [])];
  return texts.filter(Boolean).map(warning);
}
