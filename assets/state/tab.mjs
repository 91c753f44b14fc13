/** The tab's session, which Explore and Plateaus share, and its copies in the address and storage. */

import { urlOf } from "../base/api.mjs";
import { clearErrors } from "../base/notices.mjs";
import { recall, remember } from "../base/storage.mjs";
import { DEFAULT_SOURCE, fromQuery, patched, toQuery } from "../math/recipe.mjs";
import { Session } from "./session.mjs";

/** @type {import("../math/payloads.mjs").Start} */
export const start = JSON.parse(document.getElementById("start").textContent);
export const session = new Session();

let ownsAddress = false;
let knownAddress = null;

/** The current page's path under the prefix: "" for Explore. */
export const pagePath = () => location.pathname.slice(urlOf("").pathname.length).split("/")[0];

/** Called on each page: one that shows the session follows its link, and keeps that up to date. */
export function enterPage(showsSession) {
  const isNew = location.href !== knownAddress;
  [ownsAddress, knownAddress] = [showsSession, location.href];
  if (!showsSession || !isNew) return;
  const linked = fromQuery(location.search);
  const isShown = session.recipe && location.search === toQuery(session.recipe, session.gamma);
  if (!session.isStarted) open(linked);
  else if (linked && !isShown) session.change(linked.recipe, { gamma: linked.gamma });
  else if (session.recipe) save();
}

/** Open the first of these that loads: the link, this tab's last signal, the server's file, Blocks. */
async function open(linked) {
  const saved = recall("state");
  const resumed = saved && { recipe: saved.recipe, gamma: Number(saved.gamma) };
  // After a reload the link is this tab's own, and what was saved says more.
  const isOwn = resumed && location.search === toQuery(resumed.recipe, resumed.gamma);
  const defaults = [start.source, DEFAULT_SOURCE]
    .filter(Boolean)
    .map((source) => ({ recipe: patched(null, { source }) }));
  const choices = [!isOwn && linked, resumed, start.analysis, ...defaults];
  for (const { recipe, gamma } of choices.filter(Boolean)) {
    session.change(recipe, { gamma });
    // Not the change's own promise: the user may replace it with one that fails in its turn.
    await new Promise((resolve) => ["view", "revert"].forEach((end) => session.on(end, resolve)));
    if (session.recipe) break;
  }
  session.on("request", clearErrors);
}

function save() {
  remember("state", { recipe: session.recipe, gamma: String(session.gamma) });
  if (!ownsAddress) return;
  const address = location.pathname + toQuery(session.recipe, session.gamma);
  history.replaceState(history.state, "", address);
  knownAddress = location.href;
}

session.on("settle", save);
