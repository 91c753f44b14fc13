/** The line under the plot that says what a doubt means, and what to do about it. */

import { textButton } from "../base/controls.mjs";
import { element, refill } from "../base/dom.mjs";
import { analysis } from "./analysis.mjs";

const ADVICE = {
  "gap inside": "It dips to the background. If it is two samples, split it.",
  "step inside": "It has two flat levels. If it is two samples, split it.",
  "signal inside": "Something in it looks like a weak sample. Move the slider right to find that.",
  "may be a sample": "It lasts long enough for one. If it is one, click it and choose Sample.",
  "raised blank": "It is over twice the lowest blank. If it is a weak sample, choose Sample.",
  "not settled": "Its level changes far from its ends. If that is an inclusion, leave it out.",
  "few points": "Fewer than four points are left. Trim less, or ignore it.",
  "taken for baseline":
    "This hump is far wider than the peaks. Move the slider right for peaks on it, or choose Peak.",
  overlaps: "It is cut straight down from a valley, so its area is only approximate.",
  weak: "It barely stands out from the baseline. To strike it out, choose Baseline.",
  "laser was on": "The laser fired here, but no sample was found.",
  "laser was off": "The log has no firing here. If it is no sample, ignore it.",
  "several firings": "It covers more than one firing of the log. Split it.",
  "same firing": "It shares its firing with the sample before. If they are one, merge them.",
  "beyond the firing": "Its window reaches well past the firing. Drag its edges in.",
};

export function attachDoubt(host, lifetime) {
  const show = () => {
    const { doubt, at, role, peak } = analysis.inFocus ?? {};
    if (!ADVICE[doubt]) return refill(host, []);
    const name = element("b", {}, `${doubt[0].toUpperCase()}${doubt.slice(1)}.`);
    // A role that is set by hand is in no doubt.
    const accept = () => analysis.edit({ kind: "role", at, value: role });
    // That of a peak comes from its measures, and stays.
    const acceptance =
      role === "transition" || peak ? [] : [textButton("It is right as it is", accept)];
    const measure = () => analysis.edit({ kind: "firings", at });
    const remedy = doubt === "laser was on" ? [textButton("Make it a sample", measure)] : [];
    refill(host, [element("span", {}, name, ` ${ADVICE[doubt]}`), ...remedy, ...acceptance]);
  };
  analysis.keepUp(["select", "table"], show, lifetime);
}
