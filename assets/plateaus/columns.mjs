/** The columns of the tables. docs/reference.md defines them. */

import { formatCount, formatNumber } from "../math/format.mjs";
import { digitsFor, grouped, placed, withError } from "./rows.mjs";

const SPOILS_VALUE = /weak standard|unsteady blank/;
const ADJUSTED = "The standard error, allowing for drift and correlation";

const shown = (format) => (cell) =>
  typeof cell.value === "number" ? format(cell.value, cell.data) : (cell.value ?? "");
const plain = shown((value) => grouped(value, 4));
const rough = shown((value) => grouped(value, 3));
const tenths = shown((value) =>
  Math.abs(value) < 1e4 ? value.toFixed(1).replace("-", "−") : formatNumber(value, 3),
);
const percent = shown((value) => `${formatNumber(100 * value, 3)}%`);
const whole = shown(String);
/** As many digits as the row's error warrants, so that a large offset does not hide the steps. */
const level = shown((value, { se }) => grouped(value, digitsFor(value, se)));

const number = (field, headerName, headerTooltip, valueFormatter = plain, width = 84) => ({
  ...{ field, headerName, headerTooltip, valueFormatter, minWidth: width, flex: width },
  type: "rightAligned",
});
const text = (field, headerName, width, more = {}) => ({
  field,
  headerName,
  width,
  tooltipField: field,
  ...more,
});
const byHand = (what) => ({ "by-hand": ({ data }) => data.manual.includes(what) });
const flagged = { flagged: ({ data, value }) => value !== null && SPOILS_VALUE.test(data.flags) };

const identity = (isNarrow) => [
  {
    ...number("plateau", "#", "The plateau's number", whole),
    width: 52,
    minWidth: 52,
    flex: 0,
    pinned: !isNarrow,
  },
  text("name", "Name", isNarrow ? 104 : 136, {
    pinned: true,
    editable: true,
    cellClassRules: byHand("name"),
  }),
];

const position = (spacing) => shown((x) => placed(x, spacing));

export function plateauColumns({
  settings,
  about,
  isNarrow,
  hasBlanks,
  hasDoubts,
  hasAllChannels,
}) {
  const x = position(about.spacing);
  const xWidth = about.xIsDate ? 110 : 84;
  const se = (field, headerName, tooltip) => number(field, headerName, tooltip, rough, 80);
  const columns = [
    ...identity(isNarrow),
    text("role", "Role", 104, {
      valueFormatter: ({ value, data }) =>
        data.manual.includes("role") ? value : data.taken_for || value,
      cellClass: ({ value }) => `keyed keyed-${value}`,
      cellClassRules: byHand("role"),
    }),
    hasDoubts && text("doubt", "Doubt", 146, { cellClassRules: { flagged: ({ value }) => value } }),
    hasAllChannels && text("channel", "Channel", 96),
    {
      ...number("start_x", "Start", "The first x after trimming", x, xWidth),
      cellClassRules: byHand("edges"),
    },
    {
      ...number("end_x", "End", "The last x after trimming", x, xWidth),
      cellClassRules: byHand("edges"),
    },
    number("n", "n", "Points used", shown(formatCount), 60),
    number("mean", "Mean", "In raw units", level, 92),
    se("se_adjusted", "± Mean", ADJUSTED),
    hasBlanks && {
      ...number("net", "Net", "The mean less the blank under it", level, 92),
      cellClassRules: flagged,
    },
    hasBlanks && se("net_se_adjusted", "± Net", `${ADJUSTED}, and the error of the blanks`),
    settings.ratio_to && {
      ...number("ratio", "Ratio", `The net mean over that of ${settings.ratio_to}`),
      cellClassRules: flagged,
    },
    settings.ratio_to && se("ratio_se_adjusted", "± Ratio", `${ADJUSTED}, and shared noise`),
    se("se", "SE", "SD / √n, which holds if the points are independent"),
    number("median", "Median", "In raw units", level, 92),
    number("sd", "SD", "The standard deviation of the points, over n − 1", rough, 80),
    number("rsd_percent", "RSD %", "SD as a share of the mean", tenths, 72),
    number(
      "drift_percent",
      "Drift %",
      "The rise of a fitted line, as a share of the mean",
      tenths,
      76,
    ),
    number("step", "Step", "The mean less that of the blank or sample before", plain, 92),
    hasBlanks && number("blank", "Blank", "Interpolated between the neighbouring blanks", level),
    number("masked", "Masked", "Spikes left out", whole, 76),
    number("first_row", "First row", "In the file", whole),
    number("last_row", "Last row", "In the file", whole),
    text("flags", "Flags", 200, {
      cellClass: "flags",
      headerTooltip: "What the plain SE, or the value, does not allow for",
    }),
  ].filter(Boolean);
  // A phone has room for two columns beside the name, and they should be the result.
  const leads = ({ field }) => isNarrow && ["channel", "mean", "se_adjusted"].includes(field);
  return columns.toSorted((one, other) => leads(other) - leads(one));
}

