/** Files from a drop, the chooser or the clipboard, streamed to the server. */

import { shorten } from "../math/format.mjs";
import { refusal, request, urlOf } from "../shell/api.mjs";
import { widget } from "../shell/dash.mjs";
import { element } from "../shell/dom.mjs";
import { recall, remember } from "../shell/memory.mjs";
import { clearErrors, notify } from "../shell/notices.mjs";
import { session, start } from "../shell/state.mjs";

/** Each is offered a new file first, and resolves to true if it took it. */
export const fileHandlers = [];

const progress = new EventTarget();
let transfer = null;

/** `listener` gets the share that has been sent, and null at the end. */
export function onUploadProgress(listener, lifetime) {
  progress.addEventListener("progress", ({ detail }) => listener(detail), { signal: lifetime });
}

/** Returns whether there was an upload to cancel. */
export function cancelUpload() {
  const running = transfer;
  running?.abort();
  return Boolean(running);
}

/** Resolves to the file's token. Rejects with an AbortError if another upload replaces it. */
export function sendFile(file) {
  cancelUpload();
  const report = (detail) => progress.dispatchEvent(new CustomEvent("progress", { detail }));
  return new Promise((resolve, reject) => {
    if (file.size > start.uploadBytes) throw new Error(tooLarge(file));
    const sending = (transfer = new XMLHttpRequest()); // fetch cannot report a body's progress
    sending.open("PUT", urlOf(`api/uploads?name=${encodeURIComponent(file.name)}`));
    sending.upload.onprogress = ({ loaded, total }) => report(loaded / total);
    sending.onabort = () => reject(new DOMException("Cancelled", "AbortError"));
    sending.onerror = () => reject(new Error(brokenOff(file)));
    sending.onload = () => {
      if (sending.status === 200) resolve(JSON.parse(sending.responseText).token);
      else reject(new Error(refusal(sending.status, sending.responseText)));
    };
    sending.onloadend = () => {
      transfer = null;
      report(null);
    };
    report(0);
    sending.send(file);
  });
}

const megabytes = (bytes) =>
  `${(bytes / 2 ** 20).toLocaleString("en-US", { maximumFractionDigits: 1 })} MiB`;

const tooLarge = ({ name, size }) =>
  `${name} is ${megabytes(size)}, and the limit is ${megabytes(start.uploadBytes)}. ` +
  "Compress it with gzip, or export fewer channels.";

const brokenOff = ({ name }) =>
  `The upload of ${name} broke off. Check that jplse is running and that this is a file, ` +
  "not a folder; then try again.";

/** This tab's files on the server, as {token: name}. */
export const knownUploads = () => recall("uploads") ?? {};

export function rememberUpload(token, name) {
  remember("uploads", { ...knownUploads(), [token]: name });
}

export function deleteUpload(token) {
  const others = Object.entries(knownUploads()).filter(([known]) => known !== token);
  remember("uploads", Object.fromEntries(others));
  return request("api/uploads/delete", { token });
}

/** Upload `file` and make it the recipe's `role`. If that fails, the current signal stays. */
export async function openFile(file, role = "source") {
  clearErrors();
  try {
    for (const handler of role === "source" ? fileHandlers : []) if (await handler(file)) return;
    const token = await sendFile(file);
    const outcome = await session.change(
      { [role]: { kind: "upload", token } },
      { refusal: `Could not open “${shorten(file.name, 60)}”. ` },
    );
    if (outcome === "shown") rememberUpload(token, file.name);
    else if (session.latestRecipe?.source.token !== token) await deleteUpload(token);
  } catch (error) {
    if (error.name !== "AbortError") notify(error.message);
  }
}

function openFirst(files) {
  if (files.length) openFile(files[0]);
  if (files.length > 1) {
    notify(`Opening only ${files[0].name}. For many files, use jplse plateaus.`, { kind: "info" });
  }
}

function onPaste({ target, clipboardData }) {
  if (target.closest("input:not([type=file]), textarea, dialog, [role=grid]")) return;
  // A spreadsheet puts a picture of the cells on the clipboard too, so text comes first.
  const text = clipboardData.getData("text/plain");
  const isTable = /\d/.test(text) && /\d[\s,;]/.test(text);
  openFirst(isTable ? [new File([text], "Pasted data")] : [...clipboardData.files]);
}

widget("drop-zone", (zone, lifetime) => {
  const chooser = element("input", { type: "file", class: "visually-hidden" });
  chooser.addEventListener("change", () => {
    openFirst([...chooser.files]);
    chooser.value = ""; // so that the same file can be chosen again
  });
  const words = [element("strong", {}, "Open a file"), element("span", {}, "or drop or paste it")];
  zone.append(element("label", {}, chooser, ...words));

  const listen = (type, listener) => {
    const whileShown = (event) => zone.offsetParent && listener(event);
    document.addEventListener(type, whileShown, { signal: lifetime });
  };
  const highlight = (on) => document.body.classList.toggle("dropping", on);
  listen("paste", onPaste);
  listen("dragleave", ({ relatedTarget }) => relatedTarget || highlight(false));
  listen("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    highlight(true);
  });
  listen("drop", (event) => {
    highlight(false);
    if (event.dataTransfer.files.length) event.preventDefault();
    openFirst([...event.dataTransfer.files]);
  });
});
