/** The Explore page: two sides under one slider. */

import { SignalPlot } from "../parts/plot.mjs";
import { attachSlider } from "../parts/slider.mjs";
import { widget } from "../shell/dash.mjs";
import { setText } from "../shell/dom.mjs";
import { session } from "../shell/state.mjs";
import { attachCriticalValues } from "./critical-values.mjs";
import { sideNames } from "./names.mjs";
import { attachStaircase } from "./staircase.mjs";

const SIDES = { noisy: "signal", deterministic: "reference" };

widget("explore", (page, lifetime) => {
  const part = (id) => page.querySelector(`#${id}`);
  session.wantReference(true);
  lifetime.addEventListener("abort", () => session.wantReference(false));

  const showCounts = () => {
    for (const [id, side] of Object.entries(SIDES)) {
      const fit = session[side]?.fitAt(session.gamma);
      setText(part(`segments-${id}`), fit ? `${fit.atLeast ? "≥ " : ""}${fit.segments}` : "");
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
