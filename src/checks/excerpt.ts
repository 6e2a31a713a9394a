import { stripVTControlCharacters } from "node:util";
import { wellFormed } from "../text/shorten.js";
import { say } from "./words.js";

const FAILURE = /error|\bfail|assert|panic|exception|traceback|expected|^\s*not ok|^E {2}|[✗✖×●]/i;
/** A passing test may have "error" in its name. */
const SUCCESS = /^\s*(ok|pass(ed)?|--- pass|=== run|# subtest)\b|[✓✔√]|\b(passed|\.\.\. ok)\s*(\[.*\])?$/i;
const LINES_BEFORE = 2;
const LINES_AFTER = 8;
const LONGEST_LINE = 400;
/** About the length of the mark for a gap. */
const GAP = 25;

/** The part of a command's output that tells why it failed: its summary at the end, and the first failures. */
export function excerpt(output: string, length: number): string {
  // A progress bar redraws its line after each carriage return.
  const plain = stripVTControlCharacters(output).replace(/\r+\n/g, "\n").trimEnd();
  const whole = plain.split("\n").map((line) => line.slice(line.lastIndexOf("\r") + 1));
  if (whole.join("\n").length <= length) return whole.join("\n");

  const lines = whole.map((line) =>
    line.length > LONGEST_LINE ? `${wellFormed(line.slice(0, LONGEST_LINE))}…` : line,
  );
  const kept = new Set<number>();
  let used = GAP;
  const keep = (indexes: Iterable<number>, limit: number): void => {
    for (const index of indexes) {
      const line = lines[index];
      if (line === undefined || kept.has(index)) continue;
      const size = line.length + 1 + (kept.has(index - 1) || kept.has(index + 1) ? 0 : GAP);
      if (used + size > limit) return;
      used += size;
      kept.add(index);
    }
  };
  const fromEnd = [...lines.keys()].reverse();
  keep(fromEnd, length / 4);
  keep(aroundFailures(lines), length);
  keep([...lines.keys()].slice(0, LINES_AFTER), length);
  keep(fromEnd, length);
  return withGaps(lines, kept);
}

function* aroundFailures(lines: readonly string[]): Generator<number> {
  for (const [index, line] of lines.entries()) {
    if (!FAILURE.test(line) || SUCCESS.test(line)) continue;
    for (let near = index - LINES_BEFORE; near <= index + LINES_AFTER; near++) yield near;
  }
}

function withGaps(lines: readonly string[], kept: ReadonlySet<number>): string {
  const order = [...kept].sort((a, b) => a - b);
  return order
    .flatMap((index, place) => {
      const count = index - (order[place - 1] ?? -1) - 1;
      return count > 0 ? [say("lines-left-out", { count }), lines[index]] : [lines[index]];
    })
    .join("\n");
}
