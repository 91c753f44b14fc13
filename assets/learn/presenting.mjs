/** Full screen: the figure takes the room, and more keys turn the slides. */

import { button, iconButton } from "../base/controls.mjs";

// A presenter's remote control sends the page keys, so those always turn.
const TURNS = { PageUp: -1, PageDown: 1 };
const PRESENTING_TURNS = { ...TURNS, ArrowLeft: -1, ArrowRight: 1, " ": 1 };

/** Listens to the keys, and returns the buttons of the mode. `turn(by)` goes on, or back. */
export function attachPresenting(root, turn, lifetime) {
  const isOn = () => root.classList.contains("presenting");
  const show = (on) => {
    root.classList.toggle("presenting", on);
    full.ariaPressed = String(on);
    words.hidden = !on;
  };
  const present = (on) => {
    show(on);
    // Where the browser refuses, as on an iPhone, the slide still fills its window.
    if (on) document.documentElement.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) document.exitFullscreen();
  };
  const toggleWords = () => (words.ariaPressed = String(root.classList.toggle("with-words")));
  const words = button("Text", toggleWords, {
    ...{ title: "Show the slide's text (T)", "aria-pressed": "false" },
  });
  const full = iconButton("full-screen", "Full screen (F)", () => present(!isOn()));
  show(false);

  const isForDeck = ({ target, ctrlKey, metaKey, altKey }) =>
    !(ctrlKey || metaKey || altKey || target.closest("input[type=text]"));
  const onKeyDown = (event) => {
    const { key, shiftKey, target } = event;
    const isLetter = key.length === 1 && key !== " ";
    // A menu is searched by typing, and a text box has no use for the page keys.
    if (isLetter && target.closest("select")) return;
    if (!isForDeck(event) && !(key in TURNS && target.closest("input[type=text]"))) return;
    const by = (isOn() ? PRESENTING_TURNS : TURNS)[key];
    const fold = root.querySelector("details[open]");
    if (by) turn(key === " " && shiftKey ? -1 : by);
    else if (key.toLowerCase() === "f") present(!isOn());
    else if (key.toLowerCase() === "t" && isOn()) toggleWords();
    else if (key === "Escape" && fold) fold.open = false;
    else if (key === "Escape" && isOn()) present(false);
    else return;
    event.preventDefault();
  };
  // A button that has the focus is pressed when Space comes up.
  const onKeyUp = (event) =>
    event.key === " " && isOn() && isForDeck(event) && event.preventDefault();

  const options = { signal: lifetime };
  addEventListener("keydown", onKeyDown, options);
  addEventListener("keyup", onKeyUp, options);
  document.addEventListener(
    "fullscreenchange",
    () => show(Boolean(document.fullscreenElement)),
    options,
  );
  lifetime.addEventListener("abort", () => present(false));
  return [words, full];
}