/** A column for each channel, with `key` ("ratio", "net" or "mean") and its SE in one cell. */
export function channelColumns({ settings, about, isNarrow }, channels, key) {
  const errorKey = key === "mean" ? "se_adjusted" : `${key}_se_adjusted`;
  const column = (channel, index) => ({
    colId: `channel-${index}`,
    headerName: key === "ratio" ? `${channel} / ${settings.ratio_to}` : channel,
    headerTooltip: channel,
    ...{ type: "rightAligned", minWidth: 140, maxWidth: 280, flex: 1 },
    valueGetter: ({ data }) => data.rows[index][key],
    valueFormatter: ({ value, data }) => withError(value, data.rows[index][errorKey]),
    tooltipValueGetter: ({ data }) => data.rows[index].flags,
    cellClassRules: { flagged: ({ data }) => SPOILS_VALUE.test(data.rows[index].flags) },
  });
  const isWanted = (channel) =>
    !about.bookkeeping.includes(channel) && ![settings.ratio_to, about.total].includes(channel);
  const wanted = channels.some(isWanted) ? isWanted : () => true;
  return [...identity(isNarrow), ...channels.map(column).filter((_, i) => wanted(channels[i]))];
}

export function peakColumns({ about, isNarrow }, hasDoubts) {
  const x = position(about.isCentroided ? Math.min(about.spacing, 0.001) : about.spacing);
  const gamma = shown((value) => formatNumber(value, 3));
  const [count, name] = identity(isNarrow);
  const edge = (...column) => ({ ...number(...column, x), cellClassRules: byHand("edges") });
  const listed = [
    { ...count, field: "peak", headerTooltip: "The peak's number" },
    name,
    hasDoubts && text("doubt", "Doubt", 96, { cellClassRules: { flagged: ({ value }) => value } }),
    number("x", "Apex", "The x of the top", x),
    number("height", "Height", "Over the local baseline, in raw units", plain, 92),
  ];
  const measured = [
    number("area", "Area", "Over the local baseline, in raw units times those of x", plain, 92),
    {
      ...number(
        "gamma_high",
        "Lives from γ",
        "The peak appears below this γ. Click to sort",
        gamma,
        116,
      ),
      sortingOrder: ["desc", "asc", null],
    },
    number("gamma_low", "down to γ", "Below this γ its top parts in two", gamma, 100),
    number("signal_to_noise", "S/N", "The height over the SD of the baseline", rough, 72),
    number("width", "Width", "At half height"),
    number("centroid", "Centroid", "The x on which the area balances", x),
    edge("start_x", "Start", "The first x"),
    edge("end_x", "End", "The last x"),
  ];
  return [...listed, ...(about.isCentroided ? [] : measured)].filter(Boolean);
}

export function jumpColumns({ about }, hasBootstrap, isJoint) {
  const x = position(about.spacing);
  const bootstrapped = [
    number("support", "Support", "The share of replicates with a jump near here", percent),
    number("x_low", "95% from", "A bootstrap interval for the position", x, 110),
    number("x_high", "95% to", "A bootstrap interval for the position", x, 110),
  ];
  return [
    { ...number("jump", "#", "The jump's number", whole), width: 52, minWidth: 52, flex: 0 },
    number("x", "Position", "The first x after the jump", x, 110),
    number("row", "Row", "In the file", whole),
    number("height", "Height", "The change of the mean, in raw units", plain, 100),
    number("gamma_share", "Share of γ axis", "From 0 to the largest critical value", percent, 130),
    ...(isJoint ? [text("moved", "Channels that moved", 320)] : []),
    ...(hasBootstrap ? bootstrapped : []),
  ];
}
