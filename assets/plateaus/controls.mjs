/** The small controls that the page's parts share. */

import { element } from "../shell/dom.mjs";

export const button = (label, onclick, attributes = {}) =>
  element("button", { type: "button", class: "button", onclick, ...attributes }, label);

/** A control with its label before it, on one line. */
export const inline = (label, control) =>
  element("label", { class: "inline-field" }, element("span", {}, label), control);

export function menu(id, onchange) {
  return element("select", { id, class: "box", onchange: ({ target }) => onchange(target.value) });
}

/** `options` are [value, label] pairs. */
export function fillMenu(select, options, value) {
  const isSame = ([wanted, label], i) =>
    select.options[i].value === wanted && select.options[i].textContent === label;
  if (select.length !== options.length || !options.every(isSame)) {
    select.replaceChildren(...options.map(([value, label]) => element("option", { value }, label)));
  }
  select.value = value;
}

/** Call `listener` now and on each of the bench's `events`. */
export function keepUp(bench, events, listener, lifetime) {
  for (const event of events) bench.on(event, listener, lifetime);
  listener();
}

/** Replace the children of `host`, and keep the keyboard's focus in it if it was there. */
export function refill(host, children) {
  const hadFocus = host.contains(document.activeElement);
  host.replaceChildren(...children);
  if (hadFocus) host.querySelector("button")?.focus();
}
