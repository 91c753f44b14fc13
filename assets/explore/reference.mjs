/** Acts on the menu of components/explore/reference.py. */

import { openFile } from "../parts/upload.mjs";
import { callbacks, setProps } from "../shell/dash.mjs";
import { element } from "../shell/dom.mjs";
import { session } from "../shell/state.mjs";

function menuValue({ source, reference }) {
  if (!reference) return "estimate";
  const isOwn = reference.token === source.token && reference.name === source.name;
  return `${isOwn ? "own" : "other"}:${reference.signal ?? session.reference?.info.name}`;
}

function chooseFile() {
  const chooser = element("input", { type: "file" });
  chooser.addEventListener("change", () => openFile(chooser.files[0], "reference"));
  chooser.click();
}

callbacks("explore", {
  offerReference(recipe) {
    const isFile = Boolean(recipe) && recipe.source.kind !== "example";
    return [isFile ? recipe : window.dash_clientside.no_update, !isFile];
  },

  async chooseReference(value) {
    const recipe = session.latestRecipe;
    if (!value || !recipe || value === menuValue(recipe)) return;
    const [, kind, signal] = value.match(/^(\w+):?(.*)$/s);
    if (kind === "choose") chooseFile();
    else {
      const file = { own: recipe.source, other: recipe.reference }[kind];
      if ((await session.change({ reference: file ? { ...file, signal } : null })) !== "failed")
        return;
    }
    setProps("reference", { value: menuValue(session.recipe) });
  },
});
