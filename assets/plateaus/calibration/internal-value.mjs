/** A box for a concentration of the internal standard, and a menu that says what it is of. */

import { field, menu, pairs, textBox } from "../../base/controls.mjs";
import { element } from "../../base/dom.mjs";
import { calibration } from "./calibration.mjs";
import { typedAmount } from "./numbers.mjs";

/** `read` gives a text such as "32.8 wt% SiO2", or null. It throws a message to show. */
export function internalField(label, onChange, attributes = {}) {
  const box = textBox(onChange, { inputmode: "decimal", ...attributes });
  const measure = menu([], () => box.value.trim() && onChange(), { "aria-label": "Its unit" });
  const show = (given) => {
    const measures = measuresOfDivisor();
    const [, number, own = measures[0]] = String(given ?? "").match(/^(\S*)(?: (.+))?/);
    // The command takes further units. A value of another element is kept, but not shown.
    const { analytes = [], oxides = [] } = calibration.answer ?? {};
    const named = [...analytes, ...oxides.flat()].find((one) => own.endsWith(` ${one}`));
    const fits = !named || measures.some((one) => one.endsWith(` ${named}`));
    const options = [...new Set(fits ? [...measures, own] : measures)];
    const kept = options.includes(measure.value) ? measure.value : options[0];
    box.show(fits ? number : "");
    measure.show(fits && number && !box.isTyping ? own : kept, pairs(options));
  };
  const read = () => {
    const value = typedAmount(box.value);
    if (value === 0) throw new Error("The internal standard's concentration must be above 0.");
    return value && `${value} ${measure.value}`;
  };
  const whole = field(label, box);
  whole.append(element("div", { class: "internal-value" }, box, measure));
  return Object.assign(whole, { show, read });
}

function measuresOfDivisor() {
  const { answer, divisor } = calibration;
  const column = answer?.channels.indexOf(divisor);
  const analyte = answer?.analytes[column] ?? divisor;
  const unit = answer?.result?.channels[column]?.unit || "µg/g";
  const percentages = unit === "µg/g" ? [analyte, ...calibration.oxidesOf(analyte)] : [];
  return [`${unit} ${analyte}`, ...percentages.map((one) => `wt% ${one}`)];
}
