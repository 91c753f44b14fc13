import { lanesOf } from "./lanes.mjs";
import { countWhile } from "./search.mjs";
import { Tiling } from "./tiling.mjs";
import { toFitted, toRaw } from "./transform.mjs";

/** The points of a frame; `count` says how many they stand for. */
function pointsOf({ x, y, lanes_y, row, start, stop }) {
  return {
    x,
    y,
    ys: lanesOf(y, lanes_y),
    row,
    count: stop - start,
    reduced: x.length < stop - start,
  };
}

/**
 * What the browser knows of one signal: an overview of it all and, for a long one, finer detail
 * for the viewport and the last fit that was fetched on its own.
 */
export class View {
  #overview;
  #detail = null;
  #fetched = null;

  /**
   * @param {import("./payloads.mjs").Frame} frame
   * @param {View | null} coarser An earlier stage of the signal: what was fetched for it still holds.
   */
  constructor(frame, coarser = null) {
    // Files that have no x of their own name it "sample", which on screen means a specimen.
    this.info = { ...frame.info, xTitle: frame.info.xTitle.replace(/^sample$/, "point") };
    this.tiling = new Tiling(frame);
    this.extent = [frame.edgeX[0], frame.edgeX.at(-1)];
    this.#overview = pointsOf(frame);
    if (!coarser) return;
    this.#fetched = coarser.#fetched;
    this.#detail = coarser.#detail && { points: coarser.#detail.points };
  }

  get points() {
    return this.#detail?.points ?? this.#overview;
  }

  /** Whether a zoom can show more than the overview does. */
  get hasMoreDetail() {
    return this.#overview.reduced || this.tiling.floor > 0;
  }

  /** The tiling that reaches the finest γ over the viewport. */
  get finestTiling() {
    return this.#detail?.tiling ?? this.tiling;
  }

  /** Drop what was fetched for another viewport. Points stay until new ones replace them. */
  leaveViewport(isWhole) {
    this.#fetched = null;
    this.#detail = isWhole || !this.#detail ? null : { points: this.#detail.points };
  }

  /** @param {import("./payloads.mjs").Frame} frame */
  addDetail(frame) {
    const finer = frame.gammas && frame.floor < this.tiling.floor;
    this.#detail = { points: pointsOf(frame), tiling: finer ? new Tiling(frame) : null };
  }

  /** @param {import("./payloads.mjs").FitFrame} frame */
  addFit(frame) {
    this.#fetched = {
      ...frame,
      gamma: Number(frame.gamma),
      length: frame.mean.length,
      means: lanesOf(frame.mean, frame.lanes_mean),
    };
  }

  knows(gamma) {
    return this.tiling.holds(gamma) || this.#fetched?.gamma === gamma;
  }

  /**
   * The fit at `gamma`. Until `knows(gamma)`, its count is only a lower bound (`atLeast`), and its
   * line may be that of the finest fit at hand (`standIn`).
   */
  fitAt(gamma) {
    if (this.tiling.holds(gamma)) return this.tiling.fit(this.tiling.indexAt(gamma));
    const tiling = this.finestTiling;
    if (this.#fetched?.gamma === gamma) return this.#fetched;
    return { ...tiling.fit(tiling.indexAt(gamma)), atLeast: true, standIn: !tiling.holds(gamma) };
  }

  /** A γ of few digits for the same fit as one that the server names. */
  rounded(gammaText) {
    const { tiling } = this;
    const gamma = Number(gammaText);
    return tiling.holds(gamma) ? tiling.typicalGamma(tiling.indexAt(gamma)) : gamma;
  }

  /** The lowest and highest point in a range of x, or of the nearest ones if it has none. */
  valueRange([low, high] = this.extent) {
    if (this.info.lanes?.length) return [0, this.info.lanes.length];
    const { x, y } = this.points;
    let from = countWhile(x.length, (i) => x[i] < low);
    let to = countWhile(x.length, (i) => x[i] <= high);
    if (from === to) [from, to] = [Math.max(from - 1, 0), Math.min(to + 1, x.length)];
    return [Math.min(...y.subarray(from, to)), Math.max(...y.subarray(from, to))];
  }

  toRaw(value) {
    return toRaw(this.info.transform, value);
  }

  /** Of the chosen channel, which has no place among the lanes of a joint fit. */
  toFitted(raw) {
    return this.info.lanes?.length ? NaN : toFitted(this.info.transform, raw);
  }
}
