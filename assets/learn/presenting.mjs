/** The keys that turn the slides, and full screen, in which the figure takes the room. */

import { button, iconButton } from "../base/controls.mjs";

const TURNS = { PageUp: -1, PageDown: 1, ArrowLeft: -1, ArrowRight: 1, " ": 1 };

/** Whether a key is the deck's, or belongs to what has the focus. */
function isForDeck({ key, target, ctrlKey, metaKey, altKey }, isPresenting) {
  if (ctrlKey || metaKey || altKey || target.closest("dialog")) return false;
  if (key.startsWith("Page")) return true; // what a presenter's remote control sends
  if (target.closest("input[type=text]")) return false;
  if (key === " ") return isPresenting;
  if (key in TURNS) return isPresenting || !target.closest("input, select, .learn-table");
  return key === "Escape" || !target.closest("select"); // a menu is searched by typing
}

function close(fold) {
  if (fold.contains(document.activeElement)) fold.querySelector("summary").focus();
  fold.open = false;
}

/** MathJax makes every symbol in the text a stop on the keyboard's way to the controls. */
function skipFormulas(root) {
  for (const formula of root.querySelectorAll("mjx-container")) formula.tabIndex = -1;
}

/** So that ↑ and ↓ work the figure at once. */
function focusFirstControl(root) {
  const first = root.querySelector(".learn-controls :is([type=range], :checked:not(option))");
  first?.focus({ preventScroll: true });
}

/** Listens to the keys, and returns the buttons of the mode. `turn(by)` goes on, or back. */
export function attachPresenting(root, turn, lifetime) {
  const isOn = () => document.body.classList.contains("presenting");
  const show = (on) => {
    document.body.classList.toggle("presenting", on);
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

  const onKeyDown = (event) => {
    if (!isForDeck(event, isOn())) return;
    const { key, shiftKey } = event;
    const by = TURNS[key];
    const fold = root.querySelector("details[open]");
    if (key === "Tab") return skipFormulas(root);
    if (by) turn(key === " " && shiftKey ? -1 : by);
    else if (key.toLowerCase() === "f") present(!isOn());
    else if (key.toLowerCase() === "t" && isOn()) toggleWords();
    else if (key === "Escape" && fold) close(fold);
    else if (key === "Escape" && isOn()) present(false);
    else return;
    event.preventDefault();
    if (isOn() && (by || key.toLowerCase() === "f")) focusFirstControl(root);
  };
  // A button that has the focus is pressed when Space comes up.
  const onKeyUp = (event) =>
    event.key === " " && isForDeck(event, isOn()) && event.preventDefault();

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
