/** The tables under the calibration: concentrations, and three that show how far to trust them. */

import { pairs, switchField, textButton } from "../../base/controls.mjs";
import { element, hint, setText } from "../../base/dom.mjs";
import { formatCount, formatNumber } from "../../math/format.mjs";
import { analysis } from "../analysis.mjs";
import { batch } from "../batch/batch.mjs";
import { review } from "../batch/overview.mjs";
import { views } from "../batch/views.mjs";
import { longName } from "../long-name.mjs";
import { rowsOf, withError } from "../rows.mjs";
import { calibration } from "./calibration.mjs";
import { USES } from "./form.mjs";
import { editLabel } from "./sample-label.mjs";

const BELOW = "below detection limit";
const MOST_CELLS = 30_000; // more would make the page slow

const TABLES = {
  Concentrations: concentrations,
  Standards: standards,
  Recovery: recovery,
  Replicates: replicates,
};

export function resultTables(lifetime) {
  let [chosen, drawn] = ["Concentrations", null];
  const options = pairs(Object.keys(TABLES));
  const choice = switchField(
    "Table",
    options,
    (name) => {
      [chosen, drawn] = [name, null];
      draw();
    },
    "calibration-table",
  );
  choice.firstChild.className = "visually-hidden";
  const [key, table] = [
    hint(),
    element("table", { class: "plain-table", id: "calibration-table" }),
  ];
  const scroller = element(
    "div",
    { class: "table-scroll", tabindex: "0", role: "group", "aria-label": "Rows" },
    table,
  );

  const draw = () => {
    const { answer } = calibration;
    choice.show(chosen);
    if (answer === drawn && answer) return;
    drawn = answer;
    const {
      head = [],
      rows = [],
      about = "",
    } = answer && (answer.result || chosen === "Concentrations") ? TABLES[chosen](answer) : {};
    const room = Math.floor(MOST_CELLS / (head.length || 1));
    const cut =
      rows.length > room ? ` The first ${formatCount(room)} rows; the export has all.` : "";
    const focused = [...table.querySelectorAll("button")].indexOf(document.activeElement);
    setText(key, about + cut);
    table.hidden = !rows.length;
    table.replaceChildren(
      element("thead", {}, element("tr", {}, ...head.map((text) => element("th", {}, text)))),
      element("tbody", {}, ...rows.slice(0, room).map((cells) => element("tr", {}, ...cells()))),
    );
    table.querySelectorAll("button")[focused]?.focus();
  };
  calibration.keepUp(draw, lifetime);
  return [element("div", { class: "calibration-row" }, choice, key), scroller];
}

const cell = (content, attributes = {}) => element("td", attributes, content);
const nameCell = (name, title = name) => element("th", { scope: "row", title }, name);
const percent = (value) => (value === null ? "" : `${value.toFixed(1)} %`.replace("-", "−"));
const heading = (name, unit) => (unit ? `${name} (${unit})` : name);

/** @param {import("./payloads.mjs").Sample} sample */
function sampleCells(sample) {
  const own = sample.internal_value ? `, ${sample.internal_value}` : "";
  const use =
    sample.use === "unknown" ? `Unknown${own}` : `${USES[sample.use]}: ${sample.material}`;
  const name = nameCell(
    textButton(longName(sample.name), () => showTrace(sample), { "aria-label": sample.name }),
    [sample.name, sample.file, sample.doubt, "Click to see its trace"].filter(Boolean).join("\n"),
  );
  name.classList.toggle("flagged", Boolean(sample.doubt));
  return [
    name,
    cell(
      textButton(use, () => editLabel(sample), { title: "Say what this sample is" }),
      { class: "text use" },
    ),
  ];
}

function showTrace(sample) {
  const file = batch.files.find(({ name }) => name === sample.file);
  if (file) return review(file);
  analysis.select(sample);
  views.show("file");
}

/** @param {import("./payloads.mjs").Calibrated} answer */
function concentrations({ samples, channels, result }) {
  const value = ({ value, se, limit, flags }, row) => {
    const isBelow = flags[row].includes(BELOW);
    const detection = limit[row] !== null && `Detection limit ${formatNumber(limit[row], 2)}`;
    const marks = [isBelow && "below", flags[row] && flags[row] !== BELOW && "flagged"];
    const text = value[row] === null ? "–" : withError(value[row], se[row]);
    return cell(isBelow ? `[${text}]` : text, {
      class: marks.filter(Boolean).join(" "),
      title: [flags[row], detection].filter(Boolean).join("\n"),
    });
  };
  const columns = result?.channels ?? [];
  return {
    head: ["Sample", "Use", ...columns.map(({ unit }, i) => heading(channels[i], unit))],
    rows: samples.map((sample, row) => () => [
      ...sampleCells(sample),
      ...columns.map((one) => value(one, row)),
    ]),
    about: result
      ? "± one standard error. [In brackets]: below the detection limit. A corner marks a flag."
      : "Add a name pattern above, or click a sample's use, to make it a standard.",
  };
}

function standards({ samples, channels, result }) {
  const shown = [...channels.keys()].filter((i) => channels[i] !== result.divisor);
  const cells = (row, place) => () => [
    ...sampleCells(samples[row]),
    ...shown.map((i) => cell(percent(result.channels[i].residual[place]))),
  ];
  const reference = result.divisor ? "what the standards before and after it foretell" : "the line";
  return {
    head: ["Sample", "Use", ...shown.map((i) => channels[i])],
    rows: result.plotted.map(cells),
    about: `How far each lies from ${reference}. Click a use to leave a standard out.`,
  };
}

/** A row for each value of `keyOf`, and a column for each channel. */
function spread(columns, keyOf, firstCells, makeCell) {
  const rows = rowsOf(columns);
  const channels = [...new Set(rows.map(({ channel }) => channel))];
  const groups = [...Map.groupBy(rows, keyOf).values()];
  const cells = (group) => () => {
    const found = new Map(group.map((row) => [row.channel, row]));
    return [
      ...firstCells(group[0]),
      ...channels.map((name) => (found.has(name) ? makeCell(found.get(name)) : cell(""))),
    ];
  };
  return { channels, rows: groups.map(cells) };
}

function recovery({ result }) {
  const { channels, rows } = spread(
    result.recovery,
    ({ file, plateau }) => `${plateau} ${file}`,
    ({ name, material }) => [nameCell(name), cell(material, { class: "text" })],
    (row) =>
      cell(withError(row.recovery_percent, row.recovery_se), {
        class: row.flags ? "flagged" : "",
        title: row.flags,
      }),
  );
  const about = rows.length
    ? "Found, in percent of the known value."
    : "Use a known material as a check to see its recovery.";
  return { head: ["Sample", "Material", ...channels], rows, about };
}

function replicates({ result }) {
  const { channels, rows } = spread(
    result.replicates,
    ({ name }) => name,
    ({ name, samples }) => [nameCell(name), cell(samples, { class: "text", title: samples })],
    ({ mean, sd, n, unit, below_limit }) =>
      cell(
        `${withError(mean, sd)} ${unit} (${n})`,
        below_limit ? { class: "flagged", title: `${below_limit} ${BELOW}` } : {},
      ),
  );
  const about = rows.length
    ? "Mean ± standard deviation, and the number of samples."
    : "No samples share a material, or a name but for its number.";
  return { head: ["Name", "Samples", ...channels], rows, about };
}
