/**
 * What each tab shows. Its `make` takes {channel, isNarrow, signal} and gives, or resolves to, one of
 * {columns, rows}, {figure} and {notice}, with `foot`: the texts and controls of the line below.
 * A tab with `suits` is offered only for the signals that it suits.
 */

import { request } from "../base/api.mjs";
import { textButton } from "../base/controls.mjs";
import { element } from "../base/dom.mjs";
import { whileSlow } from "../base/notices.mjs";
import { formatCount } from "../math/format.mjs";
import { session } from "../state/tab.mjs";
import { analysis } from "./analysis.mjs";
import { channelColumns, jumpColumns, peakColumns, plateauColumns } from "./columns.mjs";
import { download, openSpectrum } from "./downloads.mjs";
import { residualFigure, spectrumFigure } from "./figures.mjs";
import { rowsOf } from "./rows.mjs";

export const ALL_CHANNELS = "\n";
const SCALES = { none: "in raw units", sqrt: "on the square-root scale", log: "on the log scale" };

const context = ({ isNarrow }) => ({
  settings: analysis.question.settings,
  about: analysis.about,
  isNarrow,
});
const hasBlanks = () => analysis.plateaus.some(({ role, n }) => role === "blank" && n > 0);

function flagKey(rows) {
  const flags = ["unsteady blank", "weak standard"].filter((flag) =>
    rows.some((row) => row.flags.includes(flag)),
  );
  return flags.length
    ? [element("span", { class: "flagged" }, `In doubt: ${flags.join(", ")}.`)]
    : [];
}

function leftOut() {
  const { channels, isCut } = analysis.answer;
  const [shown, all] = [channels, analysis.about.channels].map(({ length }) => formatCount(length));
  return isCut ? [`${shown} of ${all} channels are listed; jplse plateaus gives all.`] : [];
}

function plateaus(options) {
  const hasAllChannels = options.channel === ALL_CHANNELS;
  const rows = analysis.plateaus.flatMap(({ rows, at }) =>
    rows
      .filter((row) => hasAllChannels || row.channel === options.channel)
      .map((row) => ({ ...row, at })),
  );
  const present = {
    hasBlanks: hasBlanks(),
    hasDoubts: rows.some(({ doubt }) => doubt),
    hasAllChannels,
  };
  const columns = plateauColumns({ ...context(options), ...present });
  return {
    columns,
    rows,
    foot: ["All in raw units. ± allows for drift and correlation.", ...flagKey(rows), ...leftOut()],
  };
}

function peaks(options) {
  const rows = analysis.samples;
  if (!rows.length) return { notice: "This fit has no peak. Move the slider to the right." };
  const hasDoubts = rows.some(({ doubt }) => doubt);
  const foot = analysis.about.isCentroided
    ? "This spectrum is centroided, so each point above 0 is listed as it stands."
    : "Raw units, over a local baseline. Peaks that overlap are parted at the valley.";
  return { columns: peakColumns(context(options), hasDoubts), rows, foot: [foot] };
}

function samples(options) {
  if (!analysis.samples.length) return { notice: "No plateau has the role Sample." };
  const { ratio_to } = analysis.question.settings;
  const key = ratio_to ? "ratio" : hasBlanks() ? "net" : "mean";
  const means = hasBlanks() ? "Blank-corrected means" : "Means (there is no blank to subtract)";
  const foot = [
    ratio_to ? `${means} over that of ${ratio_to}, ± adjusted SE.` : `${means}, ± adjusted SE.`,
    ...flagKey(analysis.samples.flatMap(({ rows }) => rows)),
    ...leftOut(),
  ];
  return {
    columns: channelColumns(context(options), analysis.answer.channels, key),
    rows: analysis.samples,
    foot,
  };
}

async function jumps(options) {
  /** @type {import("./payloads.mjs").Jumps} */
  const { table } = await whileSlow("Working out the jumps…", (cancel) => {
    cancel.onabort = () => analysis.change({ replicates: 0 });
    return request("api/plateaus/jumps", analysis.question, options);
  });
  if (!table.jump.length) return { notice: "This fit has no jump." };
  const { replicates, seed } = analysis.question.settings;
  const foot = replicates
    ? [
        `${replicates} replicates, seed ${seed}. No p-values: the jumps were picked from these data.`,
        textButton("Another seed", () => analysis.change({ seed: seed + 1 })),
        textButton("Switch off", () => analysis.change({ replicates: 0 })),
      ]
    : [
        "The jumps of the fit, before edits. How firm are they?",
        textButton("Run a bootstrap", () =>
          analysis.change({ replicates: analysis.about.replicates }),
        ),
      ];
  return {
    columns: jumpColumns(context(options), replicates > 0, "moved" in table),
    rows: rowsOf(table),
    foot,
  };
}

function residuals() {
  const { info, points } = session.signal;
  const reduced = points.reduced
    ? ["Only the lowest and highest points are drawn; zoom in for all."]
    : [];
  return {
    figure: residualFigure(),
    foot: [
      `The data less the fit, ${info.lanes.length ? "for each channel in units of its noise" : SCALES[info.transform.name]}.`,
      ...reduced,
    ],
  };
}

async function spectrum(options) {
  if (!analysis.selected) return { notice: "Click a plateau to see its mean spectrum." };
  const { plateau, name } = analysis.selected;
  const details = { plateau, net: true };
  /** @type {import("./payloads.mjs").Spectrum} */
  const sticks = await request(
    "api/plateaus/spectrum",
    { ...analysis.question, ...details },
    options,
  );
  const open = textButton("Open as a signal", () => openSpectrum(details, name));
  const save = textButton("Export as CSV", () => download("spectrum", details));
  return {
    figure: spectrumFigure(sticks),
    foot: [`${name || `Plateau ${plateau}`}. ${sticks.note}`, open, save],
  };
}

export const TABS = {
  peaks: { label: "Peaks", make: peaks, suits: ({ asPeaks }) => asPeaks },
  plateaus: { label: "Plateaus", make: plateaus, suits: ({ asPeaks }) => !asPeaks },
  samples: { label: "Samples", make: samples, suits: ({ asPeaks }) => !asPeaks },
  jumps: { label: "Jumps", make: jumps },
  residuals: { label: "Residuals", make: residuals },
  spectrum: { label: "Spectrum", make: spectrum, suits: ({ hasSpectra }) => hasSpectra },
};
