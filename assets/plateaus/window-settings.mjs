/** The side bar's settings for the windows: joining, blanks, trims, transitions and spikes. */

import { checkBox, field, fieldRow, inlineField, menu, textBox } from "../base/controls.mjs";
import { widget } from "../base/dash.mjs";
import { element, hint } from "../base/dom.mjs";
import { notify } from "../base/notices.mjs";
import { parseNumber } from "../math/format.mjs";
import { fold } from "../parts/fold.mjs";
import { analysis } from "./analysis.mjs";
import { reportChoice } from "./peaks.mjs";

const LENGTHS = ["trim_start", "trim_end", "min_length"];
const TRIMS = LENGTHS.slice(0, 2);
const BLANKS = { auto: null, yes: true, no: false };
const LIMITS = { spike_sds: [2, 1000] };

widget("windows", (host, lifetime) => {
  const boxes = Object.fromEntries(
    [...LENGTHS, "spike_sds"].map((name) => [name, numberBox(name)]),
  );
  const unit = menu([], changeUnit, { id: "plateau-unit" });
  const mask = checkBox((mask_spikes) => analysis.change({ mask_spikes }));
  const join = checkBox((join) => analysis.change({ join }), { id: "plateau-join" });
  const blanks = menu(
    Object.entries({ auto: "Auto", yes: "Lowest level", no: "None" }),
    (key) => analysis.change({ blanks: BLANKS[key] }),
    { id: "plateau-blanks" },
  );
  const noBlanks = hint("", { id: "plateau-no-blanks" });
  for (const name of TRIMS) {
    Object.assign(boxes[name], {
      placeholder: "auto",
      title: "Empty trims until all channels have settled",
    });
  }
  boxes.spike_sds.ariaLabel = "Spike threshold in standard deviations";
  const more = fold(
    "window-settings",
    "Blanks and more",
    fieldRow(field("Shortest plateau", boxes.min_length), field("Measured in", unit)),
    inlineField("Blanks", blanks),
    element("div", { class: "spike-row" }, element("label", {}, join, "Join a sample's segments")),
    element(
      "div",
      { class: "spike-row" },
      element("label", {}, mask, "Mask spikes over"),
      boxes.spike_sds,
      "SD",
    ),
  );
  const legend = element("legend", { class: "panel-title" }, "Windows");
  const trims = fieldRow(
    field("Trim starts", boxes.trim_start),
    field("Trim ends", boxes.trim_end),
  );
  const fields = element("fieldset", { class: "panel" }, legend, trims, more, noBlanks);
  boxes.min_length.title = "Shorter segments count as transitions";
  host.replaceChildren(reportChoice(lifetime), fields);

  const show = () => {
    fields.hidden = Boolean(analysis.about?.asPeaks);
    fields.disabled = !analysis.history;
    if (!analysis.history) return;
    const { settings } = analysis;
    for (const [name, box] of Object.entries(boxes)) box.show(settings[name] ?? "");
    join.show(settings.join);
    blanks.show(Object.keys(BLANKS).find((key) => BLANKS[key] === settings.blanks));
    const { xUnit } = analysis.about;
    const units = { samples: "points", x: xUnit === "sample" ? "x" : xUnit };
    unit.show(settings.unit, Object.entries(units));
    legend.textContent = `Windows, in ${units[settings.unit]}`;
    more.show([
      settings.min_length > 0 && `shortest ${settings.min_length}`,
      settings.blanks !== null && (settings.blanks ? "lowest level" : "no blanks"),
      !settings.join && "not joined",
      settings.mask_spikes && "spikes masked",
    ]);
    mask.show(settings.mask_spikes);
    boxes.spike_sds.disabled = !settings.mask_spikes;
  };
  const explain = () => {
    const why = analysis.history?.settings.blanks === null && analysis.answer?.noBlanks;
    Object.assign(noBlanks, { textContent: why ? `No blanks, as ${why}.` : "", hidden: !why });
  };
  analysis.keepUp(["settings"], show, lifetime);
  analysis.keepUp(["table"], explain, lifetime);
});

/** The up and down keys change its number by one. */
function numberBox(name) {
  const [low, high] = LIMITS[name] ?? [0, 1e15];
  const enter = (text) => {
    if (!text.trim() && TRIMS.includes(name)) return analysis.change({ [name]: null });
    const value = text.trim() ? parseNumber(text) : low;
    const isWhole = LENGTHS.includes(name) && analysis.settings.unit === "samples";
    if (value >= low && value <= high && (!isWhole || Number.isInteger(value))) {
      return analysis.change({ [name]: value });
    }
    const range = LIMITS[name] ? `from ${low} to ${high}` : "of 0 or more";
    notify(`“${text}” will not do here. Give a ${isWhole ? "whole " : ""}number ${range}.`);
    box.show(analysis.settings[name] ?? "");
  };
  const box = textBox(enter, { id: `plateau-${name}`, inputmode: "decimal" });
  box.onkeydown = (event) => {
    const by = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!by) return;
    event.preventDefault();
    box.isTyping = false;
    const moved = Number((analysis.settings[name] + by).toPrecision(12));
    analysis.change({ [name]: Math.min(Math.max(moved, low), high) });
  };
  return box;
}

/** Lengths are converted, so that the windows stay about as they were. */
function changeUnit(unit) {
  const { spacing } = analysis.about;
  const convert = (length) =>
    unit === "x"
      ? Number((length * spacing).toPrecision(3))
      : Math.round(spacing && length / spacing);
  const given = LENGTHS.filter((name) => analysis.settings[name] !== null);
  const lengths = given.map((name) => [name, convert(analysis.settings[name])]);
  analysis.change({ unit, ...Object.fromEntries(lengths) });
}
