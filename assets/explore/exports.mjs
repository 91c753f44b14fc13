/** The ways to take the fit on screen elsewhere. */

import { request } from "../base/api.mjs";
import { copy, copyLink } from "../base/clipboard.mjs";
import { textButton } from "../base/controls.mjs";
import { widget } from "../base/dash.mjs";
import { saveAnswer, stemOf } from "../base/download.mjs";
import { notify } from "../base/notices.mjs";
import { toQuery } from "../math/recipe.mjs";
import { fold } from "../parts/fold.mjs";
import { session } from "../state/tab.mjs";

const onScreen = () => ({ ...session.address("signal"), gamma: String(session.gamma) });
const named = (ending) => stemOf(session.signal.info.title) + ending;

const downloadSegments = () =>
  saveAnswer("api/explore/segments", onScreen(), named("-segments.csv"));

async function copyPython() {
  try {
    /** @type {import("./payloads.mjs").Python} */
    const { code } = await request("api/explore/python", onScreen());
    await copy(code, "the Python that gives this fit");
  } catch (error) {
    notify(`Nothing was copied. ${error.message}`);
  }
}

async function savePage() {
  const question = { ...onScreen(), range: session.viewport, compares: session.wantsReference };
  if (await saveAnswer("api/explore/page", question, named(".html"))) {
    notify("The page opens with no server. It holds the data, so mind who gets it.", {
      kind: "info",
    });
  }
}

widget("explore-exports", (host, lifetime) => {
  const link = textButton("Copy link", () => copyLink(toQuery(session), "this fit"));
  const buttons = [
    textButton("Download segments", downloadSegments, { title: "A CSV table of this fit" }),
    textButton("Copy as Python", copyPython, { title: "Code that gives this fit" }),
    textButton("Save as web page", savePage, { title: "One file with the data and the slider" }),
    link,
  ];
  const whole = fold("explore-export", "Export", ...buttons);
  host.replaceChildren(whole);
  let hasOffered = false;
  const show = () => {
    const isOwn = session.recipe?.source.kind === "upload";
    host.hidden = !session.signal;
    link.hidden = isOwn;
    // Whoever brings data will want the result, so the fold opens for the first file.
    if (isOwn && !hasOffered) whole.open = hasOffered = true;
  };
  session.on("view", show, lifetime);
  show();
});
