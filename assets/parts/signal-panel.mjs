/** The signal panel: its controls change the recipe, and the recipe sets its controls. */

import { formatNumber } from "../math/format.mjs";
import { DEFAULT_SOURCE, exampleSource, originOf, settingsOf, toQuery } from "../math/recipe.mjs";
import { copyLink } from "../shell/clipboard.mjs";
import { callbacks, setProps, widget } from "../shell/dash.mjs";
import { element } from "../shell/dom.mjs";
import { notify } from "../shell/notices.mjs";
import { session } from "../shell/state.mjs";
import { openDrawing } from "./drawing.mjs";
import { cancelUpload, deleteUpload, knownUploads, rememberUpload } from "./upload.mjs";

const CONTROLS = ["source", "n", "snr", "noise", "seed", "sampling", "transform"];

// The settings outlast a visit to a file, so that going back to an example finds them.
let lastSettings = {};

function valuesOf({ source, transform }) {
  if (source.kind === "example") lastSettings = settingsOf(source);
  return { ...lastSettings, source: originOf(source), transform };
}

function changeSettings(changes) {
  const { source } = session.latestRecipe;
  const current = source.kind === "example" ? settingsOf(source) : lastSettings;
  session.change({ source: exampleSource({ ...current, ...changes }) });
}

function chooseSource(origin) {
  cancelUpload(); // or it would replace this choice when it arrives
  const [kind, name] = origin.split(":");
  if (origin === "example:drawn") editDrawing();
  else if (kind === "example") changeSettings({ example: name });
  else session.change({ source: kind === "upload" ? { kind, token: name } : { kind, name } });
}

async function editDrawing() {
  const drawing = await openDrawing(lastSettings.drawing);
  if (drawing) changeSettings({ example: "drawn", drawing });
  else showRecipe();
}

/** Make the controls say what is on screen again. */
function showRecipe() {
  if (session.recipe) setProps("signal-refresh", { data: performance.now() });
}

callbacks("signalPanel", {
  synchronise(...inputs) {
    const { callback_context: context, PreventUpdate } = window.dash_clientside;
    if (!session.recipe) throw PreventUpdate;
    const name = context.triggered_id?.replace("signal-", "");
    if (CONTROLS.includes(name)) {
      const value = String(inputs[CONTROLS.indexOf(name)] ?? "");
      if (value === valuesOf(session.latestRecipe)[name]) throw PreventUpdate;
      if (name === "source") chooseSource(value);
      else if (name === "transform") session.change({ transform: value });
      else if (value.trim()) changeSettings({ [name]: plainNumber(name, value) });
      else setTimeout(showRecipe);
      throw PreventUpdate;
    }
    const values = valuesOf(session.recipe);
    const uploads = Object.entries(knownUploads());
    const menu = [
      ...uploads.map(([token, label]) => ({ value: `upload:${token}`, label })),
      ...inputs.at(-1),
    ];
    return [
      ...CONTROLS.map((control) => values[control] ?? ""),
      menu.map(({ value, label }) => ({ value, label })),
      menu.find(({ value }) => value === values.source)?.about ?? "",
    ];
  },
});

/** Counts may be typed with separators, and the ratio with a decimal comma. */
function plainNumber(name, text) {
  return name === "snr" ? text.replace(",", ".") : text.replace(/[\s,_](?=\d{3}\b)/g, "");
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
  const note = (text, kind) => element("p", { class: kind }, text);
  const { transform, notes, suggestions } = signal.info;
  const chosen = { none: "No transform", sqrt: "Square root", log: "Log" }[transform.name];
  const right = wantsReference ? reference : null;
  const reaches = [reachOf(signal, "The fits are"), reachOf(right, "The right side is")];
  const reach = reaches.filter(Boolean).join(" ");
  const warning = suggestions[0]?.warning;
  return [
    recipe.transform === "auto" && note(`${chosen}. ${transform.reason}`, "hint"),
    ...notes.map((text) => note(text, "hint")),
    reach && note(`${reach} Finer fits are solved when the slider rests.`, "hint"),
    warning && note(warning, "warning"),
  ].filter(Boolean);
}

async function deleteShownUpload() {
  const { token } = session.recipe.source;
  const name = session.signal.info.title;
  const deleted = deleteUpload(token);
  session.change({ source: DEFAULT_SOURCE });
  try {
    await deleted;
    notify(`${name} and its results are deleted from the server.`, { kind: "info" });
  } catch (error) {
    notify(error.message);
  }
}

widget("signal-panel", (panel, lifetime) => {
  const part = (id) => panel.querySelector(`#${id}`);
  const show = () => {
    if (!session.signal) return;
    const { source } = session.recipe;
    if (source.kind === "upload") rememberUpload(source.token, session.signal.info.title);
    part("example-settings").hidden = source.kind !== "example";
    part("file-settings").hidden = source.kind === "example";
    part("upload-delete").hidden = source.kind !== "upload";
    part("drawing-actions").hidden = originOf(source) !== "example:drawn";
    part("signal-notes").replaceChildren(...notesOf(session));
  };
  const actions = {
    "signal-redraw": () => changeSettings({ seed: Math.floor(Math.random() * 1e5) }),
    "drawing-edit": editDrawing,
    "drawing-share": () => copyLink(toQuery(session.recipe, session.gamma), "this drawing"),
    "upload-delete": deleteShownUpload,
  };
  const onClick = ({ target }) => session.recipe && actions[target.closest("button")?.id]?.();
  panel.addEventListener("click", onClick, { signal: lifetime });
  session.on("view", show, lifetime);
  session.on("revert", showRecipe, lifetime);
  show();
});
