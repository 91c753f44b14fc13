/** Streams files to the server, and remembers which of them are this tab's. */

import { refusal, request, urlOf } from "../base/api.mjs";
import { clearErrors, notify } from "../base/notices.mjs";
import { recall, remember } from "../base/storage.mjs";
import { shorten } from "../math/format.mjs";
import { session, start } from "./tab.mjs";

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
      const { status, responseText } = sending;
      if (status !== 200) return reject(new Error(refusal(status, responseText)));
      /** @type {import("../math/payloads.mjs").Uploaded} */
      const { token } = JSON.parse(responseText);
      resolve(token);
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
