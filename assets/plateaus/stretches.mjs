/** Leaving part of a sample out: by dragging over it, or by keeping one of its zones. */

import { request } from "../base/api.mjs";
import {
  button,
  closeDialog,
  dialog,
  field,
  fieldRow,
  primaryButton,
  showOnce,
  textBox,
  textButton,
} from "../base/controls.mjs";
import { element, hint, refill, warning } from "../base/dom.mjs";
import { colour } from "../base/theme.mjs";
import { formatNumber, parseNumber, shorten } from "../math/format.mjs";
import { clamp } from "../math/search.mjs";
import { analysis } from "./analysis.mjs";

const NAMED_CHANNELS = 2;
const SHORTEST_DRAG_PIXELS = 3;

/** Lists the zones in `host`. Returns the other controls, and a function that paints the plot. */
export function attachStretches(host, plot) {
  let [zones, lit, asking] = [[], null, null];
  const light = (range) => {
    lit = range;
    plot.draw();
  };
  const toggle = dragSwitch(plot, light);
  const restore = textButton("Use all its points", () =>
    analysis.edit({ kind: "restore", at: subject().at }),
  );
  const controls = element("div", { class: "editor-omission" }, toggle, restore);

  const zoneButton = ({ start, stop, raised }, i) => {
    const named = raised.map(([name, times]) => `${shorten(name, 12)} ×${formatNumber(times, 2)}`);
    const about = named.slice(0, NAMED_CHANNELS).join(", ") || "nothing raised";
    const [on, off] = [() => light([start, stop]), () => light(null)];
    return button(
      `${i + 1}: ${about}`,
      () => analysis.edit({ kind: "keep", at: subject().at, from: start, to: stop }),
      {
        title: `Keep only zone ${i + 1}. Against the lowest zone: ${named.join(", ") || about}`,
        ...{ onpointerenter: on, onfocus: on, onpointerleave: off, onblur: off },
      },
    );
  };
  const refresh = async () => {
    asking?.abort();
    const { signal } = (asking = new AbortController());
    const sample = subject();
    controls.hidden = !sample || analysis.about.asPeaks === true;
    restore.hidden = !sample?.manual.includes("points");
    if (controls.hidden) toggle.set(false);
    const body = !controls.hidden &&
      analysis.about.channels.length > 1 && { ...analysis.question, at: sample.at };
    // Zones are only an offer, so the page goes on without them if they fail.
    /** @type {import("./payloads.mjs").Zones | null} */
    const answer =
      body && (await request("api/plateaus/zones", body, { signal }).catch(() => null));
    if (signal.aborted) return;
    const before = JSON.stringify(zones);
    zones = answer?.zones ?? [];
    if (JSON.stringify(zones) === before) return;
    refill(host, zones.length ? [hint("Keep only one zone:"), ...zones.map(zoneButton)] : []);
    light(null);
  };
  analysis.keepUp(["select", "table"], refresh, plot.lifetime);
  return [controls, (context, frame) => paint(context, frame, zones, lit)];
}

/** Only a plateau that is measured has points to leave out. */
const subject = () =>
  ["sample", "blank"].includes(analysis.inFocus?.role) ? analysis.inFocus : null;

/** While it is on, a drag on the plot marks a stretch rather than zooming. */
function dragSwitch(plot, light) {
  const cover = element("div", { class: "stretch-cover", hidden: "" });
  // A click that no pointer made comes from the keyboard, which cannot drag.
  const press = ({ detail }) => (detail ? toggle.set(cover.hidden) : askForStretch());
  const toggle = button("Leave out a stretch", press, {
    title: "Then drag over it in the plot",
    "aria-pressed": "false",
  });
  let from = null;
  toggle.set = (isOn) => {
    [cover.hidden, toggle.ariaPressed, from] = [!isOn, String(isOn), null];
    light(null);
  };
  const rangeTo = ({ clientX }) => {
    const [frame, left] = [plot.frame(), plot.host.getBoundingClientRect().left];
    const ends = [Math.min(from, clientX), Math.max(from, clientX)];
    return ends.map((pixel) => clamp(frame.toX(pixel - left), ...frame.xRange));
  };
  cover.onpointerdown = (event) => {
    cover.setPointerCapture(event.pointerId);
    from = event.clientX;
  };
  cover.onpointermove = (event) => from !== null && light(rangeTo(event));
  cover.onpointerup = (event) => {
    if (from === null) return;
    const [start, stop] = rangeTo(event);
    const isDrag = Math.abs(event.clientX - from) >= SHORTEST_DRAG_PIXELS;
    if (isDrag) analysis.edit({ kind: "omit", at: start, from: start, to: stop });
    toggle.set(false);
  };
  cover.onpointercancel = () => toggle.set(false);
  cover.onclick = (event) => event.stopPropagation();
  toggle.addEventListener("keydown", ({ key }) => key === "Escape" && toggle.set(false));
  plot.host.append(cover);
  return toggle;
}

function askForStretch() {
  const boxes = [textBox(() => {}), textBox(() => {})];
  const { xIsDate, xUnit } = analysis.about;
  const read = ({ value }) =>
    xIsDate ? Date.parse(`${value.trim().replace(" ", "T")}Z`) / 1000 : parseNumber(value);
  const apply = primaryButton("Leave it out", (event) => {
    const [from, to] = boxes.map(read);
    problem.hidden = from <= to;
    if (!problem.hidden) return;
    analysis.edit({ kind: "omit", at: from, from, to });
    closeDialog(event);
  });
  const problem = Object.assign(
    warning("Give both ends as the plot's axis has them, the lower first."),
    { hidden: true, role: "alert" },
  );
  const fields = ["From", "To"].map((end, i) =>
    field(xIsDate ? end : `${end} (${xUnit})`, boxes[i]),
  );
  showOnce(
    dialog(
      "stretch",
      "Leave out a stretch",
      [fieldRow(...fields), problem],
      [button("Cancel", closeDialog), apply],
    ),
  );
}

function paint(context, frame, zones, lit) {
  const pixel = (x) => clamp(frame.toPixelX(x), frame.left, frame.left + frame.width);
  context.save();
  Object.assign(context, {
    fillStyle: colour("text-soft"),
    textAlign: "center",
    font: `11px ${colour("font")}`,
  });
  zones.forEach(({ start, stop }, i) => {
    if (pixel(stop) - pixel(start) < 10) return;
    context.fillRect(pixel(start), frame.top + frame.height - 24, pixel(stop) - pixel(start), 2);
    context.fillText(i + 1, (pixel(start) + pixel(stop)) / 2, frame.top + frame.height - 28);
  });
  Object.assign(context, { fillStyle: colour("manual"), globalAlpha: 0.2 });
  if (lit) context.fillRect(pixel(lit[0]), frame.top, pixel(lit[1]) - pixel(lit[0]), frame.height);
  context.restore();
}
