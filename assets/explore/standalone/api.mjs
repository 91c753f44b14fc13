/** Stands in for base/api.mjs: it answers the session from what the page holds. */

import { unpack } from "../../math/frames.mjs";
import { pointsOver } from "../../math/reduce.mjs";
import { held, unpacked } from "./held.mjs";

const sides = {};

async function framesOf(side) {
  const [overview, everyPoint] = unpack(await unpacked(held[side]).arrayBuffer());
  overview.info.solvedFloor = overview.floor; // no server has finer fits
  return { overview, everyPoint };
}

export async function request(path, { side, range }, { signal } = {}) {
  if (path === "api/cancel") return {};
  const { overview, everyPoint } = await (sides[side] ??= framesOf(side));
  signal?.throwIfAborted();
  if (path === "api/view") return [{ state: "done", progress: 1 }, overview];
  if (path === "api/window") return [everyPoint ? pointsOver(everyPoint, range) : overview];
  throw new Error("This page does not hold that fit. Open the data in jplse to see it.");
}
