import { countWhile } from "./search.mjs";
import { Tiling } from "./tiling.mjs";
import { toFitted, toRaw } from "./transform.mjs";

/** The samples of a frame; `count` says how many they stand for. */
function samplesOf({ x, y, row, start, stop }) {
  return { x, y, row, count: stop - start, reduced: x.length < stop - start };
}

/**
 * What the browser knows of one signal: an overview of it all and, for a long one, finer detail
 * for the range on screen and the last fit that was fetched on its own.
 */
export class View {
  #overview;
  #detail = null;
  #fetched = null;

  /** `coarser` is an earlier stage of the same signal: what was fetched for it still holds. */
  constructor(frame, coarser = null) {
    this.info = frame.info;
    this.tiling = new Tiling(frame);
    this.extent = [frame.edgeX[0], frame.edgeX.at(-1)];
    this.#overview = samplesOf(frame);
    if (!coarser) return;
    this.#fetched = coarser.#fetched;
    this.#detail = coarser.#detail && { samples: coarser.#detail.samples };
  }

  get samples() {
    return this.#detail?.samples ?? this.#overview;
  }

  /** Whether a zoom can show more than the overview does. */
  get hasMoreDetail() {
    return this.#overview.reduced || this.tiling.floor > 0;
  }

  /** The tiling that reaches the finest γ over the range on screen. */
  get finestTiling() {
    return this.#detail?.tiling ?? this.tiling;
  }

  /** Drop what was fetched for another range. Samples stay until new ones replace them. */
  leaveRange(isWhole) {
    this.#fetched = null;
    this.#detail = isWhole || !this.#detail ? null : { samples: this.#detail.samples };
  }

  addDetail(frame) {
    const finer = frame.gammas && frame.floor < this.tiling.floor;
    this.#detail = { samples: samplesOf(frame), tiling: finer ? new Tiling(frame) : null };
  }

  addFit(frame) {
    this.#fetched = { ...frame, gamma: Number(frame.gamma), length: frame.mean.length };
  }

  knows(gamma) {
    return this.tiling.holds(gamma) || this.#fetched?.gamma === gamma;
  }

  /**
   * The fit at `gamma`. Until `knows(gamma)`, its count is only a lower bound (`atLeast`), and its
   * line may be that of the finest fit at hand (`standIn`).
   */
  fitAt(gamma) {
    if (this.tiling.holds(gamma)) return this.tiling.fit(this.tiling.levelAt(gamma));
    const tiling = this.finestTiling;
    if (this.#fetched?.gamma === gamma) return this.#fetched;
    return { ...tiling.fit(tiling.levelAt(gamma)), atLeast: true, standIn: !tiling.holds(gamma) };
  }

  /** A γ of few digits for the same fit as one that the server names. */
  rounded(gammaText) {
    const { tiling } = this;
    const gamma = Number(gammaText);
    return tiling.holds(gamma) ? tiling.typicalGamma(tiling.levelAt(gamma)) : gamma;
  }

  /** The lowest and highest sample in a range of x, or of the nearest ones if it has none. */
  valueRange([low, high] = this.extent) {
    const { x, y } = this.samples;
    let from = countWhile(x.length, (i) => x[i] < low);
    let to = countWhile(x.length, (i) => x[i] <= high);
    if (from === to) [from, to] = [Math.max(from - 1, 0), Math.min(to + 1, x.length)];
    return [Math.min(...y.subarray(from, to)), Math.max(...y.subarray(from, to))];
  }

  toRaw(value) {
    return toRaw(this.info.transform, value);
  }

  toFitted(raw) {
    return toFitted(this.info.transform, raw);
  }
}
