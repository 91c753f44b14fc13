/** The distances between the two fits on screen. */

import { request } from "../base/api.mjs";
import { textButton } from "../base/controls.mjs";
import { widget } from "../base/dash.mjs";
import { setText } from "../base/dom.mjs";
import { distances } from "../math/distances.mjs";
import { formatNumber } from "../math/format.mjs";
import { session } from "../state/tab.mjs";

/** Why the two fits cannot be compared, or null if they can. */
function obstacle({ signal, reference, gamma, wantsReference }) {
  if (!reference || !wantsReference) return "The right side has no fit yet.";
  if (signal.info.lanes.length) return "Only for fits of one channel.";
  const surplus = reference.info.n - signal.info.n;
  const cure = surplus === signal.info.setAside.count ? " Restore the spikes to get that." : "";
  if (surplus) return `Both sides need equally many points.${cure}`;
  const held = [signal, reference].every(({ tiling }) => tiling.holds(gamma));
  return held ? null : "Only for fits above the maps' hatching.";
}

widget("distances", (panel, lifetime) => {
  const part = (name) => panel.querySelector(`#distance-${name}`);
  let [shown, asking, isFollowing] = [[], null, false];

  const showQuickOnes = () => {
    panel.hidden = !session.wantsReference;
    const why = obstacle(session);
    const fits = why ? [] : [session.signal, session.reference].map((v) => v.fitAt(session.gamma));
    const mayHaveGaps = session.recipe?.source.kind !== "example";
    setText(part("obstacle"), why ?? (mayHaveGaps ? "Points are paired by order, not by x." : ""));
    toggle.hidden = isFollowing || Boolean(why);
    if (fits.length && fits.every((fit, i) => fit === shown[i])) return;
    shown = fits;
    asking?.abort();
    const found = fits.length ? distances(...fits, session.signal.info.n) : {};
    for (const name of ["l2", "sup", "hausdorff"])
      setText(part(name), formatNumber(found[name] ?? NaN, 3));
    setText(part("skorokhod"), why ? "–" : isFollowing ? "…" : "");
  };

  // This one needs the server, so it is asked for only when wanted, and never during a drag.
  const showSkorokhod = async () => {
    asking?.abort();
    if (!isFollowing || !shown.length) return;
    const { signal } = (asking = new AbortController());
    const body = { ...session.address("reference"), gamma: String(session.gamma) };
    try {
      /** @type {import("./payloads.mjs").Skorokhod} */
      const { distance } = await request("api/skorokhod", body, { signal });
      setText(part("skorokhod"), distance === null ? "too many jumps" : formatNumber(distance, 3));
    } catch {
      if (!signal.aborted) setText(part("skorokhod"), "not available");
    }
  };

  const follow = () => {
    [isFollowing, toggle.hidden] = [true, true];
    setText(part("skorokhod"), "…");
    part("skorokhod").focus(); // the button had it, and has gone
    showSkorokhod();
  };
  const toggle = textButton("Compute", follow);
  part("skorokhod").after(toggle);
  for (const event of ["view", "move"]) session.on(event, showQuickOnes, lifetime);
  session.on("settle", showSkorokhod, lifetime);
  showQuickOnes();
});
