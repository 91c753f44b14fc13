/** The calibration of the batch, or of the one file on the page: its plan, and the answer. */

import { request } from "../../base/api.mjs";
import { notify } from "../../base/notices.mjs";
import { recall, remember } from "../../base/storage.mjs";
import { session } from "../../state/tab.mjs";
import { analysis } from "../analysis.mjs";
import { batch } from "../batch/batch.mjs";
import { views } from "../batch/views.mjs";
import { keepPlan, keptPlan } from "../kept-edits.mjs";

const EMPTY = { known: [], labels: [], internal_value: null };

const plainly = (name) => name.replace(/[\s_-]+/g, "").toLowerCase();

class Calibration extends EventTarget {
  /** @type {import("./payloads.mjs").Calibrated | null} */
  answer = null;
  error = "";
  isStale = true;

  #asked = null;
  #asking = null;

  /** @returns {import("./payloads.mjs").Plan} */
  get plan() {
    return (batch.state ? batch.state.plan : keptPlan(analysis.about?.key)) ?? EMPTY;
  }

  get divisor() {
    return (batch.state?.settings ?? (analysis.history && analysis.settings))?.ratio_to ?? "";
  }

  /** What a request about the samples says. */
  get subject() {
    if (batch.state) return batch.question;
    if (!analysis.history) throw new Error("Open the run first.");
    return { files: [analysis.current] };
  }

  /** The oxides in which an analyte of the answer may be given. */
  oxidesOf(analyte) {
    return this.answer?.oxides[this.answer.analytes.indexOf(analyte)] ?? [];
  }

  keepUp(listener, lifetime) {
    this.addEventListener("change", () => listener(), { signal: lifetime });
    listener();
  }

  follow(lifetime) {
    analysis.on("status", () => this.#refresh(), lifetime);
    views.keepUp(() => this.#refresh(), lifetime);
  }

  change(patch) {
    const plan = { ...this.plan, ...patch };
    if (batch.state) {
      batch.state.plan = plan;
      batch.changed();
    } else if (analysis.about) keepPlan(analysis.about.key, session.recipe.source, plan);
    this.#refresh();
    this.dispatchEvent(new Event("change"));
  }

  /** A material that is given again has only its new values. */
  addKnown(known) {
    const given = new Set(known.map(({ material }) => plainly(material)));
    const others = this.plan.known.filter(({ material }) => !given.has(plainly(material)));
    this.change({ known: [...others, ...known] });
  }

  /** @param {import("./payloads.mjs").Sample} sample */
  label({ file, at }, label) {
    const others = this.plan.labels.filter((one) => one.file !== file || one.at !== at);
    this.change({ labels: [...others, { file, at, ...label }] });
  }

  /** `source` is {token} for an uploaded materials file, or {dataset}. */
  async loadKnown(source) {
    /** @type {import("./payloads.mjs").Materials} */
    const { known, notes } = await request("api/batch/materials", source);
    if (known.length) this.addKnown(known);
    if (notes.length) notify(notes.join(" "), { kind: "warning" });
  }

  async #refresh() {
    const isReady = batch.state ? !batch.pending.length : analysis.history && !analysis.isBusy;
    const body = views.shown === "calibration" &&
      isReady && { ...this.subject, calibration: this.plan };
    const asked = JSON.stringify(body);
    if (asked === this.#asked) return;
    this.#asked = asked;
    this.#asking?.abort();
    const { signal } = (this.#asking = new AbortController());
    this.#show(this.answer, "", true);
    if (!body) return;
    try {
      const answer = await request("api/batch/calibrate", body, { signal });
      // Proposed once for each list of materials, so that labels which were removed stay so.
      const materials = answer.materials.join("\n");
      const isNews = answer.proposed.length && this.#proposedFor !== materials;
      if (isNews || body.calibration.labels.length) this.#proposedFor = materials;
      if (isNews) return this.change({ labels: answer.proposed });
      this.#show(answer, "", false);
    } catch (error) {
      if (!signal.aborted) this.#show(null, error.message, false);
    }
  }

  /** Forget the answer, as it is about other files. */
  reset() {
    [this.answer, this.#proposedFor] = [null, null];
  }

  #proposedFor = null;

  #show(answer, error, isStale) {
    Object.assign(this, { answer, error, isStale });
    this.dispatchEvent(new Event("change"));
  }
}

export const calibration = new Calibration();

// It outlasts a reload, so that a link to another signal does not open on this one's view.
let about = recall("plateaus-subject");
const resetIfOther = () => {
  const now = batch.state?.id ?? analysis.about?.key;
  const isOther = now !== about;
  const wasOpen = Boolean(about);
  remember("plateaus-subject", (about = now ?? null));
  if (isOther) calibration.reset();
  if (isOther && wasOpen && !batch.state) views.show("file");
};
batch.on("change", resetIfOther);
analysis.on("settings", resetIfOther);
