/** The tab's session, which Explore and Plateaus share, and its copies in the address and storage. */

import { urlOf } from "../base/api.mjs";
import { clearErrors } from "../base/notices.mjs";
import { keep, kept, recall, remember } from "../base/storage.mjs";
import { DEFAULT_SOURCE, fromQuery, originOf, patched, toQuery } from "../math/recipe.mjs";
import { Session } from "./session.mjs";

/** @type {import("../math/payloads.mjs").Start} */
export const start = JSON.parse(document.getElementById("start").textContent);
export const session = new Session();

let ownsAddress = false;
let knownAddress = null;
let knownPage = null;
let knownOrigin = null; // of the signal that the current entry of the history stands for

/** The current page's path under the prefix: "" for Explore. */
export const pagePath = () => location.pathname.slice(urlOf("").pathname.length).split("/")[0];

/** After Back, the address is another page's for a moment before Dash changes the page. */
const isOwnEntry = () => ownsAddress && pagePath() === knownPage;

export function showPlateaus() {
  if (pagePath() !== "plateaus") document.querySelector('nav a[href$="plateaus"]').click();
}

/** The {recipe, gamma} that an upload had when any tab last showed it. */
export function lastStateOf(token) {
  const state = kept(`state-${token}`);
  return state && { recipe: state.recipe, gamma: Number(state.gamma) };
}

/** Called on each page: one that shows the session follows its link, and keeps that up to date. */
export function enterPage(showsSession) {
  const isNew = location.href !== knownAddress;
  [ownsAddress, knownAddress, knownPage] = [showsSession, location.href, pagePath()];
  if (!showsSession || !isNew) return;
  const linked = fromQuery(location.search);
  const isShown = session.recipe && location.search === toQuery(session);
  if (!session.isStarted) open(linked);
  else if (linked && !isShown) revisit(linked);
  else if (session.recipe) save();
}

/** Open the first of these that loads: the link, this tab's last signal, the server's file, Blocks. */
async function open(linked) {
  const resumed = revived(recall("state"));
  // After a reload the link is this tab's own, and what was saved says more.
  const isOwn = resumed && location.search === toQuery(resumed);
  const defaults = [start.source, DEFAULT_SOURCE]
    .filter(Boolean)
    .map((source) => ({ recipe: patched(null, { source }) }));
  // Plateaus is where work is done, so a new tab there carries on with it.
  const unfinished = pagePath() === "plateaus" && !start.source && lastStateOf(kept("last-upload"));
  const choices = [!isOwn && linked, resumed, start.analysis, unfinished, ...defaults];
  for (const { recipe, ...how } of choices.filter(Boolean)) {
    session.change(recipe, how);
    // Not the change's own promise: the user may replace it with one that fails in its turn.
    await new Promise((resolve) => ["view", "revert"].forEach((end) => session.on(end, resolve)));
    if (session.recipe) break;
  }
  session.on("request", clearErrors);
}

const revived = (state) => state && { ...state, gamma: Number(state.gamma) };

/** Show what an entry of the history stands for, without adding another. */
async function revisit({ recipe, ...how }) {
  knownOrigin = null;
  if ((await session.change(recipe, how)) === "failed") save();
}

/** Another example or file gets an entry of its own in the history, so that Back undoes it. */
function save() {
  const { recipe, gamma, viewport, wantsReference } = session;
  const compares = wantsReference && recipe.source.kind !== "example";
  const state = { recipe, gamma: String(gamma), viewport, compares };
  remember("state", state);
  const { token = null } = recipe.source;
  if (token) keep(`state-${token}`, state);
  keep("last-upload", token);
  if (!isOwnEntry() || session.isReplacing) return;
  const origin = originOf(recipe.source);
  const write = knownOrigin && knownOrigin !== origin ? "pushState" : "replaceState";
  history[write]({ ...history.state, jplse: state }, "", location.pathname + toQuery(session));
  [knownAddress, knownOrigin] = [location.href, origin];
}

for (const event of ["settle", "zoom"]) session.on(event, () => session.recipe && save());

// Between pages, Dash answers Back and Forward, and calls `enterPage`.
addEventListener("popstate", ({ state }) => {
  if (!isOwnEntry() || !state?.jplse) return;
  knownAddress = location.href;
  revisit(revived(state.jplse));
});
