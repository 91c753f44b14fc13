/** The Plateaus page: one wide plot, the slider, and the table. */

import { widget } from "../base/dash.mjs";
import { attachSlider } from "../parts/slider.mjs";
import { session } from "../state/tab.mjs";
import { analysis } from "./analysis.mjs";
import { attachEditor } from "./editor.mjs";
import { attachHeading } from "./heading.mjs";
import { Results } from "./results.mjs";
import { TracePlot } from "./trace-plot.mjs";

widget("plateaus", (page, lifetime) => {
  const part = (id) => page.querySelector(`#${id}`);
  // While the slider moves, the table is that of the fit it left.
  const showState = () => {
    const isCurrent =
      analysis.answer && (!analysis.question || analysis.question.gamma === String(session.gamma));
    const state = isCurrent && !analysis.isBusy ? "ready" : "stale";
    if (page.dataset.table !== state) page.dataset.table = state;
  };
  analysis.on("status", showState, lifetime);
  session.on("move", showState, lifetime);
  analysis.follow(lifetime);
  showState();

  new TracePlot(part("plateau-plot"), lifetime);
  attachHeading(part, lifetime);
  attachEditor(part("plateau-editor"), lifetime);
  attachSlider(part("gamma-slider"), session, lifetime);
  new Results(part, lifetime);
});
