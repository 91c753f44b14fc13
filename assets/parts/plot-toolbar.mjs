/** The row over a signal plot: its legend, and buttons to zoom, pan and export. */

import { iconButton, textButton } from "../base/controls.mjs";
import { element } from "../base/dom.mjs";
import { legendOf } from "./plot-figure.mjs";

const ZOOM_FACTOR = 2.5;
const PAN_KEYS = { ArrowLeft: -0.25, ArrowRight: 0.25 };

/** Returns a function that brings the row up to date with the plot's scene. */
export function attachToolbar(plot) {
  const legend = element("div", { class: "plot-legend" });
  const pan = iconButton("pan", "Pan: drag the plot, or press ← and →", () => {
    plot.dragMode = plot.dragMode === "pan" ? "zoom" : "pan";
    plot.render();
  });
  const reset = iconButton("reset", "Show the whole signal (double-click)", () => plot.zoom(null));
  const save = (format) =>
    textButton(format.toUpperCase(), () => plot.download(format), {
      title: `Save this plot as ${format.toUpperCase()}`,
    });
  const onkeydown = (event) => {
    if (!(event.key in PAN_KEYS)) return;
    event.preventDefault();
    reframe(plot, 1, PAN_KEYS[event.key]);
  };
  const tools = element(
    "div",
    { class: "plot-tools", onkeydown },
    iconButton("zoom-in", "Zoom in, or drag across the plot", () =>
      reframe(plot, 1 / ZOOM_FACTOR, 0),
    ),
    iconButton("zoom-out", "Zoom out", () => reframe(plot, ZOOM_FACTOR, 0)),
    ...[pan, reset, save("png"), save("svg")],
  );
  plot.host.prepend(element("div", { class: "plot-bar" }, legend, tools));

  return () => {
    legend.replaceChildren(...legendOf(plot.scene).map(legendEntry));
    pan.ariaPressed = String(plot.dragMode === "pan");
    reset.classList.toggle("lit", Boolean(plot.session.viewport));
  };
}

function legendEntry({ label, about, token, symbol }) {
  const key = element("i", { class: `key key-${symbol}`, style: `color: var(--${token})` });
  return element("span", { title: about || label }, key, label);
}

/** Scale the range on screen by `factor` and shift it by a share of itself, within the signal. */
function reframe(plot, factor, shift) {
  if (!plot.scene) return;
  const [first, last] = plot.scene.view.extent;
  const [low, high] = plot.session.viewport ?? [first, last];
  const width = (high - low) * factor;
  if (width >= last - first) return plot.zoom(null);
  if (width < Math.abs(high) * 1e-12) return;
  const wanted = (low + high - width) / 2 + shift * width;
  const start = Math.min(Math.max(wanted, first), last - width);
  plot.zoom([start, start + width]);
}
