/** The card under the slider: tabs, the menus that shape the table, and the panel that shows it. */

import { element, onResize } from "../shell/dom.mjs";
import { recall, remember } from "../shell/memory.mjs";
import { session } from "../shell/state.mjs";
import { onTheme, PLOT_CONFIG } from "../shell/theme.mjs";
import { bench } from "./bench.mjs";
import { fillMenu, inline, keepUp, menu, refill } from "./controls.mjs";
import { exportControls } from "./downloads.mjs";
import { Grid } from "./grid.mjs";
import { namesButton } from "./names.mjs";
import { ALL_CHANNELS, VIEWS } from "./views.mjs";

const NARROW_PIXELS = 600;

export class Results {
  #tab = recall("plateaus-tab") ?? "plateaus";
  #channel = null; // null follows the fitted channel
  #loading = null;

  constructor(part, lifetime) {
    this.part = part;
    this.grid = new Grid(part("plateau-table"), "plateau-grid", lifetime);
    this.tabs = this.#tabs();
    this.channels = menu("plateau-channel", (channel) => {
      this.#channel = channel;
      this.#render();
    });
    this.divisors = menu("plateau-divisor", (ratio_to) => {
      if (ratio_to && !bench.settings.ratio_to) this.#open("samples");
      bench.change({ ratio_to });
    });
    const menus = [inline("Show", this.channels), inline("Divide by", this.divisors)];
    const actions = [...menus, namesButton(part, lifetime), exportControls(lifetime)];
    part("plateau-toolbar").replaceChildren(
      this.tabs,
      element("div", { class: "results-actions" }, ...actions),
    );

    const renderOn =
      (...tabs) =>
      () =>
        tabs.includes(this.#tab) && this.#render();
    bench.on("select", renderOn("spectrum"), lifetime);
    session.on("zoom", renderOn("residuals"), lifetime);
    onTheme(renderOn("residuals", "spectrum"), lifetime);
    onResize(part("plateau-panel"), renderOn("residuals", "spectrum"), lifetime);
    keepUp(bench, ["table"], () => this.#render(), lifetime);
    const figure = part("plateau-figure");
    lifetime.addEventListener("abort", () => {
      this.#loading?.abort();
      Plotly.purge(figure);
    });
  }

  #tabs() {
    const tab = ([key, { label }]) => {
      const named = { id: `plateau-tab-${key}`, "data-tab": key, "aria-controls": "plateau-panel" };
      return element(
        "button",
        { type: "button", role: "tab", ...named, onclick: () => this.#open(key) },
        label,
      );
    };
    const onkeydown = ({ key, target }) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
      if (!step) return;
      const shown = [...this.tabs.children].filter(({ hidden }) => !hidden);
      const next = shown.at((shown.indexOf(target) + step) % shown.length);
      next.click();
      next.focus();
    };
    const list = { class: "tabs", role: "tablist", "aria-label": "Results", onkeydown };
    return element("div", list, ...Object.entries(VIEWS).map(tab));
  }

  #open(tab) {
    remember("plateaus-tab", (this.#tab = tab));
    this.#render();
  }

  async #render() {
    this.#loading?.abort();
    const { signal } = (this.#loading = new AbortController());
    if (bench.answer && this.#tab === "spectrum" && !bench.about?.hasSpectra)
      this.#tab = "plateaus";
    this.#showControls();
    const panel = this.part("plateau-panel");
    const options = {
      channel: this.channels.value,
      isNarrow: panel.clientWidth < NARROW_PIXELS,
      signal,
    };
    panel.ariaBusy = "true";
    let view = { notice: bench.answer?.refusal ?? "Measuring the plateaus…" };
    try {
      if (bench.plateaus.length) view = await VIEWS[this.#tab].make(options);
    } catch (error) {
      view = { notice: error.message };
    }
    if (signal.aborted) return;
    this.#show(view);
    panel.ariaBusy = "false";
  }

  #showControls() {
    for (const tab of this.tabs.children) {
      const isOpen = tab.dataset.tab === this.#tab;
      Object.assign(tab, { ariaSelected: String(isOpen), tabIndex: isOpen ? 0 : -1 });
      tab.hidden = tab.dataset.tab === "spectrum" && !bench.about?.hasSpectra;
    }
    this.part("plateau-panel").setAttribute("aria-labelledby", `plateau-tab-${this.#tab}`);
    const { channels: all = [], bookkeeping = [], signal } = bench.about ?? {};
    const listed = bench.answer?.channels ?? all;
    const pairs = (names) => names.map((name) => [name, name]);
    const channel = [ALL_CHANNELS, ...listed].includes(this.#channel) ? this.#channel : signal;
    fillMenu(this.channels, [[ALL_CHANNELS, "all channels"], ...pairs(listed)], channel);
    const divisor = bench.history ? bench.settings.ratio_to : "";
    const divisors = all.filter((name) => name === divisor || !bookkeeping.includes(name));
    fillMenu(this.divisors, [["", "nothing"], ...pairs(divisors)], divisor);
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
    if (columns) this.grid.show(JSON.stringify([bench.about.key, columns, foot[0]]), columns, rows);
    if (!figure) return;
    const size = { width: host.clientWidth, height: host.clientHeight };
    Plotly.react(host, figure.data, { ...figure.layout, ...size }, PLOT_CONFIG);
  }
}
