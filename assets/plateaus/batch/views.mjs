/** Which of its three views the page shows: "overview", "file" or "calibration". */

import { recall, remember } from "../../base/storage.mjs";
import { batch } from "./batch.mjs";

class Views extends EventTarget {
  #chosen = recall("plateaus-view") ?? "overview";

  get shown() {
    return this.#chosen === "overview" && !batch.state ? "file" : this.#chosen;
  }

  show(view) {
    remember("plateaus-view", (this.#chosen = view));
    this.dispatchEvent(new Event("change"));
  }

  /** Call `listener` now, and whenever the view or the batch may have changed. */
  keepUp(listener, lifetime) {
    this.addEventListener("change", () => listener(), { signal: lifetime });
    batch.on("progress", listener, lifetime);
    listener();
  }
}

export const views = new Views();
