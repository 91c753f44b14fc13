/** What was done to a batch, when its files arrive again. No DOM here. */

/** `before` on `files`, which are new uploads. They may be more, and lie in other folders. */
export function carriedOver(before, files) {
  const alike = Map.groupBy(before.files ?? [], ({ digest }) => digest);
  const names = new Map();
  const withWork = files.map((file) => {
    const earlier = alike.get(file.digest)?.shift();
    if (earlier) names.set(earlier.name, file.name);
    return { ...earlier, ...file };
  });
  const moved = (label) =>
    names.has(label.file) ? { ...label, file: names.get(label.file) } : label;
  const plan = before.plan && { ...before.plan, labels: before.plan.labels.map(moved) };
  return { ...before, files: withWork, plan };
}

/** Whether nothing that was done to `before` is lacking in `batch`, which has the same files. */
export function holdsWorkOf(batch, before) {
  const work = ({ plan, settings, files }) => [
    ...[plan, settings],
    files.map(({ edits, gamma }) => [edits, Number(gamma) || null]),
  ];
  return holds(work(batch), work(before));
}

const holds = (whole, part) =>
  typeof part === "object" || part === undefined
    ? Object.entries(part ?? {}).every(([key, value]) => holds(whole?.[key], value))
    : whole === part;
