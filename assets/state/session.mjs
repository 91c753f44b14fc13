import { request } from "../base/api.mjs";
import { notify } from "../base/notices.mjs";
import { originOf, patched, sameScale } from "../math/recipe.mjs";
import { clamp } from "../math/search.mjs";
import { SliderScale } from "../math/slider-scale.mjs";
import { Load } from "./load.mjs";

const SIDES = ["signal", "reference"];
const SETTLE_MILLISECONDS = 150;

/**
 * A signal, its reference, a γ and a viewport (the range of x on screen): the state that sliders and plots show.
 *
 * Events: "request" (a new recipe is asked for), "view" (new data), "move" (γ or its fit changed),
 * "settle" (γ came to rest), "zoom" (the viewport or its detail changed), "status" and "revert" (the
 * recipe that was asked for will not come). Each kind of request aborts the one before it, so a
 * late answer never wins.
 */
export class Session {
  /** @type {import("../math/payloads.mjs").Recipe | null} */
  recipe = null;
  signal = null;
  reference = null;
  sliderScale = null;
  gamma = Infinity;
  viewport = null;

  #events = new EventTarget();
  #hasSecondSide = false;
  #comparison = null; // {origin, isOn}: the user's last word on comparing a file
  #shown = null;
  #wanted = null; // {load, gamma, viewport, refusal, resolve} until its first fits arrive
  #requests = new Map();
  #followsSuggestion = true;
  #isCancelled = false;
  #settleTimer = null;

  on(event, listener, lifetime) {
    this.#events.addEventListener(event, () => listener(), { signal: lifetime });
  }

