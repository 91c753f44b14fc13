import { request } from "../base/api.mjs";
import { session } from "./tab.mjs";

/**
 * Ask the route `path` about each file recipe that comes on screen, and call `show(answer, recipe)`.
 * It is called again when a change fails, so that controls go back to what is on screen.
 */
export function followFile(path, show, lifetime) {
  let [asked, asking] = [null, null];
  const ask = async () => {
    const { recipe } = session;
    asking?.abort();
    asked = JSON.stringify(recipe);
    if (!recipe || recipe.source.kind === "example") return;
    asking = new AbortController();
    const signal = AbortSignal.any([asking.signal, lifetime]);
    // If the file has gone, the session says so, and this stays quiet.
    const answer = await request(path, { recipe }, { signal }).catch(() => null);
    if (answer && !session.isReplacing) show(answer, recipe);
  };
  session.on("request", () => (asked = null), lifetime);
  session.on("view", () => asked === JSON.stringify(session.recipe) || ask(), lifetime);
  session.on("revert", ask, lifetime);
  ask();
}
