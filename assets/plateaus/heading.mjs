/** The head of the plot's card: its title, the next step worth taking, and the key with counts. */

import { countOf, formatCount } from "../math/format.mjs";
import { element } from "../shell/dom.mjs";
import { session } from "../shell/state.mjs";
import { bench } from "./bench.mjs";
import { button, keepUp, refill } from "./controls.mjs";

export function attachHeading(part, lifetime) {
  const show = () => {
    const { title = "", name = "" } = session.signal?.info ?? {};
    const text = name === title ? name : `${name} · ${title}`;
    Object.assign(part("plateau-title"), { textContent: text, title: text });
    refill(part("plateau-advice"), advice());
    part("plateau-counts").replaceChildren(...counts());
  };
  keepUp(bench, ["table"], show, lifetime);
}

function advice() {
  if (!bench.plateaus.length) return [];
  const offer = (why, label, act) => [
    element("span", {}, why),
    button(label, act, { class: "text-button" }),
  ];
  const { clearer } = bench.about;
  if (clearer) {
    const source = { ...session.recipe.source, signal: clearer };
    return offer("Another channel has clearer steps.", `Fit ${clearer}`, () =>
      session.change({ source }),
    );
  }
  const [trim_start, trim_end] = bench.answer.trims;
  const isUntrimmed = !bench.settings.trim_start && !bench.settings.trim_end;
  if (!isUntrimmed || !(trim_start || trim_end)) return [];
  // The shortest plateau shares the trims' unit, so it would change its meaning.
  if (bench.settings.unit !== "samples" && bench.settings.min_length) return [];
  const trim = () => bench.change({ trim_start, trim_end, unit: "samples" });
  return offer("The ends have not settled.", `Trim ${trim_start} + ${trim_end} points`, trim);
}

function counts() {
  const { plateaus, answer } = bench;
  const having = (role) => plateaus.filter((plateau) => plateau.role === role).length;
  const edited = plateaus.filter(({ manual }) => manual).length;
  const { count: masked = 0, x: marked = [] } = answer?.masked ?? {};
  const unmarked = masked > marked.length ? ` (the first ${formatCount(marked.length)} shown)` : "";
  const entries = [
    ["sample", having("sample"), countOf(having("sample"), "sample")],
    ["blank", having("blank"), countOf(having("blank"), "blank")],
    ["ignored", having("ignored"), `${formatCount(having("ignored"))} ignored`],
    ["transition", having("transition"), countOf(having("transition"), "transition")],
    ["manual", edited, `${formatCount(edited)} edited`],
    ["masked", masked, `${formatCount(masked)} masked${unmarked}`],
  ];
  return entries
    .filter(([, count]) => count)
    .map(([key, , text]) => element("span", { class: `keyed keyed-${key}` }, text));
}
