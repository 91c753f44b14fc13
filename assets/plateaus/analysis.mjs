/** The state of the Plateaus page: the analyst's settings, the plateaus they give, the selection. */

import { request } from "../base/api.mjs";
import { notify } from "../base/notices.mjs";
import { recall, remember } from "../base/storage.mjs";
import { session } from "../state/tab.mjs";
import { begun, changed, redone, undone } from "./history.mjs";
import { keepSettings, keptSettings, linkRows, onRowsDeleted } from "./kept-edits.mjs";
import { plateauAt, plateausOf } from "./rows.mjs";

/** Events: "settings", "table" (new plateaus, or none), "select" and "status". */
class Analysis {
  /** @type {import("./payloads.mjs").About | null} */
  about = null;
  /** @type {import("./payloads.mjs").Table | import("./payloads.mjs").Refusal | null} */
  answer = null;
  plateaus = [];
  history = null;
  question = null; // the {recipe, gamma, settings} that `answer` is for

  /** A batch holds its files' settings: {settingsFor, keep}, both falsy for any other file. */
  keeper = null;

  #events = new EventTarget();
  #histories = new Map();
  #recipe = null; // that `about` is for
  #asked = null;
  #selectedX = null;
  #refreshing = null;
  #gestures = Promise.resolve();
  #pendingGestures = 0;

