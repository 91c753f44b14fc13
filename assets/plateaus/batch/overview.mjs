/** A thumbnail of every file of the batch, with those that need a look first. */

import { confirmed, plainButton, textButton } from "../../base/controls.mjs";
import { element, hint, oncePerFrame, setText, vector } from "../../base/dom.mjs";
import { countOf, formatCount } from "../../math/format.mjs";
import { longName } from "../long-name.mjs";
import { batch } from "./batch.mjs";
import { deleteFiles, openFile } from "./open-file.mjs";
import { forReview, needsLook } from "./questions.mjs";
import { views } from "./views.mjs";

// It holds still while files are reviewed, or mending one would send the arrow keys elsewhere.
let reviewed = null;

const sorted = () =>
  forReview(batch.files, batch.order?.names ?? [], (file) => batch.summaryOf(file));

/** The files that can be opened, as the overview lists them. */
export function inReviewOrder() {
  const files = new Set(batch.files);
  const isHeld = reviewed?.length === files.size && reviewed.every((file) => files.has(file));
  if (!isHeld || views.shown !== "file") reviewed = batch.order ? sorted() : null;
  return (reviewed ?? sorted()).filter((file) => !batch.summaryOf(file)?.error);
}

export function review(file) {
  openFile(file);
  views.show("file");
  document.querySelector(".batch-stepper button:last-child")?.focus();
}

export function attachOverview(host, lifetime) {
  const [heading, notes] = [
    hint("", { id: "batch-order" }),
    element("div", { class: "batch-notes" }),
  ];
  const list = element("ul", { class: "batch-cards", "aria-label": "Files" });
  const deletion = textButton("Delete this batch…", deleteBatch);
  const head = element("div", { class: "batch-head" }, heading, deletion);
  host.replaceChildren(head, notes, list);
  const cards = new WeakMap(); // by summary, or by file while it has none

  const show = () => {
    host.hidden = views.shown !== "overview";
    if (host.hidden) return;
    const wanted = sorted().map((file) => {
      const key = batch.summaryOf(file) ?? file;
      if (!cards.has(key)) cards.set(key, card(file, batch.summaryOf(file)));
      cards.get(key).classList.toggle("stale", !batch.isFitted(file));
      return cards.get(key);
    });
    arrange(list, wanted);
    setText(heading, headline());
    notes.replaceChildren(...remarks().map((text) => hint(text)));
  };
  const soon = oncePerFrame(show, lifetime);
  views.keepUp(() => (host.hidden === (views.shown === "overview") ? show() : soon()), lifetime);
  show();
}

/** Moves only what is out of place, so that the focus and a click in progress survive. */
function arrange(list, wanted) {
  const kept = new Set(wanted);
  for (const child of [...list.children]) if (!kept.has(child)) child.remove();
  let next = list.firstChild;
  for (const item of wanted) {
    if (item === next) next = next.nextSibling;
    else list.insertBefore(item, next);
  }
}

function headline() {
  const summaries = batch.files.map((file) => batch.summaryOf(file));
  const failed = summaries.filter((one) => one?.error).length;
  const doubted = summaries.filter(needsLook).length;
  const firsts = [
    failed && `${formatCount(failed)} failed`,
    doubted && `${formatCount(doubted)} in doubt`,
  ];
  const first = failed + doubted ? `Shown first: ${firsts.filter(Boolean).join(", ")}.` : "";
  return [batch.order?.how, first, "Click a file, or press →, to open it."]
    .filter(Boolean)
    .join(" ");
}

/** What the drop and the readers had to say, each thing once. */
function remarks() {
  const said = new Map();
  for (const file of batch.files) {
    for (const text of batch.summaryOf(file)?.warnings ?? []) {
      said.set(text, [...(said.get(text) ?? []), file.name]);
    }
  }
  const where = (names) => (names.length > 2 ? countOf(names.length, "file") : names.join(", "));
  return [
    ...(batch.state.notes ?? []),
    ...[...said].map(([text, names]) => `${where(names)}: ${text}`),
  ];
}

/** @param {import("./payloads.mjs").Summary} [summary] */
function card(file, summary) {
  const name = element("b", { title: file.name }, longName(summary?.error ? file.name : file.stem));
  if (summary?.error) {
    const remove = textButton("Remove from the batch", () => deleteFiles([file]));
    return element(
      "li",
      { class: "batch-card failed" },
      name,
      element("p", {}, summary.error),
      remove,
    );
  }
  const remark = !summary ? "Waiting" : summary.doubts.join(", ") || summary.found;
  const opener = plainButton(
    { class: "batch-card", onclick: () => review(file) },
    ...[name, thumbnail(summary), element("span", { title: remark }, remark)],
  );
  opener.classList.toggle("doubted", needsLook(summary));
  return element("li", {}, opener);
}

function thumbnail({ x = [], y = [], windows = [] } = {}) {
  const band = ([role, from, to]) =>
    vector("rect", { class: role, x: from, y: -6, width: to - from, height: 112 });
  const points = x.map((at, i) => `${at},${100 - y[i]}`).join(" ");
  const frame = { viewBox: "0 -6 100 112", preserveAspectRatio: "none", "aria-hidden": "true" };
  return vector("svg", frame, ...windows.map(band), vector("polyline", { points }));
}

async function deleteBatch() {
  const why = "The server's copies go, with your edits and calibration. Your own files stay.";
  if (await confirmed("Delete this batch?", why, "Delete the batch")) deleteFiles(batch.files);
}
