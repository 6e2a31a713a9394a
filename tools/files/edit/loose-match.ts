import type { Edit, Match } from "./edit.js";
import { indentOf, reindent } from "./reindent.js";

/** The places where the old text stands but for its indentation and spacing. Whole lines win over parts of lines. */
export function looseMatches(text: string, edit: Edit): Match[] {
  const { old, next, endsLine } = trimBlankLines(edit);
  const needle = old.map(squeeze).join("\n");
  if (needle === "") return [];
  const lines = text.split("\n");
  const squeezed = lines.map(squeeze).join("\n");
  const mustStartLine = edit.wholeLines || /^[ \t]*\n/.test(edit.old);
  const mustEndLine = edit.wholeLines || endsLine;

  const whole: Match[] = [];
  const partial: Match[] = [];
  const cursor = new LineCursor(lines);
  for (let at = squeezed.indexOf(needle); at >= 0; at = squeezed.indexOf(needle, at + 1)) {
    const after = at + needle.length;
    const [opens, closes] = [(squeezed[at - 1] ?? "\n") === "\n", (squeezed[after] ?? "\n") === "\n"];
    if (!opens && (mustStartLine || splitsWord(squeezed, at))) continue;
    if (!closes && (mustEndLine || splitsWord(squeezed, after))) continue;

    const { index, offset, column } = cursor.seek(at);
    const found = lines.slice(index, index + old.length);
    const end = offset + found.join("\n").length;
    // Without new lines, the old ones go with their line break.
    const vanishes = next.length === 0 && opens && closes && endsLine;
    const replacement = (): string => {
      const [first = "", last = ""] = [found[0], found.at(-1)];
      const lastColumn = after - squeezed.lastIndexOf("\n", after - 1) - 1;
      const head = opens ? "" : first.slice(0, positionIn(first, column));
      const tail = closes ? "" : last.slice(positionIn(last, lastColumn - 1) + 1);
      const shape = found.with(0, opens ? first : indentOf(first) + first.slice(head.length));
      shape.push(shape.pop()?.slice(0, tail ? -tail.length : undefined) ?? "");
      const body = reindent({ old, next, found: shape }, lines).join("\n");
      return head + (opens ? body : body.replace(/^[ \t]+/, "")) + tail;
    };
    (opens && closes ? whole : partial).push({ start: offset, end: vanishes ? end + 1 : end, replacement });
  }
  return whole.length > 0 ? whole : partial;
}

export function squeeze(line: string): string {
  return line.trim().replace(/\s+/g, " ");
}

/** Blank lines around the old text say nothing of its place. The new text loses as many. */
function trimBlankLines(edit: Edit): { old: string[]; next: string[]; endsLine: boolean } {
  const [old, next] = [edit.old.split("\n"), edit.next.split("\n")];
  const isBlank = (line: string | undefined): boolean => line?.trim() === "";
  const endsLine = old.length > 1 && isBlank(old.at(-1));
  while (isBlank(old.at(-1))) {
    old.pop();
    if (isBlank(next.at(-1))) next.pop();
  }
  while (isBlank(old[0])) {
    old.shift();
    if (isBlank(next[0])) next.shift();
  }
  return { old, next, endsLine };
}

function splitsWord(text: string, at: number): boolean {
  return /^[\p{L}\p{M}\p{N}_$]{2}$/u.test(text.slice(at - 1, at + 1));
}

/** The position in a line of the character that has `column` once the line is squeezed. */
function positionIn(line: string, column: number): number {
  let passed = 0;
  for (const { 0: word, index } of line.matchAll(/\S+/g)) {
    if (column < passed + word.length) return index + column - passed;
    passed += word.length + 1;
  }
  return line.length;
}

/** Maps rising offsets in the squeezed text back to the file's lines. */
class LineCursor {
  #index = 0;
  #offset = 0;
  #squeezedOffset = 0;
  #squeezedLength: number;

  constructor(private readonly lines: readonly string[]) {
    this.#squeezedLength = squeeze(lines[0] ?? "").length;
  }

  seek(at: number): { index: number; offset: number; column: number } {
    while (at > this.#squeezedOffset + this.#squeezedLength) {
      this.#offset += (this.lines[this.#index++] ?? "").length + 1;
      this.#squeezedOffset += this.#squeezedLength + 1;
      this.#squeezedLength = squeeze(this.lines[this.#index] ?? "").length;
    }
    return { index: this.#index, offset: this.#offset, column: at - this.#squeezedOffset };
  }
}
