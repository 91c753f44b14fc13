/** The Explore page: a signal, and perhaps a reference beside it, under one slider. */

import { iconButton, textButton } from "../base/controls.mjs";
import { widget } from "../base/dash.mjs";
import { element, setText } from "../base/dom.mjs";
import { SignalPlot } from "../parts/plot.mjs";
import { attachSlider } from "../parts/slider.mjs";
import { session } from "../state/tab.mjs";
import { attachCriticalValues } from "./critical-values.mjs";
import { sideNames } from "./side-names.mjs";
import { attachStaircase } from "./staircase.mjs";

const SIDES = { noisy: "signal", deterministic: "reference" };

/** Thousands are set apart by the style sheet, so that the text stays a plain number to copy. */
function showCount(target, text) {
  if (target.textContent === text) return;
  const [first, ...groups] = /\d{5}/.test(text) ? text.split(/(?<=\d)(?=(?:\d{3})+$)/) : [text];
  target.replaceChildren(first, ...groups.map((group) => element("span", {}, group)));
}

/** A file has the whole width until the user asks for a comparison. */
function attachComparison(page, lifetime) {
  const compare = (isOn) => {
    session.compare(isOn);
    (isOn ? close : open).focus({ preventScroll: true }); // the button that had it has gone
  };
  const open = textButton("Compare", () => compare(true), {
    title: "Put the suggested fit, another channel or another file beside this one",
  });
  const close = iconButton("close", "Close the comparison", () => compare(false));
  const [left, right] = Object.keys(SIDES).map((id) => page.querySelector(`#compare-${id}`));
  left.replaceChildren(open);
  right.replaceChildren(close);
  const show = () => {
    const { recipe, wantsReference } = session;
    page.classList.toggle("alone", !wantsReference);
    left.hidden = wantsReference;
    right.hidden = !recipe || recipe.source.kind === "example";
  };
  session.on("view", show, lifetime);
  show();
}

widget("explore", (page, lifetime) => {
  const part = (id) => page.querySelector(`#${id}`);
  session.wantReference(true);
  lifetime.addEventListener("abort", () => session.wantReference(false));

  const showCounts = () => {
    for (const [id, side] of Object.entries(SIDES)) {
      const fit = session[side]?.fitAt(session.gamma);
      showCount(part(`segments-${id}`), fit ? `${fit.atLeast ? "≥ " : ""}${fit.segments}` : "");
      setText(part(`segments-${id}-unit`), !fit ? "" : fit.segments === 1 ? "segment" : "segments");
    }
  };
  const showTitles = () => {
    if (!session.signal) return;
    for (const [id, side] of Object.entries(SIDES)) {
      const { title } = sideNames(session)[side];
      Object.assign(part(`title-${id}`), { textContent: title, title });
    }
    showCounts();
  };
  attachComparison(page, lifetime);
  session.on("view", showTitles, lifetime);
  session.on("move", showCounts, lifetime);
  showTitles();

  for (const [id, side] of Object.entries(SIDES)) {
    new SignalPlot(part(`plot-${id}`), session, lifetime, { side, map: true });
  }
  attachSlider(part("gamma-slider"), session, lifetime);
  attachStaircase(part("staircase"), session, lifetime);
  attachCriticalValues(part("critical-values"), session, lifetime);
});
