/** The signal panel: its controls change the recipe, and the recipe sets its controls. */

import {
  button,
  confirmed,
  field,
  fieldRow,
  iconButton,
  menu,
  textBox,
  textButton,
} from "../base/controls.mjs";
import { widget } from "../base/dash.mjs";
import { element, hint, refill } from "../base/dom.mjs";
import { notify } from "../base/notices.mjs";
import { formatCount, formatNumber, withoutCommas } from "../math/format.mjs";
import { DEFAULT_SOURCE, exampleSource, originOf, settingsOf } from "../math/recipe.mjs";
import { lastStateOf, pagePath, session, showPlateaus } from "../state/tab.mjs";
import {
  cancelUpload,
  deleteUpload,
  knownUploads,
  rememberUpload,
  uploadGroups,
} from "../state/upload.mjs";
import { openDrawing } from "./drawing.mjs";
import { dropZone } from "./drop-zone.mjs";
import { filePanel } from "./file-panel.mjs";
import { fold } from "./fold.mjs";
import { jointChoice } from "./joint-choice.mjs";

const TRANSFORMS = { none: "No transform", sqrt: "Square root", log: "Log" };

// The settings outlast a visit to a file, so that going back to an example finds them.
let lastSettings = {};

widget("signal-panel", (panel, lifetime) => {
  /** @type {import("./payloads.mjs").Menus} */
  const menus = JSON.parse(panel.dataset.menus);
  const source = menu([], (origin) => chooseSource(origin, show), { id: "signal-source" });
  const about = hint("", { id: "signal-about" });
  const example = exampleSettings(menus, () => show());
  const remove = textButton("", deleteShownUpload, { id: "upload-delete" });
  const joint = jointChoice();
  const channels = filePanel(menus, ({ joinable }) => joint.show(joinable), lifetime);
  const file = element("div", { class: "panel", hidden: "" }, channels, remove);
  const transform = menu(menus.transforms, (name) => session.change({ transform: name }), {
    id: "signal-transform",
  });
  const shortest = textBox(
    (text) => session.change({ minSize: plainNumber("n", text.trim()) || 1 }),
    {
      ...{ id: "signal-shortest", inputmode: "numeric" },
      title: "The shortest segment that a fit may have, in points",
    },
  );
  const whyTransform = hint();
  const model = fieldRow(field("Transform", transform), field("Min. segment", shortest));
  const fit = fold("fit-settings", "Fit settings", model, whyTransform, joint);
  const notes = element("div", { id: "signal-notes" });
  panel.replaceChildren(
    element("div", { class: "signal-choice" }, field("Signal", source), about, dropZone(lifetime)),
    ...[example, file, fit, notes],
  );

  function show() {
    if (!session.signal) return;
    const { recipe } = session;
    const [{ kind, token }, origin] = [recipe.source, originOf(recipe.source)];
    if (kind === "example") lastSettings = settingsOf(recipe.source);
    if (kind === "upload") rememberUpload(token, session.signal.info.title);
    const uploads = Object.entries(knownUploads()).map(([key, name]) => [`upload:${key}`, name]);
    source.show(origin, [...uploads, ...menus.sources]);
    about.textContent = menus.sources.find(([value]) => value === origin)?.[2] ?? "";
    example.show(lastSettings);
    transform.show(recipe.transform);
    const { minSize, lanes, transform: applied } = session.signal.info;
    shortest.show(minSize);
    whyTransform.hidden = recipe.transform !== "auto" || lanes.length > 0;
    whyTransform.textContent = `${TRANSFORMS[applied.name]}. ${applied.reason}`;
    if (kind === "example") joint.hidden = true;
    fit.show([
      lanes.length
        ? `${lanes.length} channels`
        : applied.name !== "none" && TRANSFORMS[applied.name].toLowerCase(),
      minSize > 1 && `min. ${formatCount(minSize)} points`,
    ]);
    example.hidden = kind !== "example";
    file.hidden = kind === "example";
    remove.hidden = kind !== "upload";
    remove.textContent = isInBatch(token)
      ? "Remove this file from the batch…"
      : "Delete this file from the server";
    refill(notes, notesOf(session));
  }
  for (const event of ["view", "revert"]) session.on(event, show, lifetime);
  show();
});

