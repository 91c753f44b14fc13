/** The Plateaus page: one wide plot, the slider, and the table. */

import { attachSlider } from "../parts/slider.mjs";
import { widget } from "../shell/dash.mjs";
import { session } from "../shell/state.mjs";
import { bench } from "./bench.mjs";
import { attachEditor } from "./editor.mjs";
import { attachHeading } from "./heading.mjs";
import { Results } from "./results.mjs";
import { TracePlot } from "./trace-plot.mjs";

widget("plateaus", (page, lifetime) => {
  const part = (id) => page.querySelector(`#${id}`);
  // While the slider moves, the table is that of the fit it left.
  const showState = () => {
    const isCurrent =
      bench.answer && (!bench.question || bench.question.gamma === String(session.gamma));
    const state = isCurrent && !bench.isBusy ? "ready" : "stale";
    if (page.dataset.table !== state) page.dataset.table = state;
  };
  bench.on("status", showState, lifetime);
  session.on("move", showState, lifetime);
  bench.follow(lifetime);
  showState();

  new TracePlot(part("plateau-plot"), lifetime);
  attachHeading(part, lifetime);
  attachEditor(part("plateau-editor"), lifetime);
  attachSlider(part("gamma-slider"), session, lifetime);
  new Results(part, lifetime);
});
