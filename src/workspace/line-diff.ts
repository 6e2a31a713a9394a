import { diffArrays } from "diff";

/** Lines `oldStart` up to `oldEnd` became lines `newStart` up to `newEnd`. They count from 0 and exclude the end. */
export interface Hunk {
  oldStart: number;
  oldEnd: number;
  newStart: number;
  newEnd: number;
}

const CONTEXT_LINES = 3;
/** The search is quadratic in the number of moved or repeated lines. Past this many, the change counts as one hunk. */
const MAX_EDIT_LENGTH = 2000;

/** Each line keeps its LF, so the lines join to the text. */
export function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

export function diffLines(before: readonly string[], after: readonly string[]): Hunk[] {
  const shortest = Math.min(before.length, after.length);
  let head = 0;
  while (head < shortest && before[head] === after[head]) head++;
  let tail = 0;
  while (tail < shortest - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++;

  const kept = commonLines(before.slice(head, before.length - tail), after.slice(head, after.length - tail));
  kept.push([before.length - tail - head, after.length - tail - head]);
  const hunks: Hunk[] = [];
  let [oldStart, newStart] = [head, head];
  for (const [oldIndex, newIndex] of kept) {
    const [oldEnd, newEnd] = [head + oldIndex, head + newIndex];
    if (oldEnd > oldStart || newEnd > newStart) hunks.push({ oldStart, oldEnd, newStart, newEnd });
    [oldStart, newStart] = [oldEnd + 1, newEnd + 1];
  }
  return hunks;
}

/** An undefined side is a file that does not exist. */
export function unifiedDiff(name: string, before: string | undefined, after: string | undefined): string {
  const [old, next] = [splitLines(before ?? ""), splitLines(after ?? "")];
  const label = (side: string, text?: string): string => (text === undefined ? "/dev/null" : `${side}/${name}`);
  const sections = groupNearby(diffLines(old, next)).map((hunks) => formatSection(hunks, old, next));
  return `--- ${label("a", before)}\n+++ ${label("b", after)}\n${sections.join("")}`;
}

/** Pairs of indexes. Lines that only one side has are set aside first, which makes most large changes cheap. */
function commonLines(before: readonly string[], after: readonly string[]): [number, number][] {
  const shared = (lines: readonly string[], others: Set<string>): number[] =>
    lines.flatMap((line, index) => (others.has(line) ? [index] : []));
  const [old, next] = [shared(before, new Set(after)), shared(after, new Set(before))];
  const parts = diffArrays(old, next, {
    comparator: (left, right) => before[left] === after[right],
    maxEditLength: MAX_EDIT_LENGTH,
  });
  const pairs: [number, number][] = [];
  let [left, right] = [0, 0];
  for (const { added, removed, count } of parts ?? []) {
    if (added) right += count;
    else if (removed) left += count;
    else for (let n = 0; n < count; n++) pairs.push([old[left++] as number, next[right++] as number]);
  }
  return pairs;
}

function groupNearby(hunks: readonly Hunk[]): [Hunk, ...Hunk[]][] {
  const groups: [Hunk, ...Hunk[]][] = [];
  let end = 0;
  for (const hunk of hunks) {
    const group = groups.at(-1);
    if (group && hunk.oldStart - end <= 2 * CONTEXT_LINES) group.push(hunk);
    else groups.push([hunk]);
    end = hunk.oldEnd;
  }
  return groups;
}

function formatSection(hunks: [Hunk, ...Hunk[]], before: readonly string[], after: readonly string[]): string {
  const [first, last] = [hunks[0], hunks.at(-1) ?? hunks[0]];
  const lead = Math.min(CONTEXT_LINES, first.oldStart);
  const trail = Math.min(CONTEXT_LINES, before.length - last.oldEnd);
  let body = "";
  let position = first.oldStart - lead;
  for (const { oldStart, oldEnd, newStart, newEnd } of hunks) {
    body += marked(" ", before.slice(position, oldStart));
    body += marked("-", before.slice(oldStart, oldEnd)) + marked("+", after.slice(newStart, newEnd));
    position = oldEnd;
  }
  body += marked(" ", before.slice(position, position + trail));
  const span = (start: number, end: number): string => `${end > start ? start + 1 : start},${end - start}`;
  const old = span(first.oldStart - lead, last.oldEnd + trail);
  return `@@ -${old} +${span(first.newStart - lead, last.newEnd + trail)} @@\n${body}`;
}

function marked(sign: string, lines: readonly string[]): string {
  return lines.map((line) => sign + (line.endsWith("\n") ? line : `${line}\n\\ No newline at end of file\n`)).join("");
}
