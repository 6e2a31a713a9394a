import { ToolError } from "../../../src/errors.js";
import { oneLine } from "../../../src/text/shorten.js";
import { splitLines } from "../../../src/workspace/line-diff.js";
import { pageOf } from "../content/page.js";
import { counted, say } from "../words.js";
import type { Edit, Match } from "./edit.js";
import { squeeze } from "./loose-match.js";

const MAX_LISTED = 10;
const CONTEXT_LINES = 2;
const LEAST_LIKENESS = 0.3;
/** Only this much of a line is compared. */
const COMPARED_LENGTH = 300;
/** Shorter new text may well be in the file by chance. */
const TELLING_LENGTH = 12;

/** Lists the lines on which the matches start. */
export function ambiguityError(text: string, matches: readonly Match[], phrase: string): ToolError {
  const listed = matches.slice(0, MAX_LISTED).map(({ start }) => {
    const above = text.slice(0, start).split("\n");
    const line = `${above.at(-1)?.slice(-60)}${text.slice(start, start + 200).split("\n", 1)[0]}`;
    return { number: above.length, line: oneLine(line, 120) };
  });
  const numbers = listed.map(({ number }) => number).join(", ") + (matches.length > MAX_LISTED ? "…" : "");
  const headline = say(phrase, { times: counted(matches.length, "time"), numbers });
  return new ToolError([headline, ...listed.map(({ number, line }) => `${number}: ${line}`)].join("\n"));
}

/** Shows the block that is most like the old text, as it stands, ready to be quoted. */
export function missError(text: string, { old, next }: Edit, room: number): ToolError {
  const lines = splitLines(text);
  const wanted = splitLines(old.trim());
  const first = nearestBlock(lines, wanted);
  const done = next.trim().length >= TELLING_LENGTH && !old.includes(next.trim()) && text.includes(next.trim());
  const headline = say(done ? "miss-done" : "miss");
  if (first === undefined) return new ToolError(`${headline} ${say("nothing-near")}`);
  const range = { start: Math.max(1, first + 1 - CONTEXT_LINES), end: first + wanted.length + CONTEXT_LINES };
  const { start, end, text: block } = pageOf(lines, range, room / 2);
  return new ToolError(`${headline} ${say("nearest", { start, end })}\n${block}`);
}

/** The index of the run of lines that shares the most trigrams with `wanted`, by Dice's measure, in one pass. */
function nearestBlock(lines: readonly string[], wanted: readonly string[]): number | undefined {
  const wantedTrigrams = wanted.flatMap(trigrams);
  const known = new Set(wantedTrigrams);
  const [shared, total] = [[0], [0]];
  for (const [index, line] of lines.entries()) {
    const all = trigrams(line);
    shared.push((shared[index] ?? 0) + all.filter((trigram) => known.has(trigram)).length);
    total.push((total[index] ?? 0) + all.length);
  }
  const size = Math.min(wanted.length, lines.length);
  const sum = (sums: readonly number[], first: number): number => (sums[first + size] ?? 0) - (sums[first] ?? 0);
  let best: { first?: number; likeness: number } = { likeness: LEAST_LIKENESS };
  for (let first = 0; first + size <= lines.length; first++) {
    const common = Math.min(sum(shared, first), wantedTrigrams.length);
    const likeness = (2 * common) / (sum(total, first) + wantedTrigrams.length);
    if (likeness > best.likeness) best = { first, likeness };
  }
  return best.first;
}

function trigrams(line: string): string[] {
  const text = ` ${squeeze(line.slice(0, COMPARED_LENGTH)).toLowerCase()} `;
  const found: string[] = [];
  for (let at = 0; at + 3 <= text.length; at++) found.push(text.slice(at, at + 3));
  return found;
}
