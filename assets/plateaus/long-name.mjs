import { element } from "../base/dom.mjs";

const KEPT_LETTERS = 7;

/** A name that gives up its middle where room is short, as those of a batch differ at the end. */
export function longName(text) {
  const letters = [...text];
  const parts = [letters.slice(0, -KEPT_LETTERS), letters.slice(-KEPT_LETTERS)];
  const spans = parts.map((part) => element("span", {}, part.join("")));
  return element("span", { class: "long-name" }, ...spans);
}
