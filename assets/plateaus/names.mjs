/** Naming all the samples at once from a pasted list. */

import { countOf } from "../math/format.mjs";
import { element } from "../shell/dom.mjs";
import { bench } from "./bench.mjs";
import { button, keepUp } from "./controls.mjs";
import { namesIn } from "./rows.mjs";

/** Brings the dialog to life, and returns the button that opens it. */
export function namesButton(part, lifetime) {
  const [dialog, count, apply] = ["", "-count", "-apply"].map((id) => part(`plateau-names${id}`));
  const box = element("textarea", {
    class: "box",
    wrap: "off",
    spellcheck: "false",
    "aria-label": "Names, one a line",
  });
  part("plateau-names-box").replaceChildren(box);

  const showCount = () => {
    const [names, samples] = [namesIn(box.value).length, bench.samples.length];
    const advice =
      names > samples ? "Remove some, or mark more plateaus as samples." : "The rest keep theirs.";
    count.textContent = `${countOf(names, "name")} for ${countOf(samples, "sample")}. ${names === samples ? "" : advice}`;
    count.className = names === samples ? "hint" : "warning";
    apply.disabled = !names || names > samples;
  };
  const open = (text) => {
    box.value = text;
    showCount();
    dialog.showModal();
  };
  box.oninput = showCount;
  apply.onclick = () => {
    bench.edit({ kind: "names", names: namesIn(box.value) });
    dialog.close();
  };

  // A column of names pasted anywhere on the page is not read as a signal. It needs a second
  // look only if the numbers differ.
  const onPaste = (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (event.target.closest("input[type=text], textarea, dialog") || !isNameList(text)) return;
    event.stopPropagation();
    event.preventDefault();
    const names = namesIn(text);
    if (names.length === bench.samples.length) return bench.edit({ kind: "names", names });
    open(text);
  };
  document.addEventListener("paste", onPaste, { capture: true, signal: lifetime });

  const opener = button("Paste names…", () => {
    open(bench.samples.map(({ name }) => name).join("\n"));
    box.select();
    box.scrollTop = 0;
  });
  keepUp(bench, ["table"], () => (opener.disabled = !bench.samples.length), lifetime);
  return opener;
}

function isNameList(text) {
  const names = namesIn(text);
  const wordy = names.filter((name) => /\p{L}/u.test(name.replace(/\de[+-]?\d/gi, "")));
  const fits = names.length > 1 && names.length <= 2 * bench.samples.length;
  return fits && !text.includes("\t") && wordy.length > names.length / 2;
}
