/** Files that the server writes for the user. */

import { postOnce } from "./api.mjs";
import { element } from "./dom.mjs";
import { notify, whileSlow } from "./notices.mjs";

/** A title without its file's ending, to begin the name of an export. */
export const stemOf = (title) => title.replace(/(\.[a-z]\w{1,4})?(\.gz)?$/i, "").slice(0, 120);

export const fetchFile = async (path, question, signal) =>
  (await postOnce(path, question, signal)).blob();

/** POST `question`, which may be a promise, and save the answer. Resolves to whether that worked. */
export async function saveAnswer(path, question, name) {
  try {
    const write = async (signal) => fetchFile(path, await question, signal);
    const href = URL.createObjectURL(await whileSlow("Writing the file…", write));
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    return true;
  } catch (error) {
    if (error.name !== "AbortError") notify(`Nothing was exported. ${error.message}`);
    return false;
  }
}
