/** The card under the slider: tabs, the menus that shape the table, and the panel that shows it. */

import { button, inlineField, menu, pairs, plainButton } from "../base/controls.mjs";
import { element, onResize, refill } from "../base/dom.mjs";
import { notify } from "../base/notices.mjs";
import { PLOT_CONFIG } from "../base/plotly.mjs";
import { recall, remember } from "../base/storage.mjs";
import { onTheme } from "../base/theme.mjs";
import { session } from "../state/tab.mjs";
import { analysis } from "./analysis.mjs";
import { views } from "./batch/views.mjs";
import { calibration } from "./calibration/calibration.mjs";
import { exportControls } from "./downloads.mjs";
import { Grid } from "./grid.mjs";
import { namesButton } from "./name-list.mjs";
import { ALL_CHANNELS, TABS } from "./tabs.mjs";

const NARROW_PIXELS = 600;

const isOffered = (tab) => !TABS[tab].suits || Boolean(TABS[tab].suits(analysis.about ?? {}));

/** It appears for a file with samples enough for a standard and an unknown. */
function calibrateButton(lifetime) {
  const open = () => {
    const { kind, name } = session.recipe.source;
    if (kind === "dataset" && !calibration.plan.known.length) {
      calibration.loadKnown({ dataset: name }).catch((error) => notify(error.message));
    }
    views.show("calibration");
  };
  const opener = button("Calibrate…", open, { id: "plateau-calibrate" });
  const isUseful = () =>
    analysis.samples.length > 1 &&
    !analysis.about.asPeaks &&
    session.recipe.source.kind !== "example";
  analysis.keepUp(["table"], () => (opener.hidden = !isUseful()), lifetime);
  return opener;
}

export class Results {
  #tab = recall("plateaus-tab") ?? "plateaus";
  #channel = null; // null follows the fitted channel
  #loading = null;

  constructor(part, lifetime) {
    this.part = part;
    this.grid = new Grid(part("plateau-table"), "plateau-grid", lifetime);
    this.tabs = this.#tabs();
    const showChannel = (channel) => {
      this.#channel = channel;
      this.#render();
    };
    const divideBy = (ratio_to) => {
      if (ratio_to && !analysis.settings.ratio_to) this.#open("samples");
      analysis.change({ ratio_to });
    };
    this.channels = menu([], showChannel, { id: "plateau-channel" });
    this.divisors = menu([], divideBy, { id: "plateau-divisor" });
    const menus = [inlineField("Show", this.channels), inlineField("Divide by", this.divisors)];
    const names = namesButton(part("plateau-toolbar").parentElement, lifetime);
    const actions = [
      ...menus,
      names,
      calibrateButton(lifetime),
      exportControls("plateau-exports", lifetime),
    ];
    part("plateau-toolbar").replaceChildren(
      this.tabs,
      element("div", { class: "results-actions" }, ...actions),
    );

    const renderOn =
      (...tabs) =>
      () =>
        tabs.includes(this.#tab) && this.#render();
    analysis.on("select", renderOn("spectrum"), lifetime);
    session.on("zoom", renderOn("residuals"), lifetime);
    onTheme(renderOn("residuals", "spectrum"), lifetime);
    onResize(part("plateau-panel"), renderOn("residuals", "spectrum"), lifetime);
    analysis.keepUp(["table"], () => this.#render(), lifetime);
    const figure = part("plateau-figure");
    lifetime.addEventListener("abort", () => {
      this.#loading?.abort();
      Plotly.purge(figure);
    });
  }

  #tabs() {
    const tab = ([key, { label }]) => {
      const named = { id: `plateau-tab-${key}`, "data-tab": key, "aria-controls": "plateau-panel" };
      return plainButton({ role: "tab", ...named, onclick: () => this.#open(key) }, label);
    };
    const onkeydown = ({ key, target }) => {
      const by = { ArrowLeft: -1, ArrowRight: 1 }[key];
      if (!by) return;
      const shown = [...this.tabs.children].filter(({ hidden }) => !hidden);
      const next = shown.at((shown.indexOf(target) + by) % shown.length);
      next.click();
      next.focus();
    };
    const list = { class: "tabs", role: "tablist", "aria-label": "Results", onkeydown };
    return element("div", list, ...Object.entries(TABS).map(tab));
  }

  #open(tab) {
    remember("plateaus-tab", (this.#tab = tab));
    this.#render();
  }

  async #render() {
    this.#loading?.abort();
    const { signal } = (this.#loading = new AbortController());
    if (analysis.answer && !isOffered(this.#tab)) this.#tab = Object.keys(TABS).find(isOffered);
    this.#showControls();
    const panel = this.part("plateau-panel");
    const options = {
      channel: this.channels.value,
      isNarrow: panel.clientWidth < NARROW_PIXELS,
      signal,
    };
    panel.ariaBusy = "true";
    let content = { notice: analysis.answer?.refusal ?? "Measuring the plateaus…" };
    try {
      if (analysis.plateaus.length) content = await TABS[this.#tab].make(options);
    } catch (error) {
      content = { notice: error.message };
    }
    if (signal.aborted) return;
    this.#show(content);
    panel.ariaBusy = "false";
  }

  #showControls() {
    for (const tab of this.tabs.children) {
      const isOpen = tab.dataset.tab === this.#tab;
      Object.assign(tab, { ariaSelected: String(isOpen), tabIndex: isOpen ? 0 : -1 });
      tab.hidden = !isOffered(tab.dataset.tab);
    }
    this.part("plateau-panel").setAttribute("aria-labelledby", `plateau-tab-${this.#tab}`);
    const { channels: all = [], bookkeeping = [], signal } = analysis.about ?? {};
    const measured = (name) => name === signal || !bookkeeping.includes(name);
    const listed = (analysis.answer?.channels ?? all).filter(measured);
    const channel = [ALL_CHANNELS, ...listed].includes(this.#channel) ? this.#channel : signal;
    this.channels.show(channel, [[ALL_CHANNELS, "all channels"], ...pairs(listed)]);
    const divisor = analysis.history ? analysis.settings.ratio_to : "";
    const divisors = all.filter((name) => name === divisor || !bookkeeping.includes(name));
    this.divisors.show(divisor, [["", "nothing"], ...pairs(divisors)]);
    this.channels.parentElement.hidden = all.length < 2 || this.#tab !== "plateaus";
    this.divisors.parentElement.hidden = all.length < 2;
  }

  #show({ columns, rows, figure, notice, foot = [] }) {
    const [table, host, text] = ["table", "figure", "notice"].map((id) =>
      this.part(`plateau-${id}`),
    );
    [table.hidden, host.hidden, text.hidden] = [!columns, !figure, !notice];
    text.textContent = notice ?? "";
    const parts = foot.map((one) => (typeof one === "string" ? element("span", {}, one) : one));
    refill(this.part("plateau-foot"), parts);
    if (columns)
      this.grid.show(JSON.stringify([analysis.about.key, columns, foot[0]]), columns, rows);
    if (!figure) return;
    const size = { width: host.clientWidth, height: host.clientHeight };
    Plotly.react(host, figure.data, { ...figure.layout, ...size }, PLOT_CONFIG);
  }
}
