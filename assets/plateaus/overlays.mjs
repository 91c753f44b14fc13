/** Other channels, or their ratios to the divisor, drawn over the trace on an axis of their own. */

import { request } from "../base/api.mjs";
import { menu, textButton } from "../base/controls.mjs";
import { element } from "../base/dom.mjs";
import { notify } from "../base/notices.mjs";
import { baseAxis } from "../base/plotly.mjs";
import { colour } from "../base/theme.mjs";
import { shorten } from "../math/format.mjs";
import { axisValues } from "../parts/plot-figure.mjs";
import { session } from "../state/tab.mjs";
import { analysis } from "./analysis.mjs";

const TOKENS = ["reference", "suggestion", "truth"];

// They outlast the file, so that a batch can be reviewed with the same ones.
let chosen = []; // each {channel, divisor}

const titleOf = ({ channel, divisor }) => (divisor ? `${channel} / ${divisor}` : channel);

export class Overlays {
  #lines = [];
  #asking = null;

  /** `redraw` is called when `decorations` has changed. */
  constructor(host, redraw, lifetime) {
    this.redraw = redraw;
    this.keys = element("span", { class: "overlay-keys" });
    const add = (value) => this.#choose([...chosen, JSON.parse(value)].slice(-TOKENS.length));
    this.menu = menu([], add, { id: "plateau-overlay", "aria-label": "Overlay another channel" });
    host.replaceChildren(this.keys, this.menu);
    analysis.keepUp(["table"], () => this.#refresh(), lifetime);
    session.on(
      "zoom",
      () => this.#lines.some((line) => line.isReduced || line.range) && this.#refresh(),
      lifetime,
    );
  }

  /** The traces, and the axis that they share. It is logarithmic if they span decades. */
  decorations(view) {
    if (!this.#lines.length) return { traces: [], axes: {} };
    const values = this.#lines.flatMap(({ y }) => y).filter(Boolean);
    const isLog =
      values.every((value) => value > 0) && Math.max(...values) > 100 * Math.min(...values);
    const traces = this.#lines.map(({ x, y, token }) => ({
      ...{ type: "scatter", mode: "lines", yaxis: "y3", x: axisValues(view, x), y },
      line: { color: colour(token), width: 1.25 },
    }));
    const place = {
      overlaying: "y",
      side: "right",
      showgrid: false,
      fixedrange: true,
      exponentformat: "SI",
    };
    return {
      traces,
      axes: {
        yaxis3: {
          ...baseAxis(),
          ...place,
          ...(isLog
            ? { type: "log", tickmode: "linear", dtick: 1 }
            : { type: "linear", tickmode: "auto", nticks: 5 }),
        },
      },
    };
  }

  #choose(list) {
    chosen = list;
    this.#refresh();
  }

  async #refresh() {
    this.#asking?.abort();
    const { signal } = (this.#asking = new AbortController());
    const offered = offers();
    const shown = chosen.filter((one) => offered.some((other) => titleOf(other) === titleOf(one)));
    const options = offered.filter(
      (one) => !shown.some((other) => titleOf(other) === titleOf(one)),
    );
    this.menu.show("", [
      ["", "Overlay…"],
      ...options.map((one) => [JSON.stringify(one), titleOf(one)]),
    ]);
    this.menu.hidden = !offered.length;
    const range = session.viewport;
    const lines = [];
    try {
      for (const [i, one] of analysis.question ? shown.entries() : []) {
        /** @type {import("./payloads.mjs").Overlay} */
        const line = await request(
          "api/plateaus/overlay",
          { ...analysis.question, ...one, range },
          { signal },
        );
        lines.push({ ...line, one, range, token: TOKENS[i] });
      }
    } catch (error) {
      if (signal.aborted) return;
      notify(error.message);
    }
    if (!lines.length && !this.#lines.length) return;
    this.#lines = lines;
    this.keys.replaceChildren(...lines.map((line) => this.#key(line)));
    this.redraw();
  }

  #key({ one, token, isReduced }) {
    const remove = () => {
      this.#choose(chosen.filter((other) => other !== one));
      this.menu.focus();
    };
    const label = `${shorten(titleOf(one), 28)}${isReduced ? " (min and max)" : ""} ×`;
    return textButton(label, remove, {
      title: "Remove this overlay",
      style: `--key: var(--${token})`,
    });
  }
}

function offers() {
  if (!analysis.history) return [];
  const { channels, bookkeeping, total, signal } = analysis.about;
  const measured = channels.filter((name) => name !== total && !bookkeeping.includes(name));
  const divisor = analysis.settings.ratio_to || signal;
  const over = (divisor, left) =>
    measured.filter((name) => name !== left).map((channel) => ({ channel, divisor }));
  return [...over("", signal), ...over(divisor, divisor)];
}
