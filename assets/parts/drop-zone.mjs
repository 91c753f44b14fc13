/** Takes files from a drop, the chooser or the clipboard. */

import { fileChooser } from "../base/controls.mjs";
import { element } from "../base/dom.mjs";
import { notify } from "../base/notices.mjs";
import { openFile } from "../state/upload.mjs";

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

export function dropZone(lifetime) {
  const chooser = fileChooser(openFirst);
  const words = [element("strong", {}, "Open a file"), element("span", {}, "or drop or paste it")];
  const zone = element("div", { class: "drop-zone" }, element("label", {}, chooser, ...words));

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
  return zone;
}
