/** The menu of what a file's signal is compared with. An example has its truth, and no menu. */

import { chooseFiles, field, menu } from "../base/controls.mjs";
import { widget } from "../base/dash.mjs";
import { followFile } from "../state/follow-file.mjs";
import { session } from "../state/tab.mjs";
import { openFile } from "../state/upload.mjs";

widget("reference", (host, lifetime) => {
  let shown = null;
  const choose = (value) => {
    const recipe = session.latestRecipe;
    const [, kind, signal] = value.match(/^(\w+):?(.*)$/s);
    if (kind === "choose") {
      select.show(shown);
      return chooseFiles().then(([file]) => file && openFile(file, "reference"));
    }
    const file = { own: recipe.source, other: recipe.reference }[kind];
    session.change({ reference: file ? { ...file, signal } : null });
  };
  const select = menu([], choose, { id: "reference" });
  host.replaceChildren(field("Compare with", select));

  /** @param {import("./payloads.mjs").References} references */
  const show = ({ options, value }) => select.show((shown = value), options);
  followFile("api/references", show, lifetime);
  const isFile = () => (session.recipe?.source.kind ?? "example") !== "example";
  const reveal = () => (host.hidden = !(isFile() && session.wantsReference));
  session.on("view", reveal, lifetime);
  reveal();
});
