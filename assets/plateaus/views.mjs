/**
 * What each tab shows. A view takes {channel, isNarrow, signal} and gives, or resolves to, one of
 * {columns, rows}, {figure} and {notice}, with `foot`: the texts and controls of the line below.
 */

import { formatCount } from "../math/format.mjs";
import { request } from "../shell/api.mjs";
import { element } from "../shell/dom.mjs";
import { session } from "../shell/state.mjs";
import { bench } from "./bench.mjs";
import { channelColumns, jumpColumns, plateauColumns } from "./columns.mjs";
import { button } from "./controls.mjs";
import { download } from "./downloads.mjs";
import { residualFigure, spectrumFigure } from "./figures.mjs";
import { rowsOf } from "./rows.mjs";

export const ALL_CHANNELS = "\n";
const SCALES = { none: "in raw units", sqrt: "on the square-root scale", log: "on the log scale" };

const context = ({ isNarrow }) => ({
  settings: bench.question.settings,
  about: bench.about,
  isNarrow,
});
const hasBlanks = () => bench.plateaus.some(({ role, n }) => role === "blank" && n > 0);
const link = (label, act) => button(label, act, { class: "text-button" });

function flagKey(rows) {
  if (!rows.some(({ flags }) => /drift|correlated/.test(flags))) return [];
  return [element("span", { class: "flagged" }, "Drift or correlation makes this SE too hopeful.")];
}

function leftOut() {
  const [shown, all] = [bench.answer.channels, bench.about.channels].map(({ length }) => length);
  return shown < all
    ? [
        `${formatCount(shown)} of ${formatCount(all)} channels are listed; jplse plateaus gives all.`,
      ]
    : [];
}

function plateaus(options) {
  const hasAllChannels = options.channel === ALL_CHANNELS;
  const rows = bench.plateaus.flatMap(({ rows, at }) =>
    rows
      .filter((row) => hasAllChannels || row.channel === options.channel)
      .map((row) => ({ ...row, at })),
  );
  const columns = plateauColumns({ ...context(options), hasBlanks: hasBlanks(), hasAllChannels });
  return { columns, rows, foot: ["All in raw units.", ...flagKey(rows), ...leftOut()] };
}

function samples(options) {
  if (!bench.samples.length) return { notice: "No plateau is marked as a sample." };
  const { ratio_to } = bench.question.settings;
  const key = ratio_to ? "ratio" : hasBlanks() ? "net" : "mean";
  const means = hasBlanks() ? "Blank-corrected means" : "Means (there is no blank to subtract)";
  const foot = [
    ratio_to ? `${means} over that of ${ratio_to}, ± SE.` : `${means}, ± SE.`,
    ...flagKey(bench.samples.flatMap(({ rows }) => rows)),
    ...leftOut(),
  ];
  return {
    columns: channelColumns(context(options), bench.answer.channels, key),
    rows: bench.samples,
    foot,
  };
}

async function jumps(options) {
  const { table } = await request("api/plateaus/jumps", bench.question, options);
  if (!table.jump.length) return { notice: "This fit has no jump." };
  const { replicates, seed } = bench.question.settings;
  const foot = replicates
    ? [
        `${replicates} replicates, seed ${seed}. No p-values: the jumps were picked from these data.`,
        link("Another seed", () => bench.change({ seed: seed + 1 })),
        link("Switch off", () => bench.change({ replicates: 0 })),
      ]
    : [
        "The jumps of the fit, before edits. How firm are they?",
        link("Run a bootstrap", () => bench.change({ replicates: bench.about.replicates })),
      ];
  return { columns: jumpColumns(context(options), replicates > 0), rows: rowsOf(table), foot };
}

function residuals() {
  const { info, samples } = session.signal;
  const reduced = samples.reduced
    ? ["Only the lowest and highest samples are drawn; zoom in for all."]
    : [];
  return {
    figure: residualFigure(),
    foot: [`The data less the fit, ${SCALES[info.transform.name]}.`, ...reduced],
  };
}

async function spectrum(options) {
  if (!bench.selected) return { notice: "Click a plateau to see its mean spectrum." };
  const { plateau, name } = bench.selected;
  const peaks = await request("api/plateaus/spectrum", { ...bench.question, plateau }, options);
  const save = link("Export as CSV", () => download("spectrum", { plateau }));
  return {
    figure: spectrumFigure(peaks),
    foot: [`${name || `Plateau ${plateau}`}. ${peaks.note}`, save],
  };
}

export const VIEWS = {
  plateaus: { label: "Plateaus", make: plateaus },
  samples: { label: "Samples", make: samples },
  jumps: { label: "Jumps", make: jumps },
  residuals: { label: "Residuals", make: residuals },
  spectrum: { label: "Spectrum", make: spectrum },
};
