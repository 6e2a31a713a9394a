/** The known name that `typed` is most likely a slip for, if any is near. `formsOf` gives other ways to write one. */
export function nearest(
  typed: string,
  known: Iterable<string>,
  formsOf: (name: string) => string[] = (name) => [name],
): string | undefined {
  const wanted = letters(typed);
  let best: string | undefined;
  let least = Math.min(3, wanted.length / 2);
  for (const name of known) {
    const distance = Math.min(...formsOf(name).map((form) => editDistance(wanted, letters(form))));
    if (distance < least) [best, least] = [name, distance];
  }
  return best;
}

/** A sentence to append to a warning, or nothing. */
export function didYouMean(name: string | undefined): string {
  return name ? ` Did you mean ${name}?` : "";
}

function letters(name: string): string {
  return name.toLowerCase().replace(/[^a-z]/g, "");
}

function editDistance(a: string, b: string): number {
  // Swapped letters are the likeliest slip: "modle" is nearer to "model" than to "mode".
  if (a !== b && [...a].sort().join() === [...b].sort().join()) return 0.5;
  let row = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min((next[j] ?? 0) + 1, (row[j + 1] ?? 0) + 1, (row[j] ?? 0) + (a[i] === b[j] ? 0 : 1)));
    }
    row = next;
  }
  return row[b.length] ?? 0;
}
