/** The two plots that can take the table's place: the residuals, and a plateau's mean spectrum. */

import { baseAxis, baseLayout } from "../base/plotly.mjs";
import { colour } from "../base/theme.mjs";
import { plotText } from "../math/format.mjs";
import { segmentAt } from "../math/tiling.mjs";
import { axisValues } from "../parts/plot-figure.mjs";
import { session } from "../state/tab.mjs";
import { tallestApart } from "./rows.mjs";

const PEAK_LABELS = 6;

/** The points on screen less the fit, on the scale that was fitted and over the same x. */
export function residualFigure() {
  const view = session.signal;
  const { x, ys, count } = view.points;
  const fit = view.fitAt(session.gamma);
  const segments = Array.from(x, (at) => segmentAt(fit, at));
  const residuals = ys.map((y, lane) => {
    const unit = view.info.lanes[lane]?.noise ?? 1;
    return y.map((value, i) => (value - fit.means[lane][segments[i]]) / unit);
  });
  const marker = { color: colour("data"), size: count > 1000 ? 3 : 5 };
  const xaxis = {
    ...baseAxis(plotText(view.info.xTitle)),
    type: view.info.xIsDate ? "date" : "linear",
    range: axisValues(view, [...(session.viewport ?? view.extent)]),
    ...{ fixedrange: true, showgrid: false },
  };
  const zero = { zeroline: true, zerolinecolor: colour("fit"), zerolinewidth: 2 };
  return {
    data: residuals.map((y) => ({
      type: "scatter",
      mode: "markers",
      x: axisValues(view, x),
      y,
      marker,
    })),
    layout: {
      ...{ ...baseLayout(), hovermode: false, xaxis },
      yaxis: { ...baseAxis("Residual"), ...zero, fixedrange: true },
    },
  };
}

export function spectrumFigure({ x, y }) {
  const sticks = {
    x: x.flatMap((mz) => [mz, mz, null]),
    y: y.flatMap((height) => [0, height, null]),
    ...{ type: "scatter", mode: "lines", line: { color: colour("truth"), width: 1 } },
    hovertemplate: "m/z %{x:.4f}<br>%{y:.4g}<extra></extra>",
  };
  const axes = {
    xaxis: { ...baseAxis("m/z"), showgrid: false },
    yaxis: { ...baseAxis("Mean intensity"), rangemode: "tozero" },
  };
  const annotations = tallestApart(x, y, PEAK_LABELS).map((i) => ({
    ...{ x: x[i], y: y[i], text: x[i].toFixed(4), yanchor: "bottom", showarrow: false },
  }));
  const layout = { ...baseLayout(), ...axes, annotations, uirevision: "spectrum" };
  return { data: [sticks], layout };
}