  constructor() {
    onRowsDeleted((key) => this.#histories.delete(key));
  }

  on(event, listener, lifetime) {
    this.#events.addEventListener(event, () => listener(), { signal: lifetime });
  }

  /** Call `listener` now, and on each of `events`. */
  keepUp(events, listener, lifetime) {
    for (const event of events) this.on(event, listener, lifetime);
    listener();
  }

  /** Keep up with the session for as long as the page is shown. */
  follow(lifetime) {
    session.on("settle", () => this.refresh(), lifetime);
    this.refresh();
  }

  /** The settings in force: a divisor that this file lacks is none. */
  get settings() {
    const { settings } = this.history;
    return this.about.channels.includes(settings.ratio_to)
      ? settings
      : { ...settings, ratio_to: "" };
  }

  /** What to ask the server about: the page as it stands, even if the table has not caught up. */
  get current() {
    return { recipe: this.#recipe, gamma: String(session.gamma), settings: this.settings };
  }

  get selected() {
    return plateauAt(this.plateaus, this.#selectedX);
  }

  /** The selected plateau; with none selected, a file's only sample. */
  get inFocus() {
    const { selected, samples, plateaus } = this;
    return selected ?? (samples.length === 1 && plateaus.length > 1 ? samples[0] : undefined);
  }

  get samples() {
    return this.plateaus.filter(({ role }) => role === "sample");
  }

  get noun() {
    return this.about?.asPeaks ? "peak" : "plateau";
  }

  get isBusy() {
    return Boolean(this.#refreshing) || this.#pendingGestures > 0;
  }

  /** Resolves once every gesture so far has become an edit. */
  get settled() {
    return this.#gestures;
  }

  /** Ask again, and resolve once the table is that of the signal on screen. */
  async catchUp() {
    this.#asked = null;
    await this.refresh();
    while (this.isBusy)
      await new Promise((done) => this.#events.addEventListener("status", done, { once: true }));
  }

  /** The selection is kept as the x `plateau.at`, so it outlives edits and slider moves. */
  select(plateau) {
    const before = this.selected;
    this.#selectedX = plateau?.at ?? null;
    if (this.selected !== before) this.#emit("select");
  }

  change(patch) {
    this.#travel((history) => changed(history, patch));
  }

  undo() {
    this.#travel(undone);
  }

  redo() {
    this.#travel(redone);
  }

  /** Have the server turn a gesture on the plateaus on screen into edits. Gestures queue up. */
  edit(gesture) {
    if (!this.question) return;
    const { recipe, gamma } = this.question;
    const { key } = this.about;
    this.#pendingGestures++;
    this.#emit("status");
    this.#gestures = this.#gestures.then(async () => {
      try {
        const body = { recipe, gamma, settings: this.settings, gesture };
        /** @type {import("./payloads.mjs").Edited} */
        const { edits } = await request("api/plateaus/edit", body);
        if (this.about?.key === key) this.change({ edits });
      } catch (error) {
        notify(error.message);
      }
      this.#pendingGestures--;
      this.#emit("status");
    });
  }

  /** Whether this tab has settings for the rows that `key` names. */
  knows(key) {
    return Boolean(this.#historyOf(key));
  }

  /** Take on a saved analysis's settings, as a change that can be undone. */
  adopt(key, settings, source) {
    keepSettings(key, source, settings);
    const before = this.#historyOf(key);
    this.#store(key, before ? changed(before, settings) : begun(settings));
  }

  async refresh() {
    if (!session.recipe) return;
    const fits = session.signal.tiling.finest;
    const asked = JSON.stringify([
      session.recipe,
      String(session.gamma),
      fits,
      this.history?.settings,
    ]);
    if (asked === this.#asked) return;
    this.#asked = asked;
    this.#refreshing?.abort();
    const controller = (this.#refreshing = new AbortController());
    this.#emit("status");
    try {
      if (session.recipe !== this.#recipe) await this.#meet(session.recipe, controller.signal);
      const question = this.current;
      const answer = await request("api/plateaus/table", question, { signal: controller.signal });
      this.#show(question, answer);
    } catch (error) {
      if (controller.signal.aborted) return;
      this.#asked = null;
      this.#show(null, { refusal: error.message });
    }
    this.#refreshing = null;
    this.#emit("status");
  }

  async #meet(recipe, signal) {
    this.#show(null, null);
    const about = await request("api/plateaus/about", { recipe }, { signal });
    const isOther = about.key !== this.about?.key;
    if (isOther) this.#selectedX = null;
    const inBatch = this.keeper?.settingsFor(recipe, about.defaults);
    // Undo in a batch goes back only within one visit to a file, as its settings are shared.
    const isSameVisit = !isOther && recipe.source.token === this.#recipe?.source.token;
    const ofBatch = inBatch && (isSameVisit ? changed(this.history, inBatch) : begun(inBatch));
    const history = ofBatch || this.#ownHistory(recipe, about);
    [this.about, this.#recipe, this.history] = [about, recipe, history];
    this.#emit("settings");
  }

  #ownHistory({ source }, about) {
    const lasting = keptSettings(about.key);
    const isBack = !this.knows(about.key) && lasting?.edits.length;
    if (isBack) notify("Your earlier edits to this file are back.", { kind: "info" });
    const history = this.#historyOf(about.key) ?? begun(lasting ?? this.#firstSettings(about));
    linkRows(source, about.key);
    this.#store(about.key, history);
    return history;
  }

  /** A file with the same channels as the last comes from the same method, and is treated alike. */
  #firstSettings({ channels, defaults }) {
    const isAlike = JSON.stringify(channels) === JSON.stringify(this.about?.channels);
    // Edits belong to one file's x, and a bootstrap is on request.
    return isAlike
      ? {
          ...this.history.settings,
          edits: [],
          replicates: 0,
          proposal: null,
          own_clocks: true,
          named_after: "",
        }
      : defaults;
  }

  #show(question, answer) {
    Object.assign(this, { question, answer });
    this.plateaus = answer?.table ? plateausOf(answer, this.about.signal) : [];
    this.#selectedX = this.selected?.at ?? this.#selectedX;
    this.#emit("table");
  }

  #travel(move) {
    if (!this.history) return;
    this.history = move(this.history);
    const [{ key, defaults }, { settings }] = [this.about, this.history];
    if (!this.keeper?.keep(this.#recipe, settings, defaults)) {
      this.#store(key, this.history);
      keepSettings(key, this.#recipe.source, settings);
    }
    this.#emit("settings");
    this.refresh();
  }

  #historyOf(key) {
    const stored = this.#histories.get(key) ?? recall(`plateaus-past-${key}`);
    const settings = this.#histories.get(key)?.settings ?? recall(`plateaus-${key}`);
    return settings && { ...begun(settings), ...stored, settings };
  }

  /** The settings are stored on their own, so that a long past cannot crowd them out. */
  #store(key, history) {
    this.#histories.set(key, history);
    remember(`plateaus-past-${key}`, null);
    remember(`plateaus-${key}`, history.settings);
    remember(`plateaus-past-${key}`, { past: history.past.slice(-10), future: [] });
  }

  #emit(event) {
    this.#events.dispatchEvent(new Event(event));
  }
}

export const analysis = new Analysis();