/** `restore` makes the controls say what is on screen again. */
function exampleSettings({ noises, samplings }, restore) {
  // The server says what is wrong with a bad number.
  const box = (name) => {
    const change = (text) =>
      text.trim() ? changeSettings({ [name]: plainNumber(name, text) }) : restore();
    return textBox(change, { id: `signal-${name}`, inputmode: "decimal" });
  };
  const choice = (name, options) =>
    menu(options, (value) => changeSettings({ [name]: value }), { id: `signal-${name}` });
  const controls = {
    ...{ n: box("n"), snr: box("snr"), seed: box("seed") },
    ...{ noise: choice("noise", noises), sampling: choice("sampling", samplings) },
  };
  const redraw = iconButton("dice", "Draw new noise", () =>
    changeSettings({ seed: Math.floor(Math.random() * 1e5) }),
  );
  const drawn = element(
    "div",
    { id: "drawing-actions", class: "field-row", hidden: "" },
    button("Edit drawing", () => editDrawing(restore)),
  );
  const settings = element(
    "div",
    { id: "example-settings", class: "panel" },
    drawn,
    fieldRow(field("Points n", controls.n), field("Signal to noise", controls.snr)),
    fieldRow(field("Noise", controls.noise), fieldRow(field("Seed", controls.seed), redraw)),
    field("Sampling", controls.sampling),
  );
  settings.show = (values) => {
    for (const [name, control] of Object.entries(controls)) control.show(values[name] ?? "");
    drawn.hidden = values.example !== "drawn";
  };
  return settings;
}

function changeSettings(changes) {
  const { source } = session.latestRecipe;
  const current = source.kind === "example" ? settingsOf(source) : lastSettings;
  session.change({ source: exampleSource({ ...current, ...changes }) });
}

function chooseSource(origin, restore) {
  cancelUpload(); // or it would replace this choice when it arrives
  const [kind, name] = origin.split(":");
  const last = kind === "upload" && lastStateOf(name);
  if (origin === "example:drawn") editDrawing(restore);
  else if (kind === "example") changeSettings({ example: name });
  else if (last) session.change(last.recipe, { gamma: last.gamma });
  else session.change({ source: kind === "upload" ? { kind, token: name } : { kind, name } });
}

async function editDrawing(restore) {
  const drawing = await openDrawing(lastSettings.drawing);
  if (drawing) changeSettings({ example: "drawn", drawing });
  else restore();
}

/** Counts may be typed with separators, and the ratio with a decimal comma. */
function plainNumber(name, text) {
  return name === "snr" ? withoutCommas(text) : text.replace(/[\s,_](?=\d{3}\b)/g, "");
}

/** How far the fits of a side reach, if not to the data. */
function reachOf(view, subject) {
  if (!view?.info.solvedFloor) return null;
  const { isFinal, solvedFloor } = view.info;
  const gamma = `γ\u00a0=\u00a0${formatNumber(solvedFloor, 3)}`;
  const cause = isFinal ? ", where the job's budget ran out" : "";
  return `${subject} complete from the mean down to ${gamma}${cause}.`;
}

function notesOf({ recipe, signal, reference, wantsReference }) {
  const { notes, suggestions } = signal.info;
  const right = wantsReference ? reference : null;
  const reaches = [reachOf(signal, "The fits are"), reachOf(right, "The right side is")];
  const reach = reaches.filter(Boolean).join(" ");
  const doubt = suggestions[0]?.warning;
  return [
    signal.info.asPeaks &&
      pagePath() !== "plateaus" &&
      element("p", { class: "hint" }, textButton("List the peaks", showPlateaus)),
    spikeNote(recipe, signal.info.setAside.count),
    ...notes.map((text) => hint(text)),
    reach && hint(`${reach} Finer fits are solved when the slider rests.`),
    doubt && hint(doubt),
  ].filter(Boolean);
}

function spikeNote({ source, spikes }, count) {
  if (source.kind === "example" || (spikes && !count)) return null;
  const counted = count === 1 ? "spike or dropout is" : "spikes or dropouts are";
  const note = hint(
    spikes ? `${formatCount(count)} ${counted} set aside. ` : "Spikes are fitted. ",
  );
  const toggle = () => session.change({ spikes: !spikes });
  note.append(textButton(spikes ? "Restore" : "Set aside", toggle, { id: "spikes-switch" }));
  return note;
}

const isInBatch = (token) => uploadGroups.some((groupOf) => groupOf(token));

async function deleteShownUpload() {
  const { token } = session.recipe.source;
  const name = session.signal.info.title;
  const hasOthers = isInBatch(token);
  const why = `${name} leaves the batch, with your edits to it. Your own file stays.`;
  if (hasOthers && !(await confirmed("Remove this file?", why, "Remove it"))) return;
  const deleted = deleteUpload(token);
  // A batch goes on to another of its files.
  if (!hasOthers) session.change({ source: DEFAULT_SOURCE });
  try {
    await deleted;
    notify(`${name} and its results are deleted from the server.`, { kind: "info" });
  } catch (error) {
    notify(error.message);
  }
}
