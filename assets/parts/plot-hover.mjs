/** Pointing and clicking on a signal plot. It reads the same fit that the canvas draws. */

import { element } from "../base/dom.mjs";
import { countOf, formatDate, formatNumber, formatTo } from "../math/format.mjs";
import { laneAt, movers, rawInLane } from "../math/lanes.mjs";
import { clamp, nearestIndex } from "../math/search.mjs";
import { segmentAt } from "../math/tiling.mjs";

const OFFSET = 14;
const NAMED_MOVERS = 4;

export function attachHover(plot, onClick) {
  const { host, stage, session, lifetime } = plot;
  const tip = stage.appendChild(element("div", { class: "plot-tip", hidden: "" }));
  let pointer = null;

  const show = () => {
    const spot = pointer && locate(plot, pointer);
    tip.hidden = !spot;
    if (!spot) return;
    tip.replaceChildren(
      ...rowsAt(plot, spot).flatMap(([name, value]) => [
        element("span", {}, name),
        element("b", {}, value),
      ]),
    );
    const [x, y] = [spot.left - stage.offsetLeft, spot.top - stage.offsetTop];
    const beside = (at, size, room) =>
      Math.max(at + OFFSET + size > room ? at - OFFSET - size : at + OFFSET, 0);
    tip.style.left = `${beside(x, tip.offsetWidth, stage.clientWidth)}px`;
    tip.style.top = `${beside(y, tip.offsetHeight, stage.clientHeight)}px`;
  };
  const follow = (event) => {
    pointer = event.type === "pointermove" && !event.buttons ? event : null;
    show();
  };
  for (const type of ["pointermove", "pointerleave", "pointerdown"]) {
    stage.addEventListener(type, follow, { signal: lifetime });
  }
  session.on("move", () => pointer && show(), lifetime);

  const click = (event) => {
    const spot = locate(plot, event);
    if (spot?.gamma !== undefined) session.goTo(spot.gamma);
    else if (spot) onClick?.(spot.x, spot.y, event);
  };
  host.addEventListener("click", click, { signal: lifetime });
}

/** The x under the pointer, with its y on the plot or its γ on the map; null outside both. */
function locate(plot, { clientX, clientY }) {
  const frame = plot.frame();
  if (!frame || plot.scene.view !== plot.session[plot.side]) return null;
  const box = plot.host.getBoundingClientRect();
  const [left, top] = [clientX - box.left, clientY - box.top];
  const share = (at, start, size) =>
    at >= start && at <= start + size ? (at - start) / size : null;
  if (share(left, frame.left, frame.width) === null) return null;
  const spot = { left, top, x: frame.toX(left) };
  if (share(top, frame.top, frame.height) !== null) return { ...spot, y: frame.toY(top) };
  const position = frame.map ? share(top, frame.map.top, frame.map.height) : null;
  return position === null
    ? null
    : { ...spot, gamma: plot.scene.sliderScale.roundGammaAt(position) };
}

function rowsAt(plot, spot) {
  const { view } = plot.scene;
  const { xRange, yRange } = plot.frame();
  const showX = (x) =>
    view.info.xIsDate
      ? formatDate(x).replace(/( 00:00:00)?\.000$/, "")
      : formatTo(x, (xRange[1] - xRange[0]) / 1e4);
  const { lanes } = view.info;
  const lane = lanes.length ? laneAt(lanes, spot.y ?? lanes.length) : 0;
  const rawAt = (y) => (lanes.length ? rawInLane(lanes[lane], y) : view.toRaw(y));
  const showY = (y) => formatTo(rawAt(y), rawAt(y + (yRange[1] - yRange[0]) / 1e4) - rawAt(y));
  const fit = view.fitAt(spot.gamma ?? plot.session.gamma);
  const index = fit.standIn ? -1 : segmentAt(fit, spot.x);
  const segment =
    index < 0
      ? []
      : [
          ["fit", showY(fit.means[lane][index])],
          ["from", showX(fit.left[index])],
          ["to", showX(fit.right[index])],
          ["length", countOf(fit.stop[index] - fit.start[index], "point")],
          ...(lanes.length && fit.length > 1
            ? [nearestJump(lanes, fit, index, spot.x, showX)]
            : []),
        ];
  if (spot.gamma !== undefined) {
    const count = fit.atLeast ? "" : `, ${countOf(fit.segments, "segment")}`;
    return [["γ", formatNumber(spot.gamma) + count], ...segment];
  }
  const { x, ys, row } = view.points;
  const near = nearestIndex(x, spot.x);
  const value = [lanes[lane]?.name ?? "value", showY(ys[lane][near])];
  return [value, ["at", `${showX(x[near])}, row ${row[near]}`], ...segment];
}

function nearestJump(lanes, fit, index, x, showX) {
  const isNext = x - fit.left[index] > fit.right[index] - x;
  const after = clamp(index + isNext, 1, fit.length - 1);
  const names = movers(lanes, fit, after);
  const more = names.length > NAMED_MOVERS ? ` and ${names.length - NAMED_MOVERS} more` : "";
  const moved = names.slice(0, NAMED_MOVERS).join(", ") + more;
  return [`moved at ${showX(fit.left[after])}`, moved || "none by itself"];
}