  get isStarted() {
    return Boolean(this.#shown ?? this.#wanted);
  }

  get isReplacing() {
    return Boolean(this.#wanted);
  }

  get isBusy() {
    return this.#requests.size > 0 || this.#settleTimer !== null;
  }

  /** Whether the reference is on screen, or on its way there. */
  get wantsReference() {
    return this.#compares(this.recipe);
  }

  /** The sides that are on screen. */
  get sides() {
    return (this.wantsReference ? SIDES : ["signal"]).filter((side) => this[side]);
  }

  /** The recipe on its way, or else the one on screen. */
  get latestRecipe() {
    return this.#wanted?.load.recipe ?? this.recipe;
  }

  get status() {
    if (this.#requests.has("load")) return (this.#wanted?.load ?? this.#shown).status;
    if (this.#requests.has("fit")) return { state: "solving" };
    return { state: this.#isCancelled ? "cancelled" : "idle" };
  }

  /** What a request about one side of the shown recipe must say. */
  address(side) {
    return this.#shown.address(side);
  }

  /**
   * Load another recipe. Resolves to "shown", or to "failed" or "dropped" with the old one kept.
   * If it fails, `refusal` goes before the server's reason. The other options say how to show it.
   */
  change(patch, { gamma, viewport, compares, refusal } = {}) {
    const load = new Load(patched(this.latestRecipe, patch));
    const origin = originOf(load.recipe.source);
    if (compares !== undefined) this.#comparison = { origin, isOn: compares };
    this.#drop("dropped");
    this.#emit("request");
    return new Promise((resolve) => {
      this.#wanted = { load, gamma, viewport, refusal, resolve };
      this.#follow(load);
    });
  }

  /** Say whether the page has a place for the reference. An example's always goes there. */
  wantReference(wanted) {
    this.#hasSecondSide = wanted;
    if (wanted && !this.#requests.has("load") && !this.#isCancelled) this.resume();
  }

  /** Show or hide the reference of a file. */
  compare(isOn) {
    this.#comparison = { origin: originOf(this.recipe.source), isOn };
    if (isOn && !this.#requests.has("load")) this.resume();
    this.#announceView();
  }

  /** Stop computing. The fits that have arrived stay. */
  cancel() {
    this.#requests.get("load")?.abort();
    this.#drop("dropped");
    this.#shown?.release();
    this.#isCancelled = Boolean(this.#shown && !this.#shown.isDone(this.wantsReference));
    this.#emit("revert");
  }

  resume() {
    if (this.#shown && !this.#shown.isDone(this.wantsReference)) this.#follow(this.#shown);
  }

  /** Show the fits at `gamma`. This asks the server for nothing; call `settle` when it rests. */
  moveTo(gamma) {
    if (!this.signal) return;
    this.#followsSuggestion = false;
    this.#clearSettleTimer();
    this.#requests.get("jump")?.abort();
    this.gamma = gamma;
    this.#emit("move");
  }

  settle() {
    this.#clearSettleTimer();
    if (!this.signal) return;
    this.#fetchFits();
    this.#emit("settle", "status");
  }

  /** Move, and settle unless another move comes at once, as from a key that is held down. */
  goTo(gamma) {
    if (!this.signal) return;
    this.moveTo(gamma);
    this.#settleTimer = setTimeout(() => this.settle(), SETTLE_MILLISECONDS);
    this.#emit("status");
  }

  /** Go `fits` of the signal's fits finer, or coarser if negative. */
  moveBy(fits) {
    const tiling = this.signal?.tiling;
    if (!tiling) return;
    const index = tiling.indexAt(this.gamma) + fits;
    const beyond = !tiling.holds(this.gamma) || (tiling.floor > 0 && index > tiling.finest);
    if (beyond) this.jump({ gamma: String(this.gamma), steps: fits });
    else this.goTo(tiling.typicalGamma(clamp(index, 0, tiling.finest)));
  }

  /** Go to a fit beyond the tiles at hand, which the server finds: see api/fit. */
  jump(target) {
    return this.#latest("jump", async (signal) => {
      const fit = await this.#fetch("api/fit", "signal", target, signal);
      this.signal.addFit(fit);
      this.goTo(Number(fit.gamma));
    });
  }

  /** Show a range of x, or all of it for null. */
  zoom(range) {
    this.viewport = range;
    for (const side of SIDES) this[side]?.leaveViewport(!range);
    this.#fetchDetail();
    this.#fetchFits();
    this.#emit("zoom");
  }

  #compares(recipe) {
    if (!this.#hasSecondSide || !recipe) return this.#hasSecondSide;
    if (recipe.source.kind === "example") return true;
    const { origin, isOn } = this.#comparison ?? {};
    return origin === originOf(recipe.source) ? isOn : Boolean(recipe.reference);
  }

  #follow(load) {
    this.#isCancelled = false;
    this.#latest("load", async (signal) => {
      try {
        do {
          await load.poll(this.#compares(load.recipe), signal);
          this.#show(load);
          this.#emit("status");
        } while (!load.isDone(this.#compares(load.recipe)));
      } catch (error) {
        if (signal.aborted) return;
        notify((this.#wanted?.refusal ?? "") + error.message);
        if (this.#wanted) this.#fail();
      }
    });
  }

  #fail() {
    this.#drop("failed");
    this.#emit("revert");
    setTimeout(() => this.#requests.has("load") || this.resume());
  }

  #drop(outcome) {
    this.#wanted?.load.release();
    this.#wanted?.resolve(outcome);
    this.#wanted = null;
  }

  #show(load) {
    if (this.#wanted) this.#shown?.release(); // only now, in case the new recipe shares its job
    if (!load.views.signal || SIDES.every((side) => load.views[side] === this[side])) return;
    if (this.#wanted) this.#adopt(this.#wanted);
    Object.assign(this, load.views, { recipe: load.recipe });
    const { tiling, info } = this.signal;
    this.sliderScale = new SliderScale(tiling, info.n);
    if (this.#followsSuggestion) this.gamma = this.signal.rounded(info.opening);
    this.#announceView();
  }

  #announceView() {
    this.#emit("view");
    this.#fetchDetail();
    this.settle();
  }

  #adopt({ load, gamma, viewport, resolve }) {
    const [before, after] = [this.recipe, load.recipe];
    const sameOrigin = before && originOf(before.source) === originOf(after.source);
    const [low, high] = load.views.signal.extent;
    if (viewport !== undefined || !sameOrigin) this.viewport = viewport ?? null;
    if (this.viewport?.[0] > high || this.viewport?.[1] < low) this.viewport = null;
    if (gamma >= 0) [this.gamma, this.#followsSuggestion] = [gamma, false];
    else if (!before || !sameScale(before, after)) this.#followsSuggestion = true;
    this.#requests.get("jump")?.abort();
    [this.#shown, this.#wanted] = [load, null];
    resolve("shown");
  }

  #fetchDetail() {
    const needs = (view) => this.viewport && view.hasMoreDetail;
    this.#fetchForSides("detail", needs, async (side, view, signal) => {
      const tiles = view.tiling.floor > 0;
      view.addDetail(await this.#fetch("api/window", side, { tiles }, signal));
      this.#emit("zoom");
    });
  }

  #fetchFits() {
    const { gamma } = this;
    const needs = (view) => !view.knows(gamma);
    this.#fetchForSides("fit", needs, async (side, view, signal) => {
      view.addFit(await this.#fetch("api/fit", side, { gamma: String(gamma) }, signal));
      this.#emit("move");
    });
  }

  #fetchForSides(kind, needs, fetchOne) {
    this.#requests.get(kind)?.abort();
    const sides = this.sides.filter((side) => needs(this[side]));
    if (!sides.length) return;
    this.#latest(kind, (signal) => Promise.all(sides.map((s) => fetchOne(s, this[s], signal))));
  }

  async #fetch(path, side, body, signal) {
    const address = { ...this.address(side), range: this.viewport };
    return (await request(path, { ...address, ...body }, { signal }))[0];
  }

  /** Run `task` in place of any other of its kind, and show its error unless it was replaced. */
  async #latest(kind, task) {
    this.#requests.get(kind)?.abort();
    const controller = new AbortController();
    const finish = () => {
      if (this.#requests.get(kind) === controller) this.#requests.delete(kind);
      this.#emit("status");
    };
    controller.signal.addEventListener("abort", finish);
    this.#requests.set(kind, controller);
    this.#emit("status");
    try {
      await task(controller.signal);
    } catch (error) {
      if (!controller.signal.aborted) notify(error.message);
    }
    finish();
  }

  #clearSettleTimer() {
    clearTimeout(this.#settleTimer);
    this.#settleTimer = null;
  }

  #emit(...events) {
    for (const event of events) this.#events.dispatchEvent(new Event(event));
  }
}
