/** The Plateaus page: one wide plot, the slider, and the table; for a batch, more views. */

import { widget } from "../base/dash.mjs";
import { attachSlider } from "../parts/slider.mjs";
import { session } from "../state/tab.mjs";
import { analysis } from "./analysis.mjs";
import { attachBar } from "./batch/bar.mjs";
import { attachOverview } from "./batch/overview.mjs";
import { views } from "./batch/views.mjs";
import { attachCalibration } from "./calibration/view.mjs";
import { attachDoubt } from "./doubts.mjs";
import { attachEditor } from "./editor.mjs";
import { attachHeading } from "./heading.mjs";
import { Results } from "./results.mjs";
import { TracePlot } from "./trace-plot.mjs";

widget("plateaus", (host, lifetime) => {
  const part = (id) => host.querySelector(`#${id}`);
  const page = part("plateaus");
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

  const plot = new TracePlot(part, lifetime);
  attachHeading(part, lifetime);
  attachEditor(part("plateau-editor"), plot.omission, lifetime);
  attachDoubt(part("plateau-doubt"), lifetime);
  attachSlider(part("gamma-slider"), session, lifetime);
  new Results(part, lifetime);

  views.keepUp(() => (page.inert = views.shown !== "file"), lifetime);
  attachBar(part("batch-bar"), lifetime);
  attachOverview(part("batch-overview"), lifetime);
  attachCalibration(part("calibration"), lifetime);
});
