/** Shows one file of the batch in the plot and the table, and takes what is done to it there. */

import { request } from "../../base/api.mjs";
import { notify } from "../../base/notices.mjs";
import { DEFAULT_SOURCE } from "../../math/recipe.mjs";
import { session } from "../../state/tab.mjs";
import { forgetUploads, onForgotten, uploadGroups } from "../../state/upload.mjs";
import { analysis } from "../analysis.mjs";
import { batch } from "./batch.mjs";
import { batchHolding, keepBatch, onKeptElsewhere } from "./kept-batches.mjs";
import { questionOf, shareRecipe, shareSettings } from "./questions.mjs";

let opening = null; // the latest call of `openFile`, while it is under way
let shown = null; // the {recipe, gamma} that the batch last put on screen

/** The file that is on its way to the screen, or else the one that is there. */
export const wantedFile = () => opening?.file ?? batch.current;

/**
 * Show `file` with the very γ that it has in the batch, so that the screen and the export agree.
 * Resolves to whether it is on screen.
 */
export async function openFile(file) {
  const turn = (opening = { file });
  try {
    while (opening === turn && batch.files.includes(file) && !batch.isFitted(file)) {
      await batch.fit([file]);
    }
    const summary = batch.summaryOf(file);
    if (opening !== turn || !summary || summary.error) return false;
    const { recipe } = questionOf(batch.state, file);
    const outcome = await session.change(recipe, { gamma: Number(summary.gamma) });
    if (outcome !== "shown") return false;
    shown = { recipe: session.recipe, gamma: Number(summary.gamma) };
    analysis.catchUp(); // the batch may have changed the file's settings, and nothing else
    return true;
  } catch (error) {
    notify(error.message);
    return false;
  } finally {
    if (opening === turn) opening = null;
  }
}

/** Open the first of the batch's files that gives a table. */
export async function openFirst() {
  const { state } = batch;
  for (const file of batch.files) {
    if ((await openFile(file)) || batch.state !== state || opening || batch.isHalted) return;
  }
}

/** Give the open file the γ of the rest again. */
export function resetGamma() {
  Object.assign(batch.current, { gamma: null, pinned: null });
  batch.changed();
  openFile(batch.current);
}

/** Give every file the price of a jump that the open file has. Null gives each its suggestion. */
export function shareGamma(penalty) {
  batch.state.penalty = penalty;
  for (const file of batch.files) Object.assign(file, { gamma: null, pinned: null });
  batch.changed();
  openFile(batch.current);
}

/** Divide every file by `channel`, even if the open one lacks it. */
export async function shareDivisor(channel) {
  const file = wantedFile();
  batch.state.settings = { ...batch.state.settings, ratio_to: channel };
  batch.changed();
  if (!(file && (await openFile(file))) && !opening) openFirst();
}

/** Delete files from the server, and with them their edits. */
export async function deleteFiles(files) {
  const tokens = files.map(({ token }) => token);
  try {
    await request("api/batch/delete", { tokens });
    forgetUploads(tokens);
  } catch (error) {
    notify(error.message);
  }
}

function followSession() {
  if (opening || session.isReplacing || !session.recipe) return;
  const file = batch.current;
  if (!file) return changeBatch();
  if (shown?.recipe.source.token !== file.token) return openFile(file);
  if (shareRecipe(batch.state, shown.recipe, session.recipe)) {
    batch.changed();
    openFile(file);
  } else if (session.gamma !== shown.gamma) {
    shown.gamma = session.gamma;
    file.gamma = String(session.gamma);
    batch.changed();
  }
}

/** The batch on the page is that of the file on screen. */
function changeBatch() {
  const other = session.recipe.source.token && batchHolding(session.recipe.source.token);
  if (other || batch.state) batch.take(other || null);
  shown = null;
  if (other) openFile(batch.current);
}

session.on("settle", followSession);

// The first file is opened before the rest are fitted, and may then turn out not to belong.
batch.on("order", () => wantedFile() && batch.summaryOf(wantedFile()).error && openFirst());

// Two tabs on one batch show the same, so that neither writes over the other's edits.
onKeptElsewhere((id, state) => {
  if (id !== batch.state?.id) return;
  if (!state) return forgetUploads(batch.files.map(({ token }) => token));
  batch.catchUpWith(state);
  if (batch.current) openFile(batch.current);
  else openFirst();
});

analysis.keeper = {
  settingsFor(recipe, defaults) {
    const file = batch.fileOf(recipe);
    return file && { ...defaults, ...questionOf(batch.state, file).settings };
  },
  keep(recipe, settings, defaults) {
    const file = batch.fileOf(recipe);
    if (!file) return false;
    shareSettings(batch.state, file, settings, defaults);
    batch.changed();
    return true;
  },
};

uploadGroups.push((token) => {
  const group = batch.files.some((file) => file.token === token) ? batch.state : null;
  return group && { title: group.title, tokens: group.files.map((file) => file.token) };
});

onForgotten((tokens) => {
  const state = batch.files.some(({ token }) => tokens.includes(token)) && batch.state;
  if (!state) return;
  const wasShown = tokens.includes(session.recipe?.source.token);
  state.files = state.files.filter(({ token }) => !tokens.includes(token));
  keepBatch(state);
  if (state.files.length) batch.changed();
  else batch.take(null);
  if (wasShown && state.files.length) openFirst();
  else if (wasShown) session.change({ source: DEFAULT_SOURCE });
});
