/** A dialog in which to say by hand what one sample is. */

import {
  button,
  closeDialog,
  dialog,
  field,
  fieldRow,
  menu,
  pairs,
  primaryButton,
  showOnce,
  textButton,
} from "../../base/controls.mjs";
import { warning } from "../../base/dom.mjs";
import { shorten } from "../../math/format.mjs";
import { calibration } from "./calibration.mjs";
import { knownMaterials, USES } from "./form.mjs";
import { internalField } from "./internal-value.mjs";
import { editKnown } from "./known-values.mjs";

/** @param {import("./payloads.mjs").Sample} sample */
export function editLabel(sample) {
  const use = menu(Object.entries({ unknown: "Unknown", ...USES }), () => showFields());
  const material = menu(pairs(knownMaterials()), () => {});
  const internal = internalField("Its own value of the internal standard", () => {}, {
    placeholder: "as for the others",
  });
  const materialField = field("Material", material);
  const type = textButton("Type its known values…", async () => {
    const name = await editKnown(sample.material || sample.name);
    if (!name) return;
    material.show(name, pairs(knownMaterials()));
    if (use.value === "unknown") use.show("standard");
    showFields();
  });
  const showFields = () => {
    materialField.hidden = use.value === "unknown";
    internal.hidden = use.value === "standard" || !calibration.divisor;
  };
  const problem = Object.assign(warning(""), { hidden: true, role: "alert" });
  const apply = primaryButton("Apply", (event) => {
    try {
      if (use.value !== "unknown" && !material.value)
        throw new Error("Type its known values first.");
      const internal_value = internal.read();
      calibration.label(sample, { use: use.value, material: material.value, internal_value });
      closeDialog(event);
    } catch (error) {
      Object.assign(problem, { textContent: error.message, hidden: false });
    }
  });
  use.show(sample.use);
  material.show(sample.material || knownMaterials()[0]);
  internal.show(sample.internal_value);
  showFields();
  const content = [fieldRow(field("Use as", use), materialField), type, internal, problem];
  showOnce(
    dialog("sample-label", shorten(sample.name, 60), content, [
      button("Cancel", closeDialog),
      apply,
    ]),
  );
}
