import { ToolError } from "../../../src/errors.js";
import { splitLines } from "../../../src/workspace/line-diff.js";
import { say } from "../words.js";
import type { Edit, Match } from "./edit.js";
import { looseMatches } from "./loose-match.js";
import { ambiguityError, missError } from "./miss.js";
import { withoutLineNumbers } from "./pasted-numbers.js";
import { indentOf } from "./reindent.js";

/** It belongs to the letter before it, so no match may end there. */
const ACCENT = /[\u0300-\u036f]/;

interface Replaced {
  text: string;
  loose: boolean;
}

/** Takes exact matches if there are any, and otherwise a loose match if there is just one. */
export function replace(text: string, edit: Edit, room: number): Replaced {
  return (edit.lastBreak && replaceAtEnd(text, edit, room)) || replaceAnywhere(text, edit, room);
}

/** Undefined if the file does not end with the old text after all. */
function replaceAtEnd(text: string, edit: Edit, room: number): Replaced | undefined {
  const ended = text.replace(/(?<=[^\n])$/, "\n");
  const tail = edit.old === "" ? ended : splitLines(ended).slice(-splitLines(edit.old).length).join("");
  if (tail !== edit.old && looseMatches(tail, edit).length === 0) return undefined;
  const replaced = replaceAnywhere(tail, { ...edit, occurrence: undefined }, room);
  const whole = ended.slice(0, ended.length - tail.length) + replaced.text;
  const isBare = edit.lastBreak === "remove" || (edit.lastBreak === "keep" && ended !== text);
  return { ...replaced, text: isBare ? whole.replace(/\n$/, "") : whole };
}

function replaceAnywhere(text: string, edit: Edit, room: number): Replaced {
  if (edit.old === "") {
    if (text !== "") throw new ToolError(say("no-anchor"));
    return { text: edit.next, loose: false };
  }
  // An accent is one character or two, as macOS often writes it. The model cannot see which.
  const spellings = [edit.old, edit.old.normalize("NFD"), edit.old.normalize("NFC")];
  const exact = exactMatches(text, { ...edit, old: spellings.find((old) => text.includes(old)) ?? edit.old });
  const shifted = exact.length === 1 ? exact.flatMap((match) => reindented(text, match, edit)) : [];
  if (shifted.length > 0) return { text: splice(text, choose(text, shifted, edit)), loose: true };
  if (exact.length > 0) return { text: splice(text, choose(text, exact, edit)), loose: false };

  const bare = withoutLineNumbers(edit, text);
  let loose = looseMatches(text, edit);
  if (loose.length === 0 && bare) loose = looseMatches(text, bare);
  if (loose.length === 0) throw missError(text, bare ?? edit, room);
  if (loose.length > 1) throw ambiguityError(text, loose, "ambiguous-loose");
  return { text: splice(text, choose(text, loose, edit)), loose: true };
}

/** Overlapping matches count too: they make the place just as uncertain. */
function exactMatches(text: string, { old, next, wholeLines }: Edit): Match[] {
  const matches: Match[] = [];
  const replacement = (): string => next;
  for (let start = text.indexOf(old); start >= 0; start = text.indexOf(old, start + 1)) {
    if (ACCENT.test(text[start + old.length] ?? "")) continue;
    if (!wholeLines || start === 0 || text[start - 1] === "\n")
      matches.push({ start, end: start + old.length, replacement });
  }
  return matches;
}

/** A line quoted with too little indentation still matches exactly, but the lines added beside it would be misplaced. */
function reindented(text: string, { start }: Match, edit: Edit): Match[] {
  const indent = indentOf(edit.old);
  if (!indent || !/^[ \t]$/.test(text[start - 1] ?? "") || edit.old.trim().includes("\n")) return [];
  const [first, ...added] = edit.next.split("\n").filter((line) => line.trim());
  if (!first || !added.some((line) => indentOf(line) === indent)) return [];
  const lineStart = text.lastIndexOf("\n", start) + 1;
  if (text.slice(lineStart, start).trim()) return [];
  return looseMatches(text, edit).filter((match) => match.start === lineStart);
}

function choose(text: string, matches: Match[], { occurrence, unlessUnique }: Edit): Match[] {
  if (matches.length === 1 && (occurrence === undefined || unlessUnique)) return matches;
  if (occurrence === undefined) throw ambiguityError(text, matches, "ambiguous");
  if (occurrence === "all") return matches;
  if (occurrence > matches.length) throw ambiguityError(text, matches, "too-few");
  return matches.slice(occurrence - 1, occurrence);
}

/** A match that overlaps an earlier one is passed over. */
function splice(text: string, matches: readonly Match[]): string {
  let result = "";
  let copied = 0;
  for (const { start, end, replacement } of matches) {
    if (start < copied) continue;
    result += text.slice(copied, start) + replacement();
    copied = end;
  }
  return result + text.slice(copied);
}
