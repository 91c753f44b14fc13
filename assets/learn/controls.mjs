/** Builds a slide's controls from their descriptions in `components/learn/slides.py`. */

import { button, field, menu, sliderField, switchField, textBox } from "../base/controls.mjs";

/**
 * @param {import("./payloads.mjs").Control} control
 * @param {(value: string) => void} onChange Called with each new value that the user sets.
 * @returns {Element & {show: (value: string) => void}}
 */
export const buildControl = (control, onChange) => BUILDERS[control.kind](control, onChange);

const labelled = (label, control) => Object.assign(field(label, control), { show: control.show });

const BUILDERS = {
  slider: ({ key, label, options }, onChange) => sliderField(label, options, onChange, key),
  switch: ({ key, label, options }, onChange) => switchField(label, options, onChange, key),
  menu: ({ label, options }, onChange) => labelled(label, menu(options, onChange)),
  gaps: ({ label }, onChange) => labelled(label, textBox(onChange, { maxlength: 120 })),
  seed({ label }, onChange) {
    let seed = 0;
    const next = button(label, () => onChange(String((seed + 1) % 2 ** 32)));
    return Object.assign(next, { show: (value) => (seed = Number(value)) });
  },
};
