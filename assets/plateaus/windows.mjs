/** The side bar's settings for the windows: trims, transitions and spikes. */

import { parseNumber } from "../math/format.mjs";
import { widget } from "../shell/dash.mjs";
import { element } from "../shell/dom.mjs";
import { notify } from "../shell/notices.mjs";
import { bench } from "./bench.mjs";
import { fillMenu, keepUp, menu } from "./controls.mjs";

const LENGTHS = ["trim_start", "trim_end", "min_length"];
const LIMITS = { spike_sds: [2, 1000] };

widget("windows", (host, lifetime) => {
  const boxes = Object.fromEntries(
    [...LENGTHS, "spike_sds"].map((name) => [name, numberBox(name)]),
  );
  const unit = menu("plateau-unit", changeUnit);
  const mask = element("input", {
    type: "checkbox",
    onchange: () => bench.change({ mask_spikes: mask.checked }),
  });
  boxes.spike_sds.ariaLabel = "Spike threshold in standard deviations";
  const fields = element(
    "fieldset",
    { class: "panel" },
    element("legend", { class: "panel-title" }, "Windows"),
    row(field("Trim starts", boxes.trim_start), field("Trim ends", boxes.trim_end)),
    row(field("Shortest plateau", boxes.min_length), field("Measured in", unit)),
    element(
      "div",
      { class: "spike-row" },
      element("label", {}, mask, "Mask spikes over"),
      boxes.spike_sds,
      "SD",
    ),
  );
  boxes.min_length.title = "Shorter segments count as transitions";
  host.replaceChildren(fields);

  const show = () => {
    fields.disabled = !bench.history;
    if (!bench.history) return;
    const { settings } = bench;
    for (const [name, box] of Object.entries(boxes)) box.value = settings[name];
    const { xUnit } = bench.about;
    fillMenu(
      unit,
      Object.entries({ samples: "data points", x: xUnit === "sample" ? "x" : xUnit }),
      settings.unit,
    );
    mask.checked = settings.mask_spikes;
    boxes.spike_sds.disabled = !settings.mask_spikes;
  };
  keepUp(bench, ["settings"], show, lifetime);
});

const row = (...fields) => element("div", { class: "field-row" }, ...fields);

const field = (label, control) =>
  element("div", { class: "field" }, element("label", { for: control.id }, label), control);

/** A text box, because a number box rejects a decimal comma without a word. Arrows step it. */
function numberBox(name) {
  const [low, high] = LIMITS[name] ?? [0, 1e15];
  const box = element("input", {
    id: `plateau-${name}`,
    class: "box",
    type: "text",
    inputmode: "decimal",
  });
  box.onchange = () => {
    const value = box.value.trim() ? parseNumber(box.value) : low;
    const isWhole = LENGTHS.includes(name) && bench.settings.unit === "samples";
    if (value >= low && value <= high && (!isWhole || Number.isInteger(value))) {
      return bench.change({ [name]: value });
    }
    const range = LIMITS[name] ? `from ${low} to ${high}` : "of 0 or more";
    notify(`“${box.value}” will not do here. Give a ${isWhole ? "whole " : ""}number ${range}.`);
    box.value = bench.settings[name];
  };
  box.onkeydown = (event) => {
    const step = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const stepped = Number((bench.settings[name] + step).toPrecision(12));
    bench.change({ [name]: Math.min(Math.max(stepped, low), high) });
  };
  return box;
}

/** Lengths are converted, so that the windows stay about as they were. */
function changeUnit(unit) {
  const { spacing } = bench.about;
  const convert = (length) =>
    unit === "x"
      ? Number((length * spacing).toPrecision(3))
      : Math.round(spacing && length / spacing);
  const lengths = LENGTHS.map((name) => [name, convert(bench.settings[name])]);
  bench.change({ unit, ...Object.fromEntries(lengths) });
}
