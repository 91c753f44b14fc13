/** The live half of a slide: its controls, and the figure and numbers that they decide. */

import { request } from "../base/api.mjs";
import { textButton } from "../base/controls.mjs";
import { element, oncePerFrame, onResize } from "../base/dom.mjs";
import { clearErrors, notify } from "../base/notices.mjs";
import { onTheme } from "../base/theme.mjs";
import { buildControl } from "./controls.mjs";
import { Figure } from "./figure.mjs";
import { attachJumps } from "./jumps-by-hand.mjs";

const KEPT_SCENES = 200;
const NOTICEABLE_MILLISECONDS = 350;
const scenes = new Map();

/** @returns {Promise<import("./payloads.mjs").Scene>} */
function sceneOf(key, values) {
  const id = JSON.stringify([key, values]);
  if (!scenes.has(id)) {
    scenes.set(id, request(`api/learn/${key}`, values));
    scenes.get(id).catch(() => scenes.delete(id));
    if (scenes.size > KEPT_SCENES) scenes.delete(scenes.keys().next().value);
  }
  return scenes.get(id);
}

export class Stage {
  #slide = null;
  #widgets = new Map();
  #running = false;
  #table = [];

  /** `onSettle` is called when the figure has caught up with the controls. */
  constructor(root, onSettle, lifetime) {
    Object.assign(this, { root, onSettle, lifetime });
    this.figure = new Figure(this.#part("figure"));
    const redraw = oncePerFrame(() => this.figure.draw(), lifetime);
    onResize(this.figure.host, redraw, lifetime);
    onTheme(redraw, lifetime);
    lifetime.addEventListener("abort", () => this.figure.clear());
    const place = (places) => this.#set("jumps", places.sort((a, b) => a - b).join(" "));
    attachJumps(this.figure, () => this.#jumps(), place, lifetime);
    this.#part("actions").append(
      textButton("Save SVG", () => this.figure.save(`jplse-${this.#slide.key}`, this.#table)),
    );
  }

  /** @param {{key: string, claim: string, controls: object[], values: object}} slide */
  show(slide) {
    clearErrors();
    this.#slide = slide;
    this.#widgets = new Map(
      slide.controls.map((control) => {
        const widget = buildControl(control, (value) => this.#set(control.key, value));
        widget.show(slide.values[control.key]);
        return [control.key, widget];
      }),
    );
    this.#part("controls").replaceChildren(...this.#widgets.values());
    this.figure.host.classList.toggle("takes-jumps", "jumps" in slide.values);
    this.#clear();
    this.#catchUp();
  }

  /** Fetch a slide's scene ahead of its turn. A failure is told only if that turn comes. */
  prepare({ key, values }) {
    sceneOf(key, values).catch(() => {});
  }

  #part(name) {
    return this.root.querySelector(`.learn-${name}`);
  }

  #jumps() {
    const control = this.#slide.controls.find(({ kind }) => kind === "gaps");
    if (!control) return null;
    const places = this.#slide.values.jumps.split(" ").map(Number).filter(Boolean);
    return { places, gaps: control.options.length };
  }

  #set(key, value) {
    if (this.#slide.values[key] === value) return;
    clearErrors();
    this.#slide.values = { ...this.#slide.values, [key]: value };
    this.#widgets.get(key).show(value);
    this.#catchUp();
  }

  /** One request at a time, always for the latest settings, so a drag never builds a queue. */
  async #catchUp() {
    if (this.#running) return;
    this.#running = true;
    this.#part("stage").ariaBusy = "true";
    let slide, asked;
    do {
      slide = this.#slide;
      asked = slide.values;
      try {
        const scene = await this.#fetch(slide.key, asked);
        if (slide === this.#slide) await this.#present(scene);
        if (slide === this.#slide && asked === slide.values) asked = this.#adopt(scene);
      } catch (error) {
        if (this.lifetime.aborted) return;
        // Numbers for other settings must not stay on show beside these controls.
        this.#clear();
        notify(error.message);
      }
    } while (slide !== this.#slide || asked !== slide.values);
    this.#running = false;
    if (!this.lifetime.aborted) this.onSettle();
    this.#part("stage").ariaBusy = "false";
  }

  async #fetch(key, values) {
    const { classList } = this.#part("stage");
    const timer = setTimeout(() => classList.add("slow"), NOTICEABLE_MILLISECONDS);
    try {
      const scene = await sceneOf(key, values);
      this.lifetime.throwIfAborted();
      return scene;
    } finally {
      clearTimeout(timer);
      classList.remove("slow");
    }
  }

  /** Take over the server's reading of the settings, in which it has replaced bad ones. */
  #adopt({ values, problems }) {
    this.#slide.values = values;
    for (const [key, widget] of this.#widgets) widget.show(values[key]);
    if (problems.length) notify(problems.join(" "));
    return values;
  }

  #clear() {
    for (const name of ["readouts", "table", "caption"]) this.#part(name).replaceChildren();
    this.figure.clear();
    this.#part("actions").inert = true;
  }

  /** @param {import("./payloads.mjs").Scene} scene */
  async #present({ rows, readouts, table, caption, explore }) {
    this.#table = table;
    this.#part("readouts").replaceChildren(...readouts.map(readout));
    this.#part("table").replaceChildren(...(table.length ? [tableOf(table)] : []));
    this.#part("caption").textContent = caption;
    this.#part("explore").href = explore;
    this.#part("actions").inert = false;
    this.figure.host.ariaLabel = `${this.#slide.claim}. ${caption}`;
    await this.figure.draw(rows);
  }
}

function readout({ label, value, tone }) {
  const node = element("div", {}, element("dt", {}, label), element("dd", {}, value));
  node.style.setProperty("--tone", `var(--${tone === "text" ? "line-strong" : tone})`);
  return node;
}

function tableOf([head, ...body]) {
  const heading = (text, scope) => element("th", { scope }, text);
  const row = ([name, ...cells]) =>
    element("tr", {}, heading(name, "row"), ...cells.map((cell) => element("td", {}, cell)));
  return element(
    "table",
    {},
    element("thead", {}, element("tr", {}, ...head.map((text) => heading(text, "col")))),
    element("tbody", {}, ...body.map(row)),
  );
}
