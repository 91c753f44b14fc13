/** Builds a slide's controls from their descriptions in `components/learn/slides.py`. */

import { element } from "../shell/dom.mjs";

/**
 * @param {(value: string) => void} change Called with each new value that the user sets.
 * @returns {{node: Element, show: (value: string) => void}}
 */
export function buildControl(control, change) {
  const built = BUILDERS[control.kind](control, change);
  built.node.classList.add(`learn-${control.kind}`);
  return built;
}

const BUILDERS = {
  slider({ key, label, options }, change) {
    const input = element("input", { type: "range", name: key, max: options.length - 1 });
    const readout = element("b", { "aria-hidden": "true" });
    input.oninput = () => change(options[input.value][0]);
    const show = (value) => {
      const index = options.findIndex(([option]) => option === value);
      if (index < 0) return;
      input.value = index;
      input.ariaValueText = readout.textContent = options[index][1];
      input.style.setProperty("--filled", index / input.max);
    };
    return { node: element("label", {}, element("span", {}, label, readout), input), show };
  },

  menu({ key, label, options }, change) {
    const choices = options.map(([value, text]) => new Option(text, value));
    const select = element("select", { name: key, onchange: () => change(select.value) });
    select.append(...choices);
    const node = element("label", {}, element("span", {}, label), select);
    return { node, show: (value) => (select.value = value) };
  },

  switch({ key, label, options }, change) {
    const radios = options.map(([value]) =>
      element("input", { type: "radio", name: key, value, onchange: () => change(value) }),
    );
    const choices = radios.map((radio, i) => element("label", {}, radio, options[i][1]));
    return {
      node: element(
        "div",
        { role: "radiogroup", "aria-label": label },
        element("span", {}, label),
        element("div", {}, ...choices),
      ),
      show: (value) => radios.forEach((radio) => (radio.checked = radio.value === value)),
    };
  },

  seed({ label }, change) {
    let seed = 0;
    const onclick = () => change(String((seed + 1) % 2 ** 32));
    const node = element("button", { type: "button", class: "button", onclick }, label);
    return { node, show: (value) => (seed = Number(value)) };
  },

  gaps({ key, label }, change) {
    const input = element("input", {
      type: "text",
      name: key,
      maxlength: 120,
      autocomplete: "off",
    });
    input.onchange = () => change(input.value);
    const node = element("label", {}, element("span", {}, label), input);
    return { node, show: (value) => (input.value = value) };
  },
};
