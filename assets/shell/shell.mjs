/** Changes pages and themes, and mirrors the session into Dash's stores. */

import { runScript, urlOf } from "./api.mjs";
import { callbacks, setProps, widget } from "./dash.mjs";
import { notify } from "./notices.mjs";
import { enterPage, pagePath, session } from "./state.mjs";
import { currentTheme, onTheme, switchTheme } from "./theme.mjs";

let shownPath = null;
let gridScript = null;

const knownPath = (pages) => (Object.hasOwn(pages, pagePath()) ? pagePath() : "");

/** The grid's script is large, so components/shell/document.py leaves it for a page that has one. */
function loadGridFor(page) {
  if (!JSON.stringify(page).includes('"dash_ag_grid"')) return null;
  return (gridScript ??= runScript(document.querySelector("script[data-src]").dataset.src));
}

callbacks("shell", {
  async showPage(_pathname, pages) {
    const path = knownPath(pages);
    await loadGridFor(pages[path]);
    if (path !== knownPath(pages)) throw window.dash_clientside.PreventUpdate; // left meanwhile
    const { title, main, aside } = pages[path];
    enterPage(Boolean(aside));
    if (path === shownPath) throw window.dash_clientside.PreventUpdate;
    shownPath = path;
    document.title = `${title} · jplse`;
    for (const link of document.querySelectorAll(".header nav a")) {
      link.ariaCurrent = link.pathname === urlOf(path).pathname ? "page" : null;
    }
    // Copies, because Dash edits a layout in place, and the page may be visited again.
    return structuredClone([main, aside, aside ? "workspace" : "workspace without-side-bar"]);
  },

  changeRecipe({ gamma, ...patch }) {
    session.change(patch, { gamma: gamma === undefined ? undefined : Number(gamma) });
  },

  showNotice({ text, kind }) {
    notify(text, { kind });
  },
});

widget("shell", (shell, lifetime) => {
  const published = {};
  const publish = (id, data) => {
    if (published[id] === JSON.stringify(data)) return;
    published[id] = JSON.stringify(data);
    setProps(id, { data });
  };
  const publishSession = () => {
    if (!session.recipe) return;
    publish("recipe", session.recipe);
    publish("selection", { recipe: session.recipe, gamma: String(session.gamma) });
  };
  const publishTheme = () => publish("theme", currentTheme());
  const showState = () => {
    shell.dataset.state = session.isBusy ? "busy" : "idle";
    shell.classList.toggle("starting", session.isBusy && !session.recipe);
    shell.classList.toggle("replacing", session.isReplacing);
  };
  session.on("settle", publishSession, lifetime);
  session.on("status", showState, lifetime);
  onTheme(publishTheme, lifetime);
  for (const update of [publishSession, publishTheme, showState]) update();
});

document.addEventListener("click", ({ target }) => {
  if (target.closest("#theme-switch")) switchTheme();
  document.getElementById(target.closest("[data-opens]")?.dataset.opens)?.showModal();
  target.closest("[data-closes]")?.closest("dialog").close();
});

// Explore is where most visits begin, so its signal loads while Dash is still starting.
if (pagePath() === "") {
  session.wantReference(true);
  enterPage(true);
}
