/** Naming all the samples at once from a pasted list. */

import { request } from "../base/api.mjs";
import {
  button,
  closeDialog,
  dialog,
  primaryButton,
  textArea,
  textButton,
} from "../base/controls.mjs";
import { element, hint } from "../base/dom.mjs";
import { countOf } from "../math/format.mjs";
import { session } from "../state/tab.mjs";
import { analysis } from "./analysis.mjs";
import { namesIn } from "./rows.mjs";

/** Puts the dialog in `host`, and returns the button that opens it. */
export function namesButton(host, lifetime) {
  const box = textArea(() => showCount(), { wrap: "off", "aria-label": "Names, one a line" });
  const count = element("span", { id: "plateau-names-count", role: "status" });
  const apply = primaryButton("Name the samples", (event) => {
    analysis.edit({ kind: "names", names: namesIn(box.value) });
    closeDialog(event);
  });
  const help = hint("Paste a column from your run list: one name a line.");
  const match = textButton("", () => session.goTo(match.gamma), { hidden: "" });
  const actions = [count, match, button("Cancel", closeDialog), apply];
  const form = host.appendChild(dialog("plateau-names", "Name the samples", [help, box], actions));

  const showCount = () => {
    const [names, samples] = [namesIn(box.value).length, analysis.samples.length];
    const advice =
      names > samples
        ? "Remove some, or give more plateaus the role Sample."
        : "The rest keep theirs.";
    count.textContent = `${countOf(names, "name")} for ${countOf(samples, "sample")}. ${names === samples ? "" : advice}`;
    count.className = names === samples ? "hint" : "warning";
    apply.disabled = !names || names > samples;
    offerFit(names === samples ? 0 : names);
  };
  let asking = null;
  const offerFit = async (samples) => {
    asking?.abort();
    const { signal } = (asking = new AbortController());
    match.hidden = true;
    if (!samples || !analysis.question) return;
    // It is only an offer, so the dialog goes on without it if it fails.
    /** @type {import("./payloads.mjs").Matching | null} */
    const answer = await request(
      "api/plateaus/matching",
      { ...analysis.question, samples },
      { signal },
    ).catch(() => null);
    if (!answer?.gamma) return;
    const textContent = `Use the fit with ${countOf(samples, "sample")}`;
    Object.assign(match, { textContent, gamma: Number(answer.gamma), hidden: false });
  };
  analysis.on("table", () => form.open && showCount(), lifetime);
  const open = (text) => {
    box.show(text);
    showCount();
    form.showModal();
  };

  // A column of names pasted anywhere on the page is not read as a signal. It needs a second
  // look only if the numbers differ.
  const onPaste = (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (event.target.closest("input[type=text], textarea, dialog") || !isNameList(text)) return;
    event.stopPropagation();
    event.preventDefault();
    const names = namesIn(text);
    if (names.length === analysis.samples.length) return analysis.edit({ kind: "names", names });
    open(text);
  };
  document.addEventListener("paste", onPaste, { capture: true, signal: lifetime });

  const opener = button("Paste names…", () => {
    open(analysis.samples.map(({ name }) => name).join("\n"));
    box.select();
    box.scrollTop = 0;
  });
  analysis.keepUp(["table"], () => (opener.disabled = !analysis.samples.length), lifetime);
  return opener;
}

function isNameList(text) {
  const names = namesIn(text);
  const wordy = names.filter((name) => /\p{L}/u.test(name.replace(/\de[+-]?\d/gi, "")));
  const fits = names.length > 1 && names.length <= 2 * analysis.samples.length;
  return fits && !text.includes("\t") && wordy.length > names.length / 2;
}
