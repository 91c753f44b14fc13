/** The recipe that names a signal (see components/api/recipe.py), and its place in a link. */

// "sharp", or one point would lie on a jump and make up nearly all of the first distances shown.
export const DEFAULT_SOURCE = { kind: "example", query: "example=blocks&sampling=sharp" };

export const settingsOf = (source) => Object.fromEntries(new URLSearchParams(source.query ?? ""));

export function exampleSource(settings) {
  return { kind: "example", query: new URLSearchParams(settings).toString() };
}

/** Names the example, data set or file that a source draws on, whatever its settings. */
export function originOf(source) {
  return `${source.kind}:${source.token ?? source.name ?? settingsOf(source).example ?? "blocks"}`;
}

const optionsOf = (source) => JSON.stringify(Object.entries(source.options ?? {}).sort());

/** `recipe` with `patch` laid over it. A new origin starts afresh; examples follow the paper. */
export function patched(recipe, patch) {
  const source = patch.source ?? recipe.source;
  const isFile = source.kind !== "example";
  const fresh = {
    ...{ transform: isFile ? "auto" : "none", weighting: "equal", reference: null },
    ...{ choosesChannel: isFile, spikes: isFile, knee: null, joint: [], minSize: 1 },
    report: "auto",
  };
  const sameOrigin = recipe && originOf(recipe.source) === originOf(source);
  if (!sameOrigin) return { ...fresh, ...patch, source };
  // A file that is read in another way has other channels, so its reference goes.
  const isReadAlike = optionsOf(source) === optionsOf(recipe.source);
  const next = { ...recipe, ...(!isReadAlike && { reference: null, joint: [] }), ...patch, source };
  // What a saved analysis fixed holds for its own channel and transform only.
  if (sameScale(recipe, next) || "knee" in patch) return next;
  return { ...next, spikes: Boolean(next.spikes), knee: null, joint: jointNames(next) };
}

const jointNames = ({ joint = [] }) => joint.map((one) => one.name ?? one);

/** Whether a γ chosen for one recipe means the same for the other. */
export function sameScale(one, other) {
  const key = ({ source, transform, weighting, joint, report }) =>
    JSON.stringify([
      originOf(source),
      source.signal,
      optionsOf(source),
      transform,
      weighting,
      jointNames({ joint }),
      report,
    ]);
  return key(one) === key(other);
}

/** The query of a link to a fit and its viewport. An upload is private, so it has none. */
export function toQuery({ recipe, gamma, viewport }) {
  const { source, transform, weighting, spikes, joint, minSize, report = "auto" } = recipe;
  if (source.kind === "upload") return "";
  const named = { dataset: source.name, signal: source.signal };
  const query = new URLSearchParams(source.kind === "example" ? source.query : named);
  if (transform !== patched(null, { source }).transform) query.set("transform", transform);
  if (weighting !== "equal") query.set("weighting", weighting);
  if (Object.keys(source.options ?? {}).length)
    query.set("reading", JSON.stringify(source.options));
  if (spikes) query.set("spikes", "aside");
  for (const name of jointNames({ joint })) query.append("joint", name);
  if (minSize > 1) query.set("shortest", minSize);
  if (viewport) query.set("zoom", viewport.join("_"));
  if (report !== "auto") query.set("report", report);
  query.set("gamma", gamma === Infinity ? "inf" : gamma);
  return `?${query}`;
}

/** The options of a link's `reading`. The server refuses a text that does not spell any. */
function readingOf(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** The recipe, γ and viewport that a link's query asks for, or null if it asks for none. */
export function fromQuery(search) {
  const query = new URLSearchParams(search);
  const take = (key) => {
    const value = query.get(key) ?? undefined;
    query.delete(key);
    return value;
  };
  const model = {
    joint: query.getAll("joint"),
    minSize: take("shortest") ?? 1,
    report: take("report") ?? "auto",
    weighting: take("weighting") ?? "equal",
  };
  query.delete("joint");
  const [gamma, zoom, transform, spikes] = ["gamma", "zoom", "transform", "spikes"].map(take);
  const [dataset, signal, reading] = ["dataset", "signal", "reading"].map(take);
  // What is left are an example's settings.
  const isExample = ["example", "n", "snr", "noise", "seed"].some((key) => query.has(key));
  if (!dataset && !isExample && !gamma) return null;
  const source = dataset
    ? { kind: "dataset", name: dataset, signal, ...(reading && { options: readingOf(reading) }) }
    : exampleSource(query);
  const asked = gamma === "inf" ? Infinity : Number(gamma || NaN);
  const [low, high] = (zoom ?? "").split("_").map(Number);
  // A link with a γ and no word of spikes is to the data set's own channel with every point.
  const asReleased = gamma && !spikes && { spikes: false, choosesChannel: false };
  return {
    recipe: patched(null, { source, ...model, ...(transform && { transform }), ...asReleased }),
    gamma: asked >= 0 ? asked : undefined,
    viewport: low < high && Number.isFinite(high - low) ? [low, high] : null,
  };
}
