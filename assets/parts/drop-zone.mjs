/** Takes files from a drop, the chooser or the clipboard. */

import { chooseFiles, fileChooser, textButton } from "../base/controls.mjs";
import { element } from "../base/dom.mjs";
import { notify } from "../base/notices.mjs";
import { start } from "../state/tab.mjs";
import { knownUploads, openFiles } from "../state/upload.mjs";

// As in jplse_core/readers/folders.py. They are not sent, as an instrument's own data are large.
const LITTER = /^(\.[^.].*|~\$.*|__MACOSX|thumbs\.db|desktop\.ini|AcqData)$/i;

function openAll(files) {
  const entries = files.map((file) => ({ name: file.webkitRelativePath || file.name, file }));
  const wanted = entries.filter(({ name }) => !name.split("/").some((part) => LITTER.test(part)));
  if (entries.length) openFiles(wanted.length ? wanted : entries);
}

/** Adds the files under `entry` to `found`, but stops once there are too many for a batch. */
async function walk(entry, found) {
  if (LITTER.test(entry.name) || found.length > start.batchFiles) return;
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) => entry.file(resolve, reject));
    return found.push({ name: entry.fullPath.slice(1), file });
  }
  const reader = entry.createReader();
  const next = () => new Promise((resolve, reject) => reader.readEntries(resolve, reject));
  for (let some = await next(); some.length; some = await next()) {
    for (const inner of some) await walk(inner, found);
  }
}

async function openDropped({ items, files }) {
  const entries = [...items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
  if (!entries.some(({ isDirectory }) => isDirectory)) return openAll([...files]);
  const found = [];
  try {
    for (const entry of entries) await walk(entry, found);
  } catch {
    return notify("The browser cannot read all of that folder. Zip it, and drop the zip.");
  }
  if (found.length) openFiles(found);
  else notify("That folder holds no files that jplse reads. Export the measurements as CSV.");
}

function onPaste({ target, clipboardData }) {
  if (target.closest("input:not([type=file]), textarea, dialog, [role=grid]")) return;
  // A spreadsheet puts a picture of the cells on the clipboard too, so text comes first.
  const text = clipboardData.getData("text/plain");
  const isTable = /\d/.test(text) && /\d[\s,;]/.test(text);
  openAll(isTable ? [new File([text], nameForPaste())] : [...clipboardData.files]);
}

function nameForPaste() {
  const taken = new Set(Object.values(knownUploads()));
  let name = "Pasted data";
  for (let count = 2; taken.has(name); count++) name = `Pasted data ${count}`;
  return name;
}

export function dropZone(lifetime) {
  const chooser = fileChooser(openAll, { multiple: "" });
  const words = [element("strong", {}, "Open files"), element("span", {}, "or drop or paste")];
  const folder = textButton("Folder…", async () =>
    openAll(await chooseFiles({ webkitdirectory: "" })),
  );
  const zone = element(
    "div",
    { class: "drop-zone" },
    element("label", {}, chooser, ...words),
    folder,
  );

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
    openDropped(event.dataTransfer);
  });
  return zone;
}
