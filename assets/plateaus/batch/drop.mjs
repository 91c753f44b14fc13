/** Takes what was dropped together: data files, zips, materials files and laser logs. */

import { request } from "../../base/api.mjs";
import { notify, whileSlow } from "../../base/notices.mjs";
import { formatCount } from "../../math/format.mjs";
import { patched } from "../../math/recipe.mjs";
import { session, showPlateaus, start } from "../../state/tab.mjs";
import { batchHandlers, forgetUploads, sendFile } from "../../state/upload.mjs";
import { analysis } from "../analysis.mjs";
import { calibration } from "../calibration/calibration.mjs";
import { batch } from "./batch.mjs";
import { carriedOver, holdsWorkOf } from "./earlier-work.mjs";
import { batchWithin, keptBatch } from "./kept-batches.mjs";
import { openFile, openFirst } from "./open-file.mjs";
import { views } from "./views.mjs";

const SNIFFED_BYTES = 4096;
// Only a hint of what is worth asking about: the server tells what a file is.
const COMPANION = /laser[ _]?state|^(?=.*\b(material|srm)\b)(?=.*\bvalue\b)(?=.*\bunits?\b)/im;

async function isPlainData(file) {
  if (/\.zip$/i.test(file.name)) return false;
  // A workbook cannot be looked into here, and beside a batch it may well hold known values.
  if (batch.state && /\.(xlsx?|ods)$/i.test(file.name)) return false;
  const head = await file.slice(0, SNIFFED_BYTES).text();
  return !COMPANION.test(head.replaceAll("\0", ""));
}

/** @param {{name: string, file: File}[]} entries Each name is a path within what was dropped. */
async function takeFiles(entries) {
  if (entries.length === 1 && (await isPlainData(entries[0].file))) return false;
  if (entries.length > start.batchFiles) {
    throw new Error(
      `A batch may have at most ${formatCount(start.batchFiles)} files. Split it into folders.`,
    );
  }
  // One upload for all, as the server takes only so many a minute.
  const name = entries.length > 1 ? "The batch" : entries[0].name;
  const token = await sendFile(
    new File(
      entries.map(({ file }) => file),
      name,
    ),
  );
  const listing = entries.map(({ name, file }) => ({ name, size: file.size }));
  /** @type {import("./payloads.mjs").Opened} */
  const opened = await whileSlow("Sorting the files…", (signal) =>
    request("api/batch/open", { token, listing }, { signal }),
  );
  const { files, known, logs, failed, notes } = opened;
  if (!files.length && !known.length && !logs.length && !failed.length) {
    throw new Error("None of these files holds measurements. Drop the instrument's exports.");
  }
  showPlateaus();
  for (const { file, error } of failed) notify(`${file}: ${error}`);
  if (files.length > 1) await begin(opened);
  else if (files.length && !(await openAlone(files[0]))) return true;
  if (notes.length && files.length < 2) notify(notes.join(" "), { kind: "warning" });
  if (files.length < 2) await analysis.catchUp();
  if (known.length) calibration.addKnown(known);
  if (known.length && !files.length) views.show("calibration");
  for (const log of logs) await applyLog(log);
  return true;
}

async function openAlone({ token, name }) {
  const refusal = `Could not open “${name}”. `;
  return (await session.change({ source: { kind: "upload", token } }, { refusal })) === "shown";
}

/** Files that were here before get back all that was done to them, even with new ones beside. */
function begin({ id, title, files, notes, failed, report }) {
  const before = batchWithin(files);
  const source = { kind: "upload", token: "", signal: null, options: {} };
  const fresh = { recipe: { ...patched(null, { source }), report }, settings: {} };
  const which =
    before?.files.length < files.length ? `${formatCount(before.files.length)} of these` : "These";
  if (before) notify(`${which} files were here before. Your edits are back.`, { kind: "info" });
  const remarks = [...notes, ...failed.map(({ file, error }) => `${file}: ${error}`)];
  return beginBatch({ id, ...carriedOver(before ?? fresh, files), title, notes: remarks });
}

/** A saved batch opens as it was saved. If that displaces later work, there is a way back. */
export function reopenBatch(saved) {
  const before = keptBatch(saved.id);
  if (before && !holdsWorkOf(saved, before)) {
    const uploads = saved.files.map(({ token, name, digest }) => ({ token, name, digest }));
    notify("This is the analysis as it was saved, without your other changes to these files.", {
      kind: "warning",
      offer: ["Bring them back", () => beginBatch(carriedOver(before, uploads))],
    });
  }
  return beginBatch(saved);
}

/** @param {import("./payloads.mjs").Batch} state */
function beginBatch(state) {
  const stale = keptBatch(state.id)?.files.map(({ token }) => token) ?? [];
  batch.take(state);
  views.show("overview");
  const tokens = stale.filter((token) => !state.files.some((file) => file.token === token));
  forgetUploads(tokens);
  // They are copies of the new uploads, and would go in time in any case.
  if (tokens.length) request("api/batch/delete", { tokens }).catch(() => {});
  return openFirst();
}

/** The log's firings become edits, which name the samples and check their windows. */
async function applyLog({ name, firings }) {
  const [state, key, files] = [batch.state, analysis.about?.key, batch.files];
  const withFirings = (old = [], placed) => [
    ...old.filter(({ kind, start, stop }) => {
      const isReplaced = (one) => one.start <= stop && start <= one.stop;
      return kind !== "firing" || !placed.some(isReplaced);
    }),
    ...placed,
  ];
  try {
    /** @type {import("./payloads.mjs").PlacedLog} */
    const { edits, note, missed } = await whileSlow("Matching the laser log…", (signal) =>
      request("api/batch/log", { ...calibration.subject, firings }, { signal }),
    );
    if (batch.state !== state || (!state && analysis.about?.key !== key)) return;
    if (state) {
      files.forEach((file, i) => (file.edits = withFirings(file.edits, edits[i])));
      batch.changed();
      if (batch.current) openFile(batch.current);
    } else analysis.change({ edits: withFirings(analysis.settings.edits, edits[0]) });
    notify(`The samples are named. ${note}`, { kind: missed ? "warning" : "info" });
  } catch (error) {
    if (error.name !== "AbortError") notify(`${name}: ${error.message}`);
  }
}

batchHandlers.push(takeFiles);

// The saved batch that jplse was started on. A reload keeps what has been done to it since.
if (start.batch && keptBatch(start.batch.id)?.files[0].token !== start.batch.files[0].token) {
  batch.take(start.batch);
}
