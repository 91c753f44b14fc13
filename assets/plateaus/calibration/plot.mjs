/** The standards of one channel with the drift or the line through them, over their residuals. */

import { inlineField, menu, pairs } from "../../base/controls.mjs";
import { element, hint, onResize, setText } from "../../base/dom.mjs";
import { baseAxis, baseLayout, PLOT_CONFIG } from "../../base/plotly.mjs";
import { colour, onTheme } from "../../base/theme.mjs";
import { plotText } from "../../math/format.mjs";
import { calibration } from "./calibration.mjs";
import { USES } from "./form.mjs";

const MARKERS = {
  standard: ["fit", "circle"],
  check: ["reference", "diamond"],
  "left out": ["danger", "x"],
};

export function standardsPlot(lifetime) {
  let chosen = null;
  const channel = menu(
    [],
    (name) => {
      chosen = name;
      draw();
    },
    { id: "calibration-channel" },
  );
  const [head, about] = [inlineField("Plot", channel), hint()];
  const graph = element("div", { id: "calibration-plot", role: "img" });
  const frame = element("div", { class: "calibration-frame" }, graph);

  const draw = () => {
    const { result, channels = [] } = calibration.answer ?? {};
    head.hidden = graph.hidden = !result;
    setText(
      about,
      result
        ? `${result.method} Click a standard to leave it out.`
        : "The standards will be plotted here.",
    );
    if (!result || !frame.clientWidth || !window.Plotly) return;
    const plottable = channels.filter((name) => name !== result.divisor || channels.length < 2);
    const usual = plottable.find((name) => result.channels[channels.indexOf(name)].curve[0].length);
    channel.show(plottable.includes(chosen) ? chosen : (usual ?? plottable[0]), pairs(plottable));
    graph.ariaLabel = `The standards in ${channel.value}. The table Standards has the same residuals.`;
    const { data, layout } = figure(result, result.channels[channels.indexOf(channel.value)]);
    const isNew = !graph.on;
    Plotly.react(
      graph,
      data,
      { ...layout, width: frame.clientWidth, height: frame.clientHeight },
      PLOT_CONFIG,
    );
    if (isNew) graph.on("plotly_click", ({ points }) => toggle(points[0].customdata));
  };
  calibration.keepUp(draw, lifetime);
  onTheme(draw, lifetime);
  onResize(frame, draw, lifetime);
  lifetime.addEventListener("abort", () => Plotly.purge(graph));
  return [element("div", { class: "calibration-row" }, head, about), frame];
}

function toggle(row) {
  const sample = calibration.answer?.samples[row];
  const use = { standard: "left out", "left out": "standard" }[sample?.use];
  if (use) calibration.label(sample, { use, material: sample.material });
}

/**
 * @param {import("./payloads.mjs").Result} result
 * @param {import("./payloads.mjs").Channel} channel
 */
function figure({ plotted, divisor, xTitle }, channel) {
  const { samples } = calibration.answer;
  const traces = Object.entries(MARKERS).flatMap(([use, [token, symbol]]) => {
    const pick = (values) => values.filter((_, i) => samples[plotted[i]].use === use);
    const common = {
      ...{ type: "scatter", mode: "markers", name: USES[use], x: pick(channel.x) },
      marker: { color: colour(token), symbol, size: 8 },
      customdata: pick(plotted),
      text: pick(plotted).map((row) => plotText(samples[row].name)),
    };
    const error_y = { array: pick(channel.y_se), color: colour(token), thickness: 1, width: 0 };
    const hover = (value) => `%{text}<br>${value}<extra></extra>`;
    return [
      { ...common, y: pick(channel.y), error_y, hovertemplate: hover("%{y:.4g}") },
      {
        ...common,
        y: pick(channel.residual),
        yaxis: "y2",
        showlegend: false,
        hovertemplate: hover("%{y:.2f} %"),
      },
    ];
  });
  const curve = {
    ...{ type: "scatter", mode: "lines", x: channel.curve[0], y: channel.curve[1] },
    ...{ line: { color: colour("fit-faint"), width: 2 }, hoverinfo: "skip", showlegend: false },
  };
  const zero = { zeroline: true, zerolinecolor: colour("line-strong") };
  const layout = {
    ...{ ...baseLayout(), hovermode: "closest", showlegend: true },
    legend: { orientation: "h", x: 1, xanchor: "right", y: 1, yanchor: "bottom" },
    xaxis: {
      ...baseAxis(plotText(divisor ? xTitle : `${xTitle} (${channel.unit})`)),
      anchor: "y2",
      showgrid: false,
    },
    yaxis: { ...baseAxis(divisor ? "Sensitivity" : "Response"), domain: [0.38, 1] },
    yaxis2: { ...baseAxis("Off, %"), ...zero, domain: [0, 0.3], nticks: 3 },
  };
  return { data: [curve, ...traces], layout };
}
