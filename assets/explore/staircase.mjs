/** The number of segments against γ, for both sides. */

import { element, oncePerFrame, onResize } from "../base/dom.mjs";
import { baseAxis, baseLayout, STATIC_CONFIG } from "../base/plotly.mjs";
import { colour, onTheme } from "../base/theme.mjs";
import { formatCount } from "../math/format.mjs";
import { gammaAxis } from "../parts/plot-figure.mjs";
import { measure } from "../parts/plot.mjs";
import { SIDE_TOKENS } from "./side-names.mjs";

// Steps closer than this share of the axis fall on one pixel.
const FINEST_STEP = 1 / 4000;

export function attachStaircase(host, session, lifetime) {
  const graph = element("div", { class: "plot-graph" });
  const cursor = element("div", { class: "staircase-cursor", hidden: "" });
  const sides = Object.entries(SIDE_TOKENS).map(([side, token]) => {
    return { side, token, dot: element("i", { class: `dot-${side}` }) };
  });
  cursor.append(...sides.map(({ dot }) => dot));
  const label = "The number of segments against γ. The table beside it gives the largest steps.";
  host.replaceChildren(
    element("div", { class: "plot-stage", role: "img", "aria-label": label }, graph, cursor),
  );
  let [frame, hasWaited] = [null, false];

  const moveCursor = () => {
    if (!frame) return;
    cursor.style.translate = `${frame.toPixelX(session.sliderScale.positionOf(session.gamma))}px`;
    for (const { side, dot } of sides) {
      const fit = session.sides.includes(side) && session[side].fitAt(session.gamma);
      dot.hidden = !fit || Boolean(fit.atLeast);
      if (fit) dot.style.translate = `0 ${frame.toPixelY(Math.log10(fit.segments)) - frame.top}px`;
    }
  };
  const render = oncePerFrame(() => {
    const { clientWidth: width, clientHeight: height } = host;
    if (!session.signal || !width || !height) return;
    if (!hasWaited) {
      hasWaited = true; // for one frame, in which the signal's own plot is painted
      return render();
    }
    const data = sides
      .filter(({ side }) => session.sides.includes(side))
      .map(({ side, token }) => stairs(session[side].tiling, session.sliderScale, token));
    Plotly.react(graph, data, layoutFor(session, width, height), STATIC_CONFIG);
    frame = measure(graph);
    cursor.hidden = false;
    Object.assign(cursor.style, { top: `${frame.top}px`, height: `${frame.height}px` });
    moveCursor();
  }, lifetime);

  const goToPointer = ({ clientX }) => {
    const position = frame?.toX(clientX - host.getBoundingClientRect().left);
    if (frame) session.goTo(session.sliderScale.roundGammaAt(position));
  };
  host.addEventListener("click", goToPointer, { signal: lifetime });
  session.on("view", render, lifetime);
  session.on("move", moveCursor, lifetime);
  onTheme(render, lifetime);
  onResize(host, render, lifetime);
  lifetime.addEventListener("abort", () => Plotly.purge(graph));
}

function stairs({ gammas, counts, floor }, sliderScale, token) {
  const [x, y] = [[0], [counts[0]]];
  gammas.forEach((gamma, k) => {
    const position = sliderScale.positionOf(gamma);
    if (x.length === 1 || position - x.at(-1) >= FINEST_STEP) x.push(position);
    y[x.length - 1] = counts[k + 1];
  });
  x.push(sliderScale.positionOf(floor));
  y.push(y.at(-1));
  const line = { color: colour(token), width: 2, shape: "hv" };
  return { type: "scatter", mode: "lines", x, y, line };
}

function layoutFor({ signal, reference, sliderScale }, width, height) {
  const top = Math.log10(Math.max(signal.info.n, reference?.info.n ?? 1, 10));
  const stride = Math.ceil((top * 22) / (height - 44));
  const tickvals = Array.from(
    { length: Math.floor(top / stride) + 1 },
    (_, i) => 10 ** (i * stride),
  );
  return {
    ...baseLayout(),
    ...{ width, height },
    margin: { l: 62, r: 14, t: 6, b: 44 }, // where Plotly must widen one, it draws twice
    xaxis: { ...gammaAxis("γ", sliderScale, 48 / width), range: [0, 1], showline: true },
    yaxis: {
      ...baseAxis("segments"),
      ...{
        type: "log",
        range: [-0.06 * top, 1.06 * top],
        tickvals,
        ticktext: tickvals.map(formatCount),
      },
    },
  };
}
