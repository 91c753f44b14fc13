/** Under the slider: boxes for γ, nγ and the count, and a line about the current fit. */

import { inlineField, textBox, textButton } from "../base/controls.mjs";
import { element, setText } from "../base/dom.mjs";
import { countOf, formatCount, formatGamma, formatNumber, parseNumber } from "../math/format.mjs";

const USUAL_LETTERS = 9;

export function attachFields(root, session, lifetime) {
  const about = element("span");
  const answer = element("span", { role: "status" });
  root.querySelector(".slider-reason").append(answer, about);
  const say = (...parts) => {
    answer.replaceChildren(...parts);
    about.hidden = parts.length > 0;
  };

  const goToGamma = (gamma, name) => {
    if (gamma >= 0) session.goTo(gamma);
    else say(`${name} must be a number from 0 up, such as 0.05 or 2e-4, or “inf”.`);
  };
  const weight = () => session.signal.info.totalWeight;
  const fields = [
    {
      label: "γ",
      hint: "The price of a jump, against the mean squared residual",
      text: () => formatGamma(session.gamma),
      enter: (text) => goToGamma(parseNumber(text), "γ"),
    },
    {
      label: "nγ",
      hint: "The penalty: the price of a jump, against the sum of squared residuals",
      text: () => formatNumber(session.gamma * weight(), 5),
      enter: (text) => goToGamma(parseNumber(text) / weight(), "nγ"),
    },
    {
      label: "Segments",
      hint: "The number of segments, one more than the number of jumps",
      text: () => (session.signal.knows(session.gamma) ? String(countAt(session)) : "…"),
      enter: (text) => goToCount(session, parseNumber(text.replace(/\s/g, "")), say),
    },
  ].map((field) => ({ ...field, input: addBox(root, field, session, () => showFields()) }));

  const showFields = () => {
    for (const { input, text } of fields) {
      input.show(text());
      // A number that is cut off reads as another number.
      input.style.setProperty("--letters", Math.max(input.value.length, USUAL_LETTERS));
    }
  };
  const show = () => {
    if (!session.signal) return;
    showFields();
    if (about.hidden) say();
    const { text, isSuggested } = describe(session);
    setText(about, text);
    about.classList.toggle("suggested", isSuggested);
  };
  for (const event of ["view", "move"]) session.on(event, show, lifetime);
  show();
}

const countAt = (session) => session.signal.fitAt(session.gamma).segments;

function addBox(root, { label, hint, enter }, session, restore) {
  const input = textBox((text) => {
    if (!session.signal) return;
    enter(text);
    restore();
  });
  input.addEventListener("focus", () => input.select());
  root.querySelector(".slider-fields").append(inlineField(label, input, { title: hint }));
  return input;
}

async function goToCount(session, segments, say) {
  const { tiling } = session.signal;
  if (!Number.isInteger(segments) || segments < 1) return say("Type a whole number from 1 up.");
  const none = `No γ gives ${countOf(segments, "segment")}.`;
  if (tiling.floor > 0 && segments > tiling.counts.at(-1)) {
    const before = session.gamma;
    await session.jump({ segments });
    if (session.gamma !== before && countAt(session) !== segments)
      say(`${none} This is the nearest.`);
    return;
  }
  const goTo = (index) => session.goTo(tiling.typicalGamma(index));
  const indices = tiling.indicesNear(segments);
  if (tiling.counts[indices[0]] === segments) return goTo(indices[0]);
  const offer = (index) => textButton(formatCount(tiling.counts[index]), () => goTo(index));
  say(`${none} Nearest: `, ...indices.flatMap((k, i) => (i ? [" or ", offer(k)] : [offer(k)])));
}

/** Why this fit is suggested, or else over which γ it holds. */
function describe({ signal, gamma }) {
  const { tiling, info } = signal;
  const fit = signal.fitAt(gamma);
  const suggestion = !fit.atLeast && info.suggestions.find((s) => s.segments === fit.segments);
  if (suggestion) return { text: `${suggestion.name}: ${suggestion.reason}`, isSuggested: true };
  return { text: describeRange(tiling, fit, gamma), isSuggested: false };
}

function describeRange(tiling, fit, gamma) {
  if (fit.standIn)
    return "The faint line is a coarser fit. The exact one comes when the slider rests.";
  if (fit.thinned)
    return "The exact fit, drawn by its lowest and highest levels. Zoom in for each.";
  if (!tiling.holds(gamma)) return "The exact fit at this γ.";
  const [low, high] = tiling.span(fit.index);
  if (high === Infinity) return `The mean: optimal for every γ from ${formatNumber(low)} up.`;
  if (low === 0) return `The finest fit: optimal for every γ below ${formatNumber(high)}.`;
  const digits = Math.min(3 + Math.max(0, Math.ceil(-Math.log10(high / low - 1))), 15);
  return `Optimal for γ from ${formatNumber(low, digits)} to ${formatNumber(high, digits)}.`;
}
