/** Starts Explore in a page that has no server. */

import { element, warning } from "../../base/dom.mjs";
import { countOf, formatGamma, formatNumber } from "../../math/format.mjs";
import "../explore.mjs";
import { request } from "./api.mjs";
import { held, unpacked } from "./held.mjs";
import { session } from "./tab.mjs";

function showLimits() {
  const { floor, signal, gamma } = session;
  if (gamma < floor) session.moveTo(floor);
  const finest = countOf(signal.fitAt(floor).segments, "segment");
  const asked = Number(held.gamma ?? signal.info.opening);
  const text =
    `This page holds only the coarse fits, down to γ = ${formatNumber(floor, 3)} with ${finest}, ` +
    "and the slider stops there. They are exact, and made from every point." +
    (asked < floor ? ` It was to open on a finer one, at γ = ${formatGamma(asked)}.` : "");
  document.getElementById("page-limits").replaceChildren(floor > 0 ? warning(text) : "");
}

async function open() {
  const plotly = await unpacked(document.getElementById("plotly").textContent).text();
  document.head.append(element("script", {}, plotly));
  const [, { info }] = await request("api/view", { side: "reference" });
  // Of a recipe, the scripts need to know only what kind of thing each side is.
  const source = { kind: info.role === "truth" ? "example" : "upload" };
  const recipe = { source, reference: info.role === "other" ? source : null };
  const { viewport, compares } = held;
  session.change(recipe, { gamma: Number(held.gamma ?? NaN), viewport, compares });
}

const shell = document.querySelector(".shell");
session.on("status", () => (shell.dataset.state = session.isBusy ? "busy" : "idle"));
session.on("view", showLimits);
open().catch(() => {
  shell.dataset.state = "idle";
  const text = "This page cannot open. Ask for a new copy, or try a newer browser.";
  const main = shell.querySelector("main");
  for (const part of main.children) part.hidden = true;
  main.append(Object.assign(warning(text), { role: "alert" }));
});
