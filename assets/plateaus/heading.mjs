/** The head of the plot's card: its title, advice on what to do next, and the key with counts. */

import { textButton } from "../base/controls.mjs";
import { element, refill } from "../base/dom.mjs";
import { countOf, formatCount } from "../math/format.mjs";
import { session } from "../state/tab.mjs";
import { analysis } from "./analysis.mjs";

export function attachHeading(part, lifetime) {
  const show = () => {
    const { title = "", name: single = "", lanes = [] } = session.signal?.info ?? {};
    const name = lanes.length ? `${countOf(lanes.length, "channel")} together` : single;
    const text = name === title ? name : `${name} · ${title}`;
    Object.assign(part("plateau-title"), { textContent: text, title: text });
    refill(part("plateau-advice"), advice());
    part("plateau-counts").replaceChildren(...counts());
  };
  analysis.keepUp(["table"], show, lifetime);
}

function advice() {
  if (!analysis.plateaus.length) return [];
  const offer = (why, label, act) => [element("span", {}, why), textButton(label, act)];
  const isUsed = ({ role }) => role === "sample" || role === "blank";
  const emptied = analysis.plateaus.filter((one) => isUsed(one) && one.first_row === null).length;
  if (emptied) {
    const untrim = () => analysis.change({ trim_start: null, trim_end: null });
    return offer(
      `The trims leave nothing of ${countOf(emptied, "plateau")}.`,
      "Remove the trims",
      untrim,
    );
  }
  const doubted = analysis.plateaus.filter(({ doubt }) => doubt);
  if (!doubted.length) return [];
  const showNext = () =>
    analysis.select(
      doubted.find(({ plateau }) => plateau > analysis.selected?.plateau) ?? doubted[0],
    );
  return offer(`${countOf(doubted.length, analysis.noun)} in doubt.`, "Show", showNext);
}

function counts() {
  const { plateaus, answer } = analysis;
  const having = (role) => plateaus.filter((plateau) => plateau.role === role).length;
  const asPeaks = analysis.about?.asPeaks;
  const isNeutral = asPeaks || (answer?.noBlanks && !having("blank"));
  const edited = plateaus.filter(({ manual }) => manual).length;
  const { count: masked = 0, x: marked = [] } = answer?.masked ?? {};
  const unmarked = masked > marked.length ? ` (the first ${formatCount(marked.length)} shown)` : "";
  const entries = [
    ["sample", having("sample"), countOf(having("sample"), isNeutral ? analysis.noun : "sample")],
    ["blank", having("blank"), countOf(having("blank"), "blank")],
    ["ignored", !asPeaks && having("ignored"), `${formatCount(having("ignored"))} ignored`],
    ["transition", having("transition"), countOf(having("transition"), "transition")],
    ["manual", edited, `${formatCount(edited)} edited`],
    ["masked", masked, `${formatCount(masked)} masked${unmarked}`],
  ];
  return entries
    .filter(([, count]) => count)
    .map(([key, , text]) => element("span", { class: `keyed keyed-${key}` }, text));
}
