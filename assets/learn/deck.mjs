/** Moves through the slides of the Learn page, and keeps the address in step with them. */

import { copyLink } from "../base/clipboard.mjs";
import { button, textButton } from "../base/controls.mjs";
import { render, widget } from "../base/dash.mjs";
import { notify } from "../base/notices.mjs";
import { attachPresenting } from "./presenting.mjs";
import { Stage } from "./stage.mjs";

const SCROLLED_SHARE = 0.85; // of the screen, at each press
const QUIET_MILLISECONDS = 150;

class Deck {
  #current = null;

  constructor(root, lifetime) {
    this.root = root;
    this.path = location.pathname;
    this.slides = Object.entries(JSON.parse(root.dataset.controls)).map(([key, controls]) => ({
      key,
      controls,
      claim: root.querySelector(`[data-slide="${key}"] h2`).textContent,
      values: Object.fromEntries(controls.map((control) => [control.key, control.default])),
    }));
    // Browsers drop changes of address that come as fast as a drag makes them.
    let timer;
    const restSoon = () => {
      clearTimeout(timer);
      timer = setTimeout(() => lifetime.aborted || this.#rest(), QUIET_MILLISECONDS);
    };
    const turn = (label, hint, key, by) =>
      button(label, () => this.#turn(by), {
        ...{ title: `${hint} (${key})`, "aria-label": hint, "data-turn": by },
      });
    const modes = attachPresenting(root, (by) => this.#advance(by), lifetime);
    const turns = [turn("‹", "Previous", "←", -1), turn("Next ›", "Next", "→", 1)];
    root.querySelector(".learn-turns").replaceChildren(...turns, ...modes);
    const copy = textButton("Copy link", () => copyLink(this.#link(), "this lesson"));
    root.querySelector(".learn-actions").append(copy);
    this.stage = new Stage(root, restSoon, lifetime);
    const options = { signal: lifetime };
    // A click may be about to leave the page, or be on the header's link, which has no settings.
    addEventListener("click", () => this.#remember(), options);
    addEventListener("click", (event) => this.#click(event), options);
    addEventListener("popstate", () => this.#isOpen() && this.#followAddress(), options);
    // Not `:has()` in the style sheet, with which each stroke of a figure restyles the whole deck.
    const markStatement = () =>
      root.classList.toggle("with-statement", !!root.querySelector(".learn-statements [open]"));
    root.addEventListener("toggle", markStatement, { capture: true });
    this.#followAddress();
  }

  /** The address changes a moment before another page takes this one's place. */
  #isOpen() {
    return location.pathname === this.path;
  }

  /** The next slide is made ready meanwhile, so that a turn need not wait. */
  #rest() {
    this.#remember();
    const next = this.#neighbour(1);
    if (!next) return;
    this.#typeset(next);
    this.stage.prepare(next);
  }

  #neighbour(by) {
    return this.slides[this.slides.indexOf(this.#current) + by];
  }

  #typeset(slide) {
    if (slide.isTypeset) return;
    slide.isTypeset = true;
    const { id, dataset } = this.root.querySelector(`[data-slide="${slide.key}"] .learn-words`);
    render(id, JSON.parse(dataset.words));
  }

  #remember() {
    if (this.#isOpen()) history.replaceState(history.state, "", this.#link());
  }

  #link() {
    return `?${new URLSearchParams({ lesson: this.#current.key, ...this.#current.values })}`;
  }

  #followAddress() {
    const query = new URLSearchParams(location.search);
    const named = this.slides.find(({ key }) => key === query.get("lesson"));
    if (!named && query.has("lesson")) notify("That link names no lesson. Here is the first.");
    const slide = named ?? this.slides[0];
    const given = slide.controls.map(({ key, default: usual }) => [key, query.get(key) ?? usual]);
    slide.values = Object.fromEntries(given);
    this.#show(slide);
  }

  #go(slide) {
    if (!slide || slide === this.#current) return;
    const hadFocus = document.activeElement.closest(".learn-slide, .learn-stage, .learn-contents");
    this.#remember();
    this.#show(slide);
    history.pushState(null, "", this.#link());
    scrollTo(0, 0);
    // What had the focus is gone or left behind, so give the keyboard a place to carry on from.
    if (hadFocus) this.root.querySelector('[data-turn="1"]').focus({ preventScroll: true });
  }

  #turn(by) {
    this.#go(this.#neighbour(by));
  }

  #show(slide) {
    this.#current = slide;
    this.#typeset(slide);
    this.#closeFolds();
    const all = (selector) => this.root.querySelectorAll(selector);
    for (const section of all("[data-slide]")) {
      section.classList.toggle("current", section.dataset.slide === slide.key);
    }
    for (const link of all("[data-goto]")) {
      link.ariaCurrent = link.dataset.goto === slide.key ? "step" : null;
    }
    for (const turn of all("[data-turn]")) {
      turn.ariaDisabled = String(!this.#neighbour(Number(turn.dataset.turn)));
    }
    const place = `${this.slides.indexOf(slide) + 1} / ${this.slides.length}`;
    this.root.querySelector(".learn-place").textContent = place;
    this.stage.show(slide);
  }

  #click(event) {
    const fold = event.target.closest("summary")?.parentElement;
    if (fold) this.#closeFolds(fold);
    else this.root.querySelector(".learn-contents").open = false;
    const key = event.target.closest("[data-goto]")?.dataset.goto;
    if (key && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
      event.preventDefault();
      this.#go(this.slides.find((slide) => slide.key === key));
    }
  }

  /**
   * Where the slide is taller than the screen, a key first scrolls to its end. The browser's own
   * scrolling is animated, and could run on into the next slide.
   */
  #advance(by) {
    const { top, bottom } = this.root.getBoundingClientRect();
    if ((by > 0 ? bottom - innerHeight : -top) > 1) scrollBy(0, by * innerHeight * SCROLLED_SHARE);
    else this.#turn(by);
  }

  /** An open fold takes the place of the figure or the text, so only one is open at a time. */
  #closeFolds(except = null) {
    for (const fold of this.root.querySelectorAll("details[open]")) fold.open = fold === except;
  }
}

widget("learn", (root, lifetime) => new Deck(root, lifetime));
