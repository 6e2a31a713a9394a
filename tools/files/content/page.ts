import { wellFormed } from "../../../src/text/shorten.js";
import type { Hunk } from "../../../src/workspace/line-diff.js";
import { say } from "../words.js";

/** Lines count from 1, and `end` is included. Without an `end`, the range reaches the end of the file. */
export interface Range {
  start: number;
  end?: number;
}

/** The part of a range that fits the room. An empty page has `end` before `start`. */
export interface Page extends Required<Range> {
  text: string;
  /** Some lines were too long to show whole. */
  clipped: boolean;
}

/** In a range that does not fit, no line gets more than this share of the room. */
const LINE_SHARE = 0.25;
const LONGEST_CUT_LINE = 10_000;

export function pageOf(lines: readonly string[], { start, end = lines.length }: Range, room: number): Page {
  const last = Math.min(end, lines.length);
  const whole = fill(lines, start, last, room, Number.POSITIVE_INFINITY);
  return whole.end >= last
    ? whole
    : fill(lines, start, last, room, Math.min(LONGEST_CUT_LINE, Math.floor(room * LINE_SHARE)));
}

export function covers(outer: Range, inner: Range): boolean {
  const never = Number.POSITIVE_INFINITY;
  return outer.start <= inner.start && (outer.end ?? never) >= (inner.end ?? never);
}

/** Where the same text lies after a change. The range takes in whatever was written at its edges. */
export function follow({ start, end }: Range, hunks: readonly Hunk[]): Range {
  const above = hunks.findLast(({ oldStart }) => oldStart < start - 1);
  const first = above && (above.oldEnd >= start ? above.newStart + 1 : start + above.newEnd - above.oldEnd);
  if (end === undefined) return { start: first ?? start };
  const within = hunks.findLast(({ oldStart, oldEnd }) => oldStart < end || oldEnd === end);
  return { start: first ?? start, end: within ? within.newEnd + Math.max(0, end - within.oldEnd) : end };
}

function fill(lines: readonly string[], start: number, last: number, room: number, longest: number): Page {
  const page = { start, end: start - 1, text: "", clipped: false };
  for (; page.end < last; page.end++) {
    const line = lines[page.end] as string;
    const shown = line.length > longest ? clip(line, longest) : line;
    if (page.text.length + shown.length > room) break;
    page.text += shown;
    page.clipped ||= shown !== line;
  }
  return page;
}

function clip(line: string, length: number): string {
  return `${wellFormed(line.slice(0, length))}${say("line-cut")}\n`;
}
