/** The signal plot with its plateaus: shaded windows, names, edits, masked points, the selection. */

import { colour, onTheme } from "../base/theme.mjs";
import { formatDate, plotText, shorten } from "../math/format.mjs";
import { axisValues } from "../parts/plot-figure.mjs";
import { SignalPlot } from "../parts/plot.mjs";
import { session } from "../state/tab.mjs";
import { analysis } from "./analysis.mjs";
import { attachHandles } from "./edge-handles.mjs";
import { Overlays } from "./overlays.mjs";
import { baselines, labelPeaks } from "./peaks.mjs";
import { labelPose, plateauAt } from "./rows.mjs";
import { attachStretches } from "./stretches.mjs";

const BANDS = { sample: ["fit", 0.17], blank: ["text-soft", 0.07] };
const LONGEST_LABEL = 22;
const FEWEST_PIXELS = 6; // a narrower plateau cannot be judged, so selecting it zooms in
const WIDTHS_IN_VIEW = 24;

export class TracePlot extends SignalPlot {
  #decoratedFor = null;

  constructor(part, lifetime) {
    super(part("plateau-plot"), session, lifetime, {
      onClick: (x) => analysis.select(plateauAt(analysis.plateaus, x)),
    });
    const placeHandles = attachHandles(this);
    const [omission, paintStretches] = attachStretches(part("plateau-zones"), this);
    this.omission = omission;
    this.overlays = new Overlays(part("plateau-overlays"), () => this.#redecorate(), lifetime);
    this.onDraw = (context, frame) => {
      drawSelection(context, frame);
      labelPeaks(context, frame);
      paintStretches(context, frame);
      placeHandles(frame);
      // Which names fit depends on the zoom and the width. A pan in progress is not yet a zoom.
      if (this.#decoratedFor !== scaleOf(this.scene, frame)) this.#redecorate();
    };
    analysis.on("table", () => this.#redecorate(), lifetime);
    analysis.on("select", () => this.#revealSelection(), lifetime);
    onTheme(() => this.#redecorate(), lifetime);
    this.render();
  }

  /** An exported figure says what made it. */
  download(format) {
    const shown = this.decorations;
    const credit = {
      text: plotText(madeWith()),
      ...{ xref: "paper", yref: "paper", x: 1, y: 1, xanchor: "right", yanchor: "bottom" },
      ...{ showarrow: false, font: { size: 10 } },
    };
    this.decorations = { ...shown, annotations: [...(shown.annotations ?? []), credit] };
    const saving = super.download(format);
    this.decorations = shown;
    return saving;
  }

  #redecorate() {
    const frame = this.frame();
    this.#decoratedFor = frame && scaleOf(this.scene, frame);
    const view = session.signal;
    if (!frame || !analysis.plateaus.length) return this.decorate({});
    const visible = analysis.plateaus.filter(
      ({ left, right }) => right > frame.xRange[0] && left < frame.xRange[1],
    );
    const { asPeaks } = analysis.about;
    const { traces: overlaid, axes } = this.overlays.decorations(view);
    this.decorate({
      axes,
      shapes: bands(view, analysis.plateaus),
      annotations: asPeaks ? [] : visible.map((one) => label(view, one, frame)).filter(Boolean),
      traces: asPeaks ? [baselines(view)] : [editedLevels(view), maskedPoints(view), ...overlaid],
    });
  }

  #revealSelection() {
    const { selected } = analysis;
    const frame = this.frame();
    if (selected && frame) {
      const [{ from, to, left, right }, [low, high]] = [selected, frame.xRange];
      const [middle, width] = [(from + to) / 2, to - from];
      const isTiny = width > 0 && (width / (high - low)) * frame.width < FEWEST_PIXELS;
      const isOut = session.viewport && (right < low || left > high);
      const around = (span) => this.zoom([middle - span / 2, middle + span / 2]);
      if (isTiny && !analysis.about.isCentroided) around(WIDTHS_IN_VIEW * width);
      else if (isOut) around(Math.max(high - low, 1.2 * width));
    }
    this.draw();
  }
}

const scaleOf = ({ xRange }, { width }) => [...xRange, width].join();

/** One path for each kind of band, as Plotly is slow with many shapes. */
function bands(view, plateaus) {
  const place = (x) => (view.info.xIsDate ? formatDate(x).replace(" ", "_") : x);
  const shape = (chosen, [start, stop], bottom, style) => ({
    type: "path",
    path: chosen
      .map((one) => `M${place(one[start])},${bottom}V1H${place(one[stop])}V${bottom}Z`)
      .join(""),
    ...{ yref: "paper", layer: "below", line: { width: 0 }, ...style },
  });
  const shaded = Object.entries(BANDS).map(([role, [token, opacity]]) => {
    const chosen = plateaus.filter((plateau) => plateau.role === role);
    return shape(chosen, ["from", "to"], 0, { fillcolor: colour(token), opacity });
  });
  const edited = plateaus.filter(({ manual }) => manual);
  const bars = shape(edited, ["left", "right"], 0.985, { fillcolor: colour("manual") });
  const doubted = plateaus.filter(({ doubt }) => doubt);
  const doubts = shape(doubted, ["left", "right"], 0.975, { fillcolor: colour("doubt") });
  const touching = plateaus.filter(
    (one, i) => one.role === "sample" && plateaus[i - 1]?.role === "sample",
  );
  const borders = shape(touching, ["left", "left"], 0, {
    line: { color: colour("fit-faint"), width: 1 },
  });
  return [...shaded, borders, doubts, bars].filter(({ path }) => path);
}

/** A name at whichever end of its band the data are not. */
function label(view, { name: given, taken_for, role, left, right, mean }, frame) {
  const name = given || (role === "ignored" && taken_for !== "sample" ? taken_for : "");
  const [from, to] = [Math.max(left, frame.xRange[0]), Math.min(right, frame.xRange[1])];
  const text = shorten(name, LONGEST_LABEL);
  const pose = labelPose(text, frame.toPixelX(to) - frame.toPixelX(from));
  if (!text || !pose || (role !== "sample" && pose !== "flat")) return null;
  const isLow = view.toFitted(mean) < frame.yRange[0] + 0.35 * (frame.yRange[1] - frame.yRange[0]);
  return {
    text: plotText(text),
    x: axisValues(view, [(from + to) / 2])[0],
    ...{ yref: "paper", y: isLow ? 0.98 : 0.01, yanchor: isLow ? "top" : "bottom" },
    ...{ textangle: pose === "flat" ? 0 : -90, showarrow: false, borderpad: 2 },
    font: {
      size: pose === "flat" ? 11.5 : 10,
      color: colour(role === "sample" ? "text" : "text-soft"),
    },
  };
}

/** The mean of each plateau whose edges were set by hand, since the fit's line no longer gives it. */
function editedLevels(view) {
  const edited = analysis.plateaus.filter(
    ({ manual, mean }) => manual.includes("edges") && mean !== null,
  );
  return {
    ...{ type: "scatter", mode: "lines", line: { color: colour("manual"), width: 3 } },
    x: edited.flatMap(({ left, right }) => [...axisValues(view, [left, right]), null]),
    y: edited.flatMap(({ mean }) => [view.toFitted(mean), view.toFitted(mean), null]),
  };
}

function maskedPoints(view) {
  const { x, y } = analysis.answer.masked;
  return {
    ...{
      type: "scatter",
      mode: "markers",
      x: axisValues(view, x),
      y: y.map((raw) => view.toFitted(raw)),
    },
    marker: { symbol: "x-thin", size: 7, line: { color: colour("danger"), width: 1.5 } },
  };
}

function drawSelection(context, frame) {
  const { selected } = analysis;
  if (!selected) return;
  const left = Math.max(frame.toPixelX(selected.left), frame.left);
  const right = Math.min(frame.toPixelX(selected.right), frame.left + frame.width);
  if (right < left) return;
  Object.assign(context, { fillStyle: colour("accent"), globalAlpha: 0.14 });
  context.fillRect(left, frame.top, Math.max(right - left, 1), frame.height);
  context.globalAlpha = 1;
}

function madeWith() {
  if (!analysis.history) return "";
  const { trim_start, trim_end, min_length, unit, mask_spikes, spike_sds, edits } =
    analysis.settings;
  const units = unit === "x" ? analysis.about.xUnit : "points";
  return [
    `jplse ${analysis.about.version}`,
    `transform ${session.signal.info.transform.name}`,
    `${session.recipe.weighting} weights`,
    `trims ${trim_start ?? "auto"} and ${trim_end ?? "auto"}, shortest ${min_length} ${units}`,
    mask_spikes && `spikes over ${spike_sds} SD masked`,
    edits.length > 0 && `${edits.length} edits`,
  ]
    .filter(Boolean)
    .join(" · ");
}
