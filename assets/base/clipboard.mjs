import { button, closeDialog, dialog, showOnce, textArea } from "./controls.mjs";
import { hint } from "./dom.mjs";
import { notify } from "./notices.mjs";

/** Copy `text`, and say so. If the browser does not allow that, show it to be copied by hand. */
export async function copy(text, subject) {
  try {
    await navigator.clipboard.writeText(text);
    notify(`Copied ${subject}.`, { kind: "info" });
  } catch {
    const area = textArea(() => {}, { readonly: "", rows: 12, "aria-label": "Text to copy" });
    const content = [hint(`The browser did not allow copying. Here is ${subject}.`), area];
    showOnce(dialog("copy-dialog", "Copy this", content, [button("Close", closeDialog)]));
    area.show(text);
    area.select();
  }
}

/** Copy the address of `query` on this page. `subject` is what it leads to. */
export const copyLink = (query, subject) =>
  copy(new URL(query, location.href).href, `a link to ${subject}, with its settings`);
