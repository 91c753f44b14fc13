import { request } from "../base/api.mjs";
import { View } from "../math/view.mjs";

/** Follows the server's jobs for one recipe: first the signal's, then its reference's. */
export class Load {
  views = { signal: null, reference: null };
  status = { state: "loading", progress: 0 };
  #done = { signal: false, reference: false };
  #watcher = crypto.getRandomValues(new Uint32Array(4)).join("-");

  constructor(recipe) {
    this.recipe = recipe;
  }

  /** What every request about one side must say. */
  address(side) {
    const estimate = this.views.signal?.info.opening;
    return { recipe: this.recipe, side, estimate };
  }

  isDone(withReference) {
    return this.#done.signal && (this.#done.reference || !withReference);
  }

  /** Ask once about each unfinished side. The server answers when it has news, or soon anyway. */
  async poll(withReference, signal) {
    if (!this.#done.signal) this.status = await this.#pollSide("signal", signal);
    // An estimate is made from the suggested fit, which is final only once the signal is done.
    const isEstimate = this.recipe.source.kind !== "example" && !this.recipe.reference;
    const canStart = isEstimate ? this.#done.signal : this.views.signal;
    if (!withReference || !canStart || this.#done.reference) return;
    const { progress } = await this.#pollSide("reference", signal);
    if (this.#done.signal) this.status = { state: "reference", progress };
  }

  /** Tell the server that nobody here waits for these jobs any more. */
  release() {
    if (this.isDone(true)) return;
    request("api/cancel", { watcher: this.#watcher }).catch(() => {
      // The server drops a job that nobody asks about in any case.
    });
  }

  async #pollSide(side, signal) {
    const fits = this.views[side]?.info.fits ?? 0;
    const body = { ...this.address(side), watcher: this.#watcher, fits };
    /** @type {[import("../math/payloads.mjs").Status, import("../math/payloads.mjs").Frame?]} */
    const [status, overview] = await request("api/view", body, { signal });
    if (overview) this.views[side] = new View(overview, this.views[side]);
    // The server spells the source out in full: every setting, and the signal's name.
    if (overview?.info.source) this.recipe = { ...this.recipe, source: overview.info.source };
    this.#done[side] = status.state === "done";
    return status;
  }
}
