import { notify } from "./notices.mjs";

/** Copy the address of `query` on this page, and say so. `subject` is what it leads to. */
export async function copyLink(query, subject) {
  try {
    await navigator.clipboard.writeText(new URL(query, location.href).href);
    notify(`Copied a link to ${subject}, with its seed and settings.`, { kind: "info" });
  } catch {
    notify("The browser did not allow copying. The address bar has the same link.");
  }
}
