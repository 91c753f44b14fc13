/** The bar over a batch or a calibration: its views, its progress, and the way between files. */

import { iconButton, switchField, textButton } from "../../base/controls.mjs";
import { element, oncePerFrame, setText } from "../../base/dom.mjs";
import { countOf, formatCount } from "../../math/format.mjs";
import { session } from "../../state/tab.mjs";
import { analysis } from "../analysis.mjs";
import { exportControls } from "../downloads.mjs";
import { batch } from "./batch.mjs";
import { resetGamma, shareGamma, wantedFile } from "./open-file.mjs";
import { inReviewOrder, review } from "./overview.mjs";
import { views } from "./views.mjs";

const VIEWS = { overview: "Overview", file: "File", calibration: "Concentrations" };
const ARROWS = { ArrowLeft: -1, ArrowRight: 1 };

export function attachBar(host, lifetime) {
  const title = element("h2", { class: "card-title" });
  const choice = switchField("View", Object.entries(VIEWS), (view) => views.show(view), "view");
  choice.firstChild.className = "visually-hidden";
  const [progress, showProgress] = progressControls();
  const [stepper, showPlace] = fileControls();
  host.replaceChildren(title, choice, progress, stepper, exportControls("batch-exports", lifetime));

  const show = () => {
    host.hidden = !batch.state && views.shown === "file";
    host.dataset.fitted = !batch.isBusy && !batch.pending.length;
    title.title = batch.state?.title ?? session.signal?.info.title ?? "";
    setText(title, title.title);
    choice.show(views.shown);
    choice.querySelector("[value=overview]").parentElement.hidden = !batch.state;
    choice.querySelector("[value=file]").disabled = Boolean(batch.state && !wantedFile());
    showProgress();
    showPlace();
  };
  const soon = oncePerFrame(show, lifetime);
  views.keepUp(show, lifetime);
  session.on("settle", soon, lifetime);
  analysis.on("table", soon, lifetime);
  document.addEventListener("keydown", onArrow, { signal: lifetime });
}

function progressControls() {
  const words = element("span", { role: "status", id: "batch-status" });
  const bar = element("progress", { "aria-label": "Files fitted" });
  const toggle = textButton("", () => (batch.isHalted ? batch.resume() : batch.halt()));
  const whole = element("div", { class: "batch-progress" }, words, bar, toggle);
  const show = () => {
    const [all, left] = [batch.files.length, batch.pending.length];
    const fitted = `${formatCount(all - left)} of ${countOf(all, "file")} fitted`;
    const isCounted = batch.state && views.shown !== "file"; // where the stepper counts them
    setText(words, left ? fitted : isCounted ? countOf(all, "file") : "");
    Object.assign(bar, { max: all || 1, value: all - left, hidden: !left || batch.isHalted });
    setText(toggle, batch.isHalted ? "Resume" : "Cancel");
    toggle.hidden = !left && !batch.isHalted;
  };
  return [whole, show];
}

function fileControls() {
  const place = element("span", { id: "batch-place" });
  const reset = textButton("Reset γ", resetGamma, { title: "This file has a γ of its own" });
  const share = textButton("Use it for all", () => shareGamma(analysis.answer.penalty), {
    title: "Give every file this price of a jump, nγ",
  });
  const suggest = textButton("Suggest each γ", () => shareGamma(null), {
    title: "All files have one nγ now. Give each its suggested fit again",
  });
  const whole = element(
    "div",
    { class: "batch-stepper" },
    ...[reset, share, suggest],
    iconButton("previous", "Previous file (←)", () => step(-1)),
    place,
    iconButton("next", "Next file (→)", () => step(1)),
  );
  const show = () => {
    const [files, file] = [inReviewOrder(), wantedFile()];
    whole.hidden = !file || views.shown !== "file";
    setText(place, `${formatCount(files.indexOf(file) + 1)} of ${formatCount(files.length)}`);
    reset.hidden = share.hidden = !batch.current?.gamma;
    share.disabled = analysis.isBusy || !(analysis.answer?.penalty >= 0);
    suggest.hidden = !reset.hidden || typeof batch.state?.penalty !== "number";
  };
  return [whole, show];
}

function step(by) {
  const files = inReviewOrder();
  const file =
    views.shown === "overview"
      ? files[0]
      : files.at((files.indexOf(wantedFile()) + by) % files.length);
  if (file) review(file);
}

/** Only where the arrow keys have no other job. */
function onArrow(event) {
  const isFree = event.target.matches("body, #batch-overview *, .batch-stepper *");
  const isPlain = !(event.altKey || event.ctrlKey || event.metaKey || event.shiftKey);
  if (!batch.state || !ARROWS[event.key] || !isFree || !isPlain || views.shown === "calibration")
    return;
  event.preventDefault();
  step(ARROWS[event.key]);
}
