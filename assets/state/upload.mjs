/** Streams files to the server, and remembers which of them are this browser's. */

import { refusal, request, urlOf } from "../base/api.mjs";
import { clearErrors, notify } from "../base/notices.mjs";
import { keep, kept } from "../base/storage.mjs";
import { shorten } from "../math/format.mjs";
import { session, start } from "./tab.mjs";

/** Each is offered a new file first, and resolves to true if it took it. */
export const fileHandlers = [];

/** Each is offered all the {name, file} that came together, and resolves to true if it took them. */
export const batchHandlers = [];

/** Each takes a token, and gives the {title, tokens} of the batch that it is in, if any. */
export const uploadGroups = [];

const MOST_LISTED = 30;
const forgetting = [];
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

/** This browser's files on the server, as {token: name}. */
export const knownUploads = () => kept("uploads") ?? {};

const uploadsBut = (tokens) =>
  Object.entries(knownUploads()).filter(([token]) => !tokens.includes(token));

/** A batch is listed once, by the file that was open last. */
export function rememberUpload(token, name) {
  const group = uploadGroups.map((groupOf) => groupOf(token)).find(Boolean);
  const others = uploadsBut(group?.tokens ?? [token]).slice(1 - MOST_LISTED);
  const label = group ? `${group.title}: ${name}` : name;
  if (knownUploads()[token] !== label)
    keep("uploads", Object.fromEntries([...others, [token, label]]));
}

/** `listener` gets the tokens of uploads that were deleted, to drop what it keeps about them. */
export const onForgotten = (listener) => forgetting.push(listener);

export function forgetUploads(tokens) {
  keep("uploads", Object.fromEntries(uploadsBut(tokens)));
  for (const token of tokens) keep(`state-${token}`, null);
  for (const listener of forgetting) listener(tokens);
}

export function deleteUpload(token) {
  forgetUploads([token]);
  return request("api/uploads/delete", { token });
}

/** Open one file, or several as a batch. Each name is a path within what was dropped. */
export async function openFiles(entries) {
  clearErrors();
  try {
    for (const handler of batchHandlers) if (await handler(entries)) return;
    await openFile(entries[0].file);
  } catch (error) {
    if (error.name !== "AbortError") notify(error.message);
  }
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
