/** Requests to the server, under whatever prefix it has, and patience when it has gone. */

import { unpack } from "../math/frames.mjs";
import { notify } from "./notices.mjs";

const ROOT = new URL("../../", import.meta.url);
const RETRY_MILLISECONDS = 1000;
const ATTEMPTS = 3;
// What a proxy answers while the server behind it is down.
const GATEWAY_ERRORS = [502, 504];
const NO_ANSWER = "The server does not answer. Is jplse still running?";
const LOST = `${NO_ANSWER} The slider still works, and the page will carry on by itself when the server is back.`;

let recovery = null;

export const urlOf = (path) => new URL(path, ROOT);

async function attempt(url, options) {
  try {
    const response = await fetch(url, options);
    return GATEWAY_ERRORS.includes(response.status) ? null : response;
  } catch (error) {
    if (options?.signal?.aborted) throw error;
    return null;
  }
}

async function waitForServer() {
  let dismiss = null;
  while (!(await attempt(urlOf("healthz"), { cache: "no-store" }))) {
    dismiss ??= notify(LOST, { kind: "warning" });
    await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
  }
  dismiss?.();
  recovery = null;
}

/** Like `fetch`, but waits out a restart. Safe because every request carries all that it needs. */
async function patientFetch(url, options) {
  for (let tries = 0; tries < ATTEMPTS; tries++) {
    const response = await attempt(url, options);
    if (response) return response;
    await (recovery ??= waitForServer());
  }
  throw new Error("The server keeps dropping this request. Its log may say why.");
}

/** Run the script at `src`. If the server has gone, this waits for it. */
export async function runScript(src) {
  await (await patientFetch(src)).blob(); // now in the browser's cache
  await new Promise((onload, onerror) => {
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
  });
}

/** The message for a refusal whose body is `text`. */
export function refusal(status, text) {
  try {
    return JSON.parse(text).error.toString();
  } catch {
    return `The server could not do that (HTTP ${status}). Its log may say why.`;
  }
}

async function post(send, path, body, signal) {
  const headers = { "Content-Type": "application/json" };
  const response = await send(urlOf(path), {
    method: "POST",
    headers,
    body: JSON.stringify(body),
    signal,
  });
  if (!response) throw new Error(NO_ANSWER);
  if (!response.ok) throw new Error(refusal(response.status, await response.text()));
  return response;
}

/** POST `body` as JSON, without waiting out a restart. Resolves to the Response. */
export const postOnce = (path, body, signal) => post(attempt, path, body, signal);

/** POST `body` as JSON. Resolves to the answer's JSON or frames; rejects with a message to show. */
export async function request(path, body, { signal } = {}) {
  const response = await post(patientFetch, path, body, signal);
  const isJson = response.headers.get("Content-Type").includes("json");
  const answer = isJson ? await response.json() : unpack(await response.arrayBuffer());
  signal?.throwIfAborted();
  return answer;
}
