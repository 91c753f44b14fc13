import { element, oncePerFrame, onResize } from "../base/dom.mjs";
import { PLOT_CONFIG } from "../base/plotly.mjs";
import { onTheme } from "../base/theme.mjs";
import { drawFits, drawMap } from "./plot-canvas.mjs";
import { exportFigure } from "./plot-export.mjs";
import { buildFigure, sceneOf } from "./plot-figure.mjs";
import { attachHover } from "./plot-hover.mjs";
import { attachToolbar } from "./plot-toolbar.mjs";

/**
 * One side of a session: its points and fit and, if `map` is set, its scale space below them.
 *
 * Plotly draws the axes and the points, which change seldom. The map is a canvas under it and the
 * fit a canvas over it, so a drag repaints one canvas and nothing else.
 */
export class SignalPlot {
  /** Set this to paint more on each frame: `(context, frame) => {}`, in the frame's pixels. */
  onDraw = null;
  decorations = {};
  scene = null;
  dragMode = matchMedia("(pointer: coarse)").matches ? false : "zoom";
  #valueRange = null; // set by the user; otherwise the axis fits what is in view
  #frame = null;
  #hasWaited = false;

  constructor(host, session, lifetime, { side = "signal", map = false, onClick } = {}) {
    Object.assign(this, { host, session, side, hasMap: map, lifetime });
    this.graph = element("div", { class: "plot-graph" });
    this.mapCanvas = element("canvas", { class: "plot-map" });
    this.overlay = element("canvas", { class: "plot-overlay", role: "img", "aria-label": "Plot" });
    this.stage = element("div", { class: "plot-stage" }, this.mapCanvas, this.graph, this.overlay);
    this.render = oncePerFrame(() => this.#render(), lifetime);
    host.replaceChildren(this.stage);
    this.updateToolbar = attachToolbar(this);
    attachHover(this, onClick);

    const showNewRecipe = () => {
      if (this.scene?.recipe !== session.recipe || !session.viewport) this.#valueRange = null;
      this.render();
    };
    session.on("view", showNewRecipe, lifetime);
    session.on("zoom", this.render, lifetime);
    session.on("move", () => this.draw(), lifetime);
    onTheme(this.render, lifetime);
    onResize(this.stage, this.render, lifetime);
    lifetime.addEventListener("abort", () => Plotly.purge(this.graph));
  }

  /** Add Plotly `shapes`, `annotations`, `traces` and `axes`, in place of those added before. */
  decorate(decorations) {
    this.decorations = decorations;
    this.render();
  }

  /** Where the fit is drawn, and its scales, in pixels from the host's corner. Null until drawn. */
  frame() {
    return this.#frame;
  }

  /** Show `range` of x on both sides, or everything for null. */
  zoom(range) {
    if (!range) this.#valueRange = null;
    this.session.zoom(range);
  }

  download(format) {
    return this.scene && exportFigure(this, format);
  }

  /** Repaint the moving parts. */
  draw() {
    // Between new data and its figure the axes are stale, and a line on them would be wrong.
    if (this.#frame && this.scene.view === this.session[this.side]) drawFits(this, this.#frame);
  }

  #render() {
    const { clientWidth: width, clientHeight: height } = this.stage;
    const scene = sceneOf(this.session, this.side, this.#valueRange);
    this.host.classList.toggle("empty", !scene);
    if (!scene || !width || !height) return;
    if (this.side === "reference" && !this.#hasWaited) {
      this.#hasWaited = true; // for one frame, in which the signal's own plot is painted
      return this.render();
    }
    const isNew = !this.graph.on;
    this.scene = scene;
    this.host
      .closest("[data-widget]")
      ?.style.setProperty("--lanes", this.session.signal.info.lanes.length);
    const { data, layout } = buildFigure(this, width, height);
    Plotly.react(this.graph, data, layout, PLOT_CONFIG);
    if (isNew) {
      this.graph.on("plotly_afterplot", () => this.#align());
      this.graph.on("plotly_relayouting", () => this.#align());
      this.graph.on("plotly_relayout", (change) => this.#onRelayout(change));
    }
    this.updateToolbar();
    this.#align();
  }

  /** Make the canvases agree with Plotly's axes as they are now. */
  #align() {
    this.#frame = measure(this.graph, this.scene.view.info.xIsDate);
    if (this.hasMap) drawMap(this, this.#frame);
    this.draw();
  }

  #onRelayout(change) {
    const touches = (name) => Object.keys(change).some((key) => key.startsWith(name));
    if (touches("xaxis.autorange")) return this.zoom(null);
    const { xRange, yRange } = measure(this.graph, this.scene.view.info.xIsDate);
    // A pan is never quite level, and that must not stop the y axis from following the data.
    const choosesY = this.dragMode !== "pan" || this.#valueRange;
    if (touches("yaxis.range") && choosesY) this.#valueRange = yRange;
    if (touches("xaxis.range") || touches("yaxis.range")) this.zoom(xRange);
  }
}

/** The only use of Plotly's private layout: where its axes lie. A browser test checks the result. */
export function measure(graph, xIsDate = false) {
  const { xaxis, yaxis, yaxis2, width: fullWidth, height: fullHeight } = graph._fullLayout;
  const xRange = xaxis.range.map((end) => xaxis.r2l(end) / (xIsDate ? 1000 : 1));
  const [[x0, x1], [y0, y1]] = [xRange, yaxis.range];
  const stage = graph.parentElement;
  const origin = { x: stage.offsetLeft, y: stage.offsetTop, width: fullWidth, height: fullHeight };
  const [left, top] = [origin.x + xaxis._offset, origin.y + yaxis._offset];
  const [width, height] = [xaxis._length, yaxis._length];
  return {
    ...{ origin, left, top, width, height, xRange, yRange: [y0, y1] },
    map: yaxis2 && { top: origin.y + yaxis2._offset, height: yaxis2._length },
    toPixelX: (x) => left + ((x - x0) / (x1 - x0)) * width,
    toPixelY: (y) => top + ((y1 - y) / (y1 - y0)) * height,
    toX: (pixel) => x0 + ((pixel - left) / width) * (x1 - x0),
    toY: (pixel) => y1 - ((pixel - top) / height) * (y1 - y0),
  };
}
