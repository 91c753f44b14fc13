/** The side bar's part for a file: which of its signals is shown, and how it is read. */

import { request } from "../base/api.mjs";
import { field, fieldRow, menu, pairs, textBox } from "../base/controls.mjs";
import { element, hint } from "../base/dom.mjs";
import { notify } from "../base/notices.mjs";
import { formatCount } from "../math/format.mjs";
import { originOf } from "../math/recipe.mjs";
import { clamp } from "../math/search.mjs";
import { followFile } from "../state/follow-file.mjs";
import { session } from "../state/tab.mjs";
import { readingReport } from "./file-reading.mjs";

// A menu with fewer signals than this needs no search.
const SEARCHABLE_FROM = 100;
const MATCHES_IN_VIEW = 8;

/**
 * `onFacts` gets what the server says about each file that comes on screen.
 * @param {import("./payloads.mjs").Menus} menus
 */
export function filePanel({ weightings }, onFacts, lifetime) {
  const [channels, ion, reading] = [channelChoice(lifetime), ionChoice(), readingReport()];
  const weighting = menu(weightings, (name) => session.change({ weighting: name }), {
    id: "file-weighting",
  });
  const reason = hint("", { id: "file-reason" });
  channels.append(reason);
  const uneven = field("x is uneven: weigh points", weighting, { hidden: "" });

  /** @param {import("./payloads.mjs").FileFacts} facts */
  const show = (facts, recipe) => {
    channels.show(facts.listing);
    reason.textContent = recipe.joint?.length
      ? "It tells samples from blanks."
      : facts.channelReason;
    onFacts(facts);
    ion.show(facts.ion);
    ion.hidden = !facts.isRun;
    weighting.show(recipe.weighting);
    uneven.hidden = !facts.isUneven && recipe.weighting === "equal";
    reading.show(facts.reading);
  };
  followFile("api/file", show, lifetime);
  return element("div", { class: "panel" }, channels, ion, uneven, reading);
}

const showSignal = (signal) => session.change({ source: { ...session.recipe.source, signal } });

/** A run may hold tens of thousands of spectra, so the server searches and sends only the first. */
function channelChoice(lifetime) {
  const select = menu([], showSignal, { id: "file-signal" });
  const search = textBox(() => {}, {
    ...{ type: "search", placeholder: "Search the channels", hidden: "" },
    "aria-label": "Search the channels",
  });
  const leftOut = hint("", { role: "status" });
  const whole = field("Channel", select);
  select.before(search);
  whole.append(leftOut);

  /** @param {import("./payloads.mjs").Listing} listing */
  const list = ({ names, shown, matches, total }) => {
    const options = pairs(names);
    select.show(shown, options);
    // While there is a search, its matches are in view.
    select.size = search.value ? clamp(names.length, 2, MATCHES_IN_VIEW) : 0;
    search.hidden = total < SEARCHABLE_FROM;
    const more = matches - names.length;
    if (!matches) leftOut.textContent = "No channel has all these words.";
    else leftOut.textContent = more > 0 ? `${formatCount(more)} more: search to find them.` : "";
  };
  let searching = null;
  const find = async () => {
    searching?.abort();
    searching = new AbortController();
    const signal = AbortSignal.any([searching.signal, lifetime]);
    const body = { recipe: session.recipe, search: search.value };
    try {
      list(await request("api/file/search", body, { signal }));
    } catch (error) {
      if (!signal.aborted) notify(error.message);
    }
  };
  search.addEventListener("input", find);
  whole.show = (listing) => {
    // The matches stay in view for as long as the user goes through them.
    if (search.value && select.value === listing.shown) return;
    searching?.abort();
    search.value = "";
    list(listing);
  };
  return whole;
}

/** Asks for an m/z and a tolerance, and shows the extracted-ion trace of a run. */
function ionChoice() {
  const extract = async () => {
    if (!mz.value.trim()) return;
    const { recipe } = session;
    const body = { recipe, mz: mz.value, tolerance: tolerance.value, unit: unit.value };
    try {
      /** @type {import("./payloads.mjs").NamedIon} */
      const { signal } = await request("api/file/ion", body);
      if (originOf(recipe.source) === originOf(session.latestRecipe.source)) showSignal(signal);
    } catch (error) {
      notify(error.message);
    }
  };
  const [mz, tolerance] = [
    textBox(extract, { title: "One m/z, or several with spaces between" }),
    textBox(extract, { value: "10" }),
  ];
  const unit = menu(Object.entries({ ppm: "ppm", Da: "Da" }), extract);
  const row = fieldRow(field("Extract m/z", mz), field("Within", tolerance), field("Unit", unit));
  /** @param {import("./payloads.mjs").Ion | null} ion */
  const show = (ion) => {
    mz.show(ion?.mz ?? "");
    if (!ion) return;
    tolerance.show(ion.tolerance);
    unit.show(ion.unit);
  };
  return Object.assign(row, { id: "file-ion", hidden: true, show });
}
