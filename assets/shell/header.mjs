/** In the header: what the server is doing for this tab. */

import { textButton } from "../base/controls.mjs";
import { widget } from "../base/dash.mjs";
import { element, setText } from "../base/dom.mjs";
import { session } from "../state/tab.mjs";
import { cancelUpload, onUploadProgress } from "../state/upload.mjs";

const WORDS = {
  uploading: "Uploading",
  loading: "Reading the signal",
  compiling: "Compiling the solver, on this first run only",
  queued: "Waiting for another job to end",
  running: "Computing the fits, coarse ones first",
  reference: "Computing the right side",
  solving: "Fetching the exact fit",
  cancelled: "Stopped: finer fits are solved on demand",
};

widget("job", (host, lifetime) => {
  const label = element("span", { role: "status" });
  const bar = element("progress", { "aria-label": "Progress" });
  const cancel = textButton("Cancel", () => cancelUpload() || session.cancel());
  const resume = textButton("Resume", () => session.resume());
  host.append(label, bar, cancel, resume);

  let uploaded = null;
  const show = () => {
    const uploading = uploaded !== null;
    const { state, progress } = uploading
      ? { state: "uploading", progress: uploaded }
      : session.status;
    host.dataset.state = state;
    setText(label, WORDS[state] ?? "");
    if (progress > 0) bar.value = progress;
    else bar.removeAttribute("value");
    bar.hidden = ["idle", "cancelled"].includes(state);
    cancel.hidden = bar.hidden || ["solving", "compiling"].includes(state);
    resume.hidden = state !== "cancelled";
  };
  session.on("status", show, lifetime);
  onUploadProgress((share) => {
    uploaded = share;
    show();
  }, lifetime);
  show();
});
