/** Changes pages, and shows on the whole frame whether the session is busy. */

import { runScript, urlOf } from "../base/api.mjs";
import { callbacks, widget } from "../base/dash.mjs";
import { enterPage, pagePath, session } from "../state/tab.mjs";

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
    shownPath = document.body.dataset.page = path;
    document.title = `${title} · jplse`;
    for (const link of document.querySelectorAll(".header nav a")) {
      link.ariaCurrent = link.pathname === urlOf(path).pathname ? "page" : null;
    }
    // Copies, because Dash edits a layout in place, and the page may be visited again.
    return structuredClone([main, aside, aside ? "workspace" : "workspace without-side-bar"]);
  },
});

widget("shell", (shell, lifetime) => {
  const showState = () => {
    shell.dataset.state = session.isBusy ? "busy" : "idle";
    shell.classList.toggle("starting", session.isBusy && !session.recipe);
    shell.classList.toggle("compiling", session.status.state === "compiling");
    shell.classList.toggle("replacing", session.isReplacing);
  };
  session.on("status", showState, lifetime);
  showState();
});

// Explore is where most visits begin, so its signal loads while Dash is still starting.
if (pagePath() === "") {
  session.wantReference(true);
  enterPage(true);
}
