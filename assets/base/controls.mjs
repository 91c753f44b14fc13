/**
 * Every button, box, menu and dialog of every page is built here. Python lays out only the frames.
 *
 * A control that holds a value calls `onChange(value)` when the user sets it, and has a method
 * `show(value)` with which the page sets it. `show` never calls `onChange`.
 */

import { element, hint } from "./dom.mjs";

let unnamedControls = 0;

export const plainButton = (attributes, ...children) =>
  element("button", { type: "button", ...attributes }, ...children);

export const button = (label, onclick, attributes = {}) =>
  plainButton({ class: "button", onclick, ...attributes }, label);

export const primaryButton = (label, onclick, attributes = {}) =>
  button(label, onclick, { class: "button primary", ...attributes });

export const textButton = (label, onclick, attributes = {}) =>
  button(label, onclick, { class: "text-button", ...attributes });

/** `icon` is one of those in icons.css. */
export function iconButton(icon, label, onclick, attributes = {}) {
  const named = { "data-icon": icon, "aria-label": label, title: label };
  return plainButton({ class: "icon-button", onclick, ...named, ...attributes });
}

/**
 * A line of text, reported on Enter or on leaving it. Numbers are typed here too, because the
 * browser's number box rejects a decimal comma without a word.
 */
export function textBox(onChange, attributes = {}) {
  const plain = { class: "box", type: "text", autocomplete: "off", spellcheck: "false" };
  const box = element("input", { ...plain, ...attributes });
  box.isTyping = false;
  box.addEventListener("input", () => (box.isTyping = true));
  box.addEventListener("blur", () => (box.isTyping = false));
  box.addEventListener("change", () => {
    box.isTyping = false;
    onChange(box.value);
  });
  // An answer may arrive while a number is half typed, and must not overwrite it.
  box.show = (value) => box.isTyping || (box.value = value);
  return box;
}

/** Several lines of text, reported at each key. */
export function textArea(onChange, attributes = {}) {
  const area = element("textarea", { class: "box", spellcheck: "false", ...attributes });
  area.addEventListener("input", () => onChange(area.value));
  area.show = (value) => (area.value = value);
  return area;
}

export function checkBox(onChange, attributes = {}) {
  const box = element("input", { type: "checkbox", ...attributes });
  box.addEventListener("change", () => onChange(box.checked));
  box.show = (value) => (box.checked = value);
  return box;
}

/**
 * One choice from a list. `show(value, options)` can also replace the list.
 * @param {[value: string, label: string][]} options
 */
export function menu(options, onChange, attributes = {}) {
  const select = element("select", { class: "box", ...attributes });
  select.addEventListener("change", () => onChange(select.value));
  let listed = null;
  select.show = (value, wanted = options) => {
    options = wanted;
    // Only a change is written, as new options would close a menu that is open.
    if (listed !== JSON.stringify(options)) {
      listed = JSON.stringify(options);
      select.replaceChildren(...options.map(([key, label]) => new Option(label, key)));
    }
    select.value = value;
  };
  select.show(options[0]?.[0]);
  return select;
}

/** A few options, all in view. It carries its own label. */
export function switchField(label, options, onChange, name) {
  const radios = options.map(([value]) =>
    element("input", { type: "radio", name, value, onchange: () => onChange(value) }),
  );
  const choices = radios.map((radio, i) => element("label", {}, radio, options[i][1]));
  const group = element(
    "div",
    { class: "field", role: "radiogroup", "aria-label": label },
    element("span", {}, label),
    element("div", { class: "switch" }, ...choices),
  );
  group.show = (value) => radios.forEach((radio) => (radio.checked = radio.value === value));
  return group;
}

/** A slider that stops at each of its options. It carries its own label, with the value beside it. */
export function sliderField(label, options, onChange, name) {
  const input = element("input", { type: "range", name, max: options.length - 1 });
  const readout = element("b", { "aria-hidden": "true" });
  input.addEventListener("input", () => onChange(options[input.value][0]));
  const whole = field(label, input);
  whole.classList.add("slider-field");
  whole.firstChild.append(readout);
  whole.show = (value) => {
    const index = options.findIndex(([option]) => option === value);
    if (index < 0) return;
    input.value = index;
    input.ariaValueText = readout.textContent = options[index][1];
    input.style.setProperty("--filled", index / input.max);
  };
  return whole;
}

/** A hidden file input, for a label or a button to open. */
export function fileChooser(onChange, attributes = {}) {
  const chooser = element("input", { type: "file", class: "visually-hidden", ...attributes });
  chooser.addEventListener("change", () => {
    onChange([...chooser.files]);
    chooser.value = ""; // so that the same file can be chosen again
  });
  return chooser;
}

/** Ask for files at once. Resolves to them, or to none if the user gives up. */
export function chooseFiles(attributes = {}) {
  return new Promise((resolve) => {
    const chooser = fileChooser(resolve, attributes);
    chooser.oncancel = () => resolve([]);
    chooser.click();
  });
}

/** A control under its label. */
export function field(label, control, attributes = {}) {
  control.id ||= `control-${++unnamedControls}`;
  const caption = element("label", { for: control.id }, label);
  return element("div", { class: "field", ...attributes }, caption, control);
}

/** A control after its label, on one line. */
export const inlineField = (label, control, attributes = {}) =>
  field(label, control, { class: "inline-field", ...attributes });

export const fieldRow = (...fields) => element("div", { class: "field-row" }, ...fields);

/** A closed dialog: a title, `content`, and a row of `actions`. Open it with `showModal()`. */
export function dialog(id, title, content, actions) {
  return element(
    "dialog",
    { id, "aria-labelledby": `${id}-title` },
    element("h2", { id: `${id}-title` }, title),
    ...content,
    element("div", { class: "dialog-actions" }, ...actions),
  );
}

/** Open a dialog that leaves the document when it closes. Resolves then. */
export function showOnce(form) {
  document.body.appendChild(form).showModal();
  return new Promise((resolve) => (form.onclose = () => resolve(form.remove())));
}

export const closeDialog = ({ target }) => target.closest("dialog").close();

/** Ask before something is lost. Resolves to whether the user chose `action`. */
export async function confirmed(question, consequence, action) {
  const actions = [button("Keep it", closeDialog), primaryButton(action, () => box.close(action))];
  const box = dialog("confirmation", question, [hint(consequence)], actions);
  await showOnce(box);
  return box.returnValue === action;
}

/** The options of a menu or a switch whose labels are their values. */
export const pairs = (names) => names.map((name) => [name, name]);
