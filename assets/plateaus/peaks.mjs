/** The reading of a fit as peaks: the switch to it, and what it adds to the plot. */

import { inlineField, menu } from "../base/controls.mjs";
import { element, hint } from "../base/dom.mjs";
import { colour } from "../base/theme.mjs";
import { tallestTops } from "../math/tops.mjs";
import { axisValues } from "../parts/plot-figure.mjs";
import { session } from "../state/tab.mjs";
import { analysis } from "./analysis.mjs";
import { placed } from "./rows.mjs";

const MOST_LABELS = 16;
const LINE_PIXELS = 13;

export function reportChoice(lifetime) {
  const choice = menu(
    Object.entries({ plateaus: "Plateaus", peaks: "Peaks" }),
    (report) => session.change({ report, ...(report === "peaks" && { joint: [] }) }),
    { id: "plateau-report" },
  );
  const why = hint("This is a spectrum, so its peaks are listed.", { id: "plateau-why-peaks" });
  const show = () => {
    const asPeaks = session.signal?.info.asPeaks;
    choice.show(asPeaks ? "peaks" : "plateaus");
    why.hidden = !asPeaks || session.recipe.report !== "auto";
  };
  for (const event of ["view", "revert"]) session.on(event, show, lifetime);
  show();
  return element("div", { class: "panel" }, inlineField("Report", choice), why);
}

/** A Plotly trace with the line that each peak is measured from. */
export function baselines(view) {
  const peaks = analysis.about.isCentroided ? [] : analysis.samples.filter(({ peak }) => peak);
  return {
    ...{ type: "scatter", mode: "lines", line: { color: colour("truth"), width: 1.5 } },
    x: peaks.flatMap(({ from, to }) => [...axisValues(view, [from, to]), null]),
    y: peaks.flatMap(({ baseline_start, baseline_end }) => [
      ...[baseline_start, baseline_end].map((raw) => view.toFitted(raw)),
      null,
    ]),
  };
}

/** Writes the x of the tallest peaks over them: from the table, or in a drag from the fit itself. */
export function labelPeaks(context, frame) {
  const view = session.signal;
  if (!view.info.asPeaks || !analysis.about?.asPeaks || view.info.xIsDate) return;
  const isListed =
    analysis.about.isCentroided || analysis.question?.gamma === String(session.gamma);
  const fit = view.fitAt(session.gamma);
  const tops = isListed ? listedTops(view) : fit ? tallestTops(fit, view.points) : [];
  const font = `11px ${getComputedStyle(context.canvas).fontFamily}`;
  Object.assign(context, { font, textAlign: "center", fillStyle: colour("text") });
  const taken = [];
  for (const { x, y, name } of tops) {
    if (taken.length === MOST_LABELS) break;
    if (x < frame.xRange[0] || x > frame.xRange[1]) continue;
    const text = name ?? placed(x, analysis.about.spacing * 10);
    const half = context.measureText(text).width / 2 + 3;
    const [left, right] = [frame.left + half, frame.left + frame.width - half];
    const across = Math.min(Math.max(frame.toPixelX(x), left), right);
    const down = Math.max(frame.toPixelY(y) - 7, frame.top + 4);
    const collides = (other) =>
      Math.abs(other.across - across) < other.half + half &&
      Math.abs(other.down - down) < LINE_PIXELS;
    if (taken.some(collides)) continue;
    taken.push({ across, down, half });
    context.fillText(text, across, down);
  }
}

function listedTops(view) {
  const top = ({ x, height, baseline_start, baseline_end, name, manual }) => ({
    x,
    y: view.toFitted(height + (baseline_start + baseline_end) / 2),
    name: manual.includes("name") ? name : null,
  });
  return analysis.samples
    .filter(({ peak }) => peak)
    .map(top)
    .sort((one, other) => other.y - one.y);
}
