/**
 * The batch that the open file belongs to: its files, the settings for all, and each file's fit.
 *
 * The browser keeps it (see kept-batches.mjs), and the server answers questions about some of its
 * files at a time. So a cancelled or killed server loses nothing but the answers on their way.
 */

import { request } from "../../base/api.mjs";
import { notify } from "../../base/notices.mjs";
import { session } from "../../state/tab.mjs";
import { keepBatch } from "./kept-batches.mjs";
import { questionOf } from "./questions.mjs";

const FILES_A_REQUEST = 4;
const REQUESTS_AT_ONCE = 2;

/** Events: "change" (of the batch or its settings), "progress" (answers, or a halt) and "order". */
class Batch extends EventTarget {
  /** @type {import("./payloads.mjs").Batch | null} */
  state = null;
  /** @type {import("./payloads.mjs").Order | null} */
  order = null;
  isHalted = false;

  #answers = new Map(); // by token: {asked, summary}, and the summary as an odd file or a stray
  #questions = new Map(); // by token: the question as it stands, in JSON
  #fitting = null;
  #ordered = null; // how many files there were when `order` was current

  on(event, listener, lifetime) {
    this.addEventListener(event, () => listener(), { signal: lifetime });
  }

  get files() {
    return this.state?.files ?? [];
  }

  /** The file that the plot shows. */
  get current() {
    return this.fileOf(session.recipe);
  }

  get pending() {
    return this.files.filter((file) => !this.isFitted(file));
  }

  get isBusy() {
    return Boolean(this.#fitting);
  }

  /** What a request about the whole batch says. */
  get question() {
    const files = this.files.map((file) => questionOf(this.state, file));
    return { title: this.state.title, files };
  }

  fileOf(recipe) {
    return this.files.find(({ token }) => token === recipe?.source.token);
  }

  /** @returns {import("./payloads.mjs").Summary | undefined} The latest, which may be stale. */
  summaryOf({ token, name }) {
    const answer = this.#answers.get(token);
    if (!answer?.summary.doubts || !this.order) return answer?.summary;
    // Only beside the others can a file be seen not to belong.
    if (Object.hasOwn(this.order.failed, name) && this.#ordered)
      return (answer.stray ??= { error: this.order.failed[name] });
    if (!this.order.odd.includes(name)) return answer.summary;
    return (answer.odd ??= {
      ...answer.summary,
      doubts: ["other channels", ...answer.summary.doubts],
    });
  }

  isFitted({ token }) {
    return this.#answers.get(token)?.asked === this.#questions.get(token);
  }

  /** Make `state` the batch on the page, or none for null. */
  take(state) {
    Object.assign(this, { state, order: null, isHalted: false });
    this.#ordered = null;
    this.#answers.clear();
    this.changed();
  }

  /** Call this after any change to `state`. */
  changed() {
    if (this.state) keepBatch(this.state);
    this.#follow();
  }

  /** Take what another tab has kept. Writing it back could undo that tab's next change. */
  catchUpWith(state) {
    this.state = state;
    this.#follow();
  }

  #follow() {
    const asked = (file) => [file.token, JSON.stringify(questionOf(this.state, file))];
    this.#questions = new Map(this.files.map(asked));
    if (!this.isHalted) this.#fitAll();
    this.#emit("change", "progress");
  }

  halt() {
    this.#fitting?.abort();
    [this.#fitting, this.isHalted] = [null, true];
    this.#emit("progress");
  }

  resume() {
    this.isHalted = false;
    this.#fitAll();
    this.#emit("progress");
  }

  /** Fit those of `files` that need it, ahead of the rest. */
  async fit(files, signal) {
    const stale = files.filter((file) => !this.isFitted(file));
    const asked = stale.map(({ token }) => this.#questions.get(token));
    if (!stale.length) return;
    const body = { files: asked.map((text) => JSON.parse(text)) };
    /** @type {import("./payloads.mjs").Summaries} */
    const { summaries } = await request("api/batch/summaries", body, { signal });
    stale.forEach(({ token }, i) => {
      if (asked[i] !== this.#questions.get(token)) return;
      this.#answers.set(token, { asked: asked[i], summary: summaries[i] });
    });
    this.#emit("progress");
  }

  async #fitAll() {
    this.#fitting?.abort();
    this.#fitting = null;
    if (!this.state || (this.#ordered === this.files.length && !this.pending.length)) return;
    const { signal } = (this.#fitting = new AbortController());
    this.#ordered = null;
    const queue = this.pending;
    const work = async () => {
      while (queue.length) await this.fit(queue.splice(0, FILES_A_REQUEST), signal);
    };
    try {
      await Promise.all(Array.from({ length: REQUESTS_AT_ONCE }, work));
      const hasTable = this.files.some(({ token }) => !this.#answers.get(token).summary.error);
      const order = hasTable ? await request("api/batch/order", this.question, { signal }) : null;
      signal.throwIfAborted();
      [this.order, this.#ordered, this.#fitting] = [order, this.files.length, null];
      this.#emit("progress", "order");
    } catch (error) {
      if (signal.aborted) return;
      notify(error.message);
      this.halt();
    }
  }

  #emit(...events) {
    for (const event of events) this.dispatchEvent(new Event(event));
  }
}

export const batch = new Batch();
