/** The largest critical values of both sides, as in the paper's Table 1. */

import { plainButton } from "../base/controls.mjs";
import { element, onResize } from "../base/dom.mjs";
import { countOf, formatCount, formatNumber } from "../math/format.mjs";
import { SIDE_TOKENS, sideNames } from "./side-names.mjs";

const COLUMNS = 11;
const FEWEST_COLUMNS = 3;

export function attachCriticalValues(host, session, lifetime) {
  let rows = [];
  const highlight = () => {
    for (const { view, buttons } of rows) {
      const index = view.tiling.holds(session.gamma) ? view.tiling.indexAt(session.gamma) : null;
      buttons.forEach((button, k) => button.classList.toggle("current", k + 1 === index));
    }
  };
  const render = () => {
    if (!session.signal) return;
    rows = session.sides.map((side) => ({
      side,
      view: session[side],
      buttons: buttonsFor(session, session[side]),
    }));
    const ranks = Array.from({ length: COLUMNS }, (_, k) => element("th", { scope: "col" }, k + 1));
    const head = element("tr", {}, element("th", { scope: "col" }, "Rank"), ...ranks);
    const body = rows.map((row) => tableRow(row, sideNames(session)[row.side].short));
    host.replaceChildren(
      element("table", {}, element("thead", {}, head), element("tbody", {}, ...body)),
    );
    trimToFit(host);
    highlight();
  };
  session.on("view", render, lifetime);
  session.on("move", highlight, lifetime);
  onResize(host, render, lifetime);
}

/** Leave out the last columns rather than cut a number off. */
function trimToFit(host) {
  const { rows } = host.firstChild;
  while (host.scrollWidth > host.clientWidth && rows[0].cells.length > FEWEST_COLUMNS + 1) {
    for (const row of rows) row.deleteCell(-1);
  }
}

/** Each goes to the fit that takes over below its value. */
function buttonsFor(session, { tiling, info }) {
  return Array.from(tiling.gammas.subarray(0, COLUMNS), (gamma, k) => {
    const penalty = gamma * info.totalWeight;
    const segments = tiling.counts[k + 1];
    const short = formatNumber(penalty, 5).includes("e")
      ? formatNumber(penalty, 3)
      : formatNumber(penalty, 5);
    const title = `Below nγ = ${formatNumber(penalty, 8)} (γ = ${formatNumber(gamma, 8)}): ${countOf(segments, "segment")}`;
    const onclick = () => session.goTo(tiling.typicalGamma(k + 1));
    const parts = [element("b", {}, short), element("span", {}, formatCount(segments))];
    return plainButton({ title, onclick }, ...parts);
  });
}

function tableRow({ side, view, buttons }, name) {
  const blank = view.tiling.floor > 0 ? "…" : "–"; // not yet known, or there is none
  const heading = [element("b", {}, name), element("span", {}, "segments below")];
  const cells = Array.from({ length: COLUMNS }, (_, k) => element("td", {}, buttons[k] ?? blank));
  const style = `--side: var(--${SIDE_TOKENS[side]})`;
  return element("tr", { style }, element("th", { scope: "row" }, ...heading), ...cells);
}
