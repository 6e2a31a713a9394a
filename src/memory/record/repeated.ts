/** Runs of this many characters are compared, which needs no knowledge of a language's words. */
const RUN = 6;
const REPEATED_SHARE = 0.75;

/** The texts that say next to nothing which a later one does not say again. */
export function repeatedLater<Item extends { text: string }>(items: readonly Item[]): Set<Item> {
  const later = new Set<string>();
  const repeated = new Set<Item>();
  for (const item of items.toReversed()) {
    const { text } = item;
    const runs = Array.from({ length: Math.max(1, text.length - RUN + 1) }, (_, at) => text.slice(at, at + RUN));
    if (runs.filter((run) => later.has(run)).length >= runs.length * REPEATED_SHARE) repeated.add(item);
    else for (const run of runs) later.add(run);
  }
  return repeated;
}
