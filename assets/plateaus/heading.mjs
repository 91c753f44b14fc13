/** The head of the plot's card: its title, advice on what to do next, and the key with counts. */

import { textButton } from "../base/controls.mjs";
import { element, refill } from "../base/dom.mjs";
import { notify } from "../base/notices.mjs";
import { countOf, formatCount } from "../math/format.mjs";
import { session } from "../state/tab.mjs";
import { analysis } from "./analysis.mjs";

export function attachHeading(part, lifetime) {
  const show = () => {
    const { title = "", name = "" } = session.signal?.info ?? {};
    const text = name === title ? name : `${name} · ${title}`;
    Object.assign(part("plateau-title"), { textContent: text, title: text });
    refill(part("plateau-advice"), advice());
    part("plateau-counts").replaceChildren(...counts());
  };
  analysis.keepUp(["table"], show, lifetime);
  fitClearChannels(lifetime);
}

const fitChannel = (signal) => session.change({ source: { ...session.recipe.source, signal } });

/** A file opened on this page goes to its clearest channel. One from another page keeps its own. */
function fitClearChannels(lifetime) {
  let unchosen = null; // the upload that was asked for without a channel
  const onStatus = () => {
    if (!session.isReplacing) return;
    const { token, signal } = session.latestRecipe.source;
    unchosen = signal ? null : token;
  };
  session.on("status", onStatus, lifetime);
  const onSettings = async () => {
    if (!unchosen || session.isReplacing || analysis.current.recipe.source.token !== unchosen)
      return;
    unchosen = null;
    const { clearer, signal } = analysis.about;
    if (!clearer) return;
    if ((await fitChannel(clearer)) !== "shown") return;
    notify(`Fitted ${clearer}, which has clearer steps than ${signal}.`, { kind: "info" });
  };
  analysis.on("settings", onSettings, lifetime);
}

function advice() {
  if (!analysis.plateaus.length) return [];
  const offer = (why, label, act) => [element("span", {}, why), textButton(label, act)];
  const { clearer } = analysis.about;
  if (clearer) {
    return offer("Another channel has clearer steps.", `Fit ${clearer}`, () => fitChannel(clearer));
  }
  const isUsed = ({ role }) => role === "sample" || role === "blank";
  const emptied = analysis.plateaus.filter((one) => isUsed(one) && one.first_row === null).length;
  if (emptied) {
    const untrim = () => analysis.change({ trim_start: 0, trim_end: 0 });
    return offer(
      `The trims leave nothing of ${countOf(emptied, "plateau")}.`,
      "Remove the trims",
      untrim,
    );
  }
  const [trim_start, trim_end] = analysis.answer.trims;
  const isUntrimmed = !analysis.settings.trim_start && !analysis.settings.trim_end;
  if (!isUntrimmed || !(trim_start || trim_end)) return [];
  // The shortest plateau shares the trims' unit, so it would change its meaning.
  if (analysis.settings.unit !== "samples" && analysis.settings.min_length) return [];
  const trim = () => analysis.change({ trim_start, trim_end, unit: "samples" });
  return offer("The ends have not settled.", `Trim ${trim_start} + ${trim_end} points`, trim);
}

function counts() {
  const { plateaus, answer } = analysis;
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
