import { diffLines, type Hunk, splitLines } from "./line-diff.js";

/**
 * Joins two changes to `base`, line by line and whatever the encoding. Undefined when both change the same line. Where
 * both add lines at one place, those of `first` come first.
 */
export function mergeChanges(base: Buffer, first: Buffer, second: Buffer): Buffer | undefined {
  const old = linesOf(base);
  const changes = [linesOf(first), linesOf(second)]
    .flatMap((lines) => diffLines(old, lines).map((hunk) => ({ ...hunk, text: addedBy(hunk, lines).join("") })))
    .sort((a, b) => a.oldStart - b.oldStart || a.oldEnd - b.oldEnd);
  let [merged, copied] = ["", 0];
  for (const [index, { oldStart, oldEnd, text }] of changes.entries()) {
    const last = changes[index - 1];
    if (last?.oldStart === oldStart && last.oldEnd === oldEnd && last.text === text) continue;
    if (oldStart < copied || /[^\n]$/.test(merged.slice(-1))) return undefined;
    merged += old.slice(copied, oldStart).join("") + text;
    copied = oldEnd;
  }
  return Buffer.from(merged + old.slice(copied).join(""), "latin1");
}

/** Whether `later` still has the change from `before` to `after`: the lines that it added, and not those it removed. */
export function keepsChange(before: Buffer, after: Buffer, later: Buffer): boolean {
  const [old, next, now] = [linesOf(before), linesOf(after), linesOf(later)];
  const since = diffLines(next, now);
  return diffLines(old, next).every(({ oldStart, oldEnd, newStart, newEnd }) =>
    since.every((hunk) => {
      if (newEnd > newStart && hunk.oldEnd > hunk.oldStart && hunk.oldStart < newEnd && hunk.oldEnd > newStart)
        return false;
      const isBeside = hunk.oldStart <= newEnd && hunk.oldEnd >= newStart;
      return !isBeside || !addedBy(hunk, now).some((line) => old.slice(oldStart, oldEnd).includes(line));
    }),
  );
}

function linesOf(bytes: Buffer): string[] {
  return splitLines(bytes.toString("latin1"));
}

function addedBy({ newStart, newEnd }: Hunk, lines: readonly string[]): string[] {
  return lines.slice(newStart, newEnd);
}
