import { countOf } from "../math/format.mjs";

/** The colour token of each side. */
export const SIDE_TOKENS = { reference: "reference", signal: "fit" };

/** What to call each side: a title and a short name. An estimate is never called the truth. */
export function sideNames({ recipe, signal, reference }) {
  const names = (title, short = title) => ({ title, short });
  if (recipe.source.kind === "example") {
    return { signal: names("Noisy"), reference: names("Deterministic") };
  }
  const { length: joined } = signal.info.lanes;
  const own = names(
    joined ? `Joint fit of ${countOf(joined, "channel")}` : signal.info.name,
    "Data",
  );
  if (!recipe.reference) {
    return { signal: own, reference: names("Estimate (suggested fit)", "Estimate") };
  }
  const { name, title } = reference?.info ?? {};
  const where = title === signal.info.title ? "" : ` in ${title}`;
  return {
    signal: own,
    reference: names(name ? `Reference: ${name}${where}` : "Reference", "Reference"),
  };
}
