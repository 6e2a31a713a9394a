import { ToolError } from "../../src/errors.js";
import { fenced } from "../../src/text/fence.js";
import { wellFormed } from "../../src/text/shorten.js";
import { say } from "./words.js";

/** What a result needs besides the text. */
const FRAME = 400;
/** However large the budget, the rest of a long page is seldom worth its tokens. */
const LONGEST_PAGE = 40_000;

/** As much of `text` from `offset` as fits in `room`, fenced, and where the rest begins. */
export function page(text: string, offset: number, room: number): string {
  if (offset > 0 && offset >= text.length) throw new ToolError(say("past-end", { length: text.length }));
  const window = text.slice(offset, offset + Math.max(FRAME, Math.min(room, LONGEST_PAGE) - FRAME));
  if (offset + window.length === text.length) return fenced(wellFormed(window));
  const lastBreak = window.lastIndexOf("\n") + 1;
  const shown = wellFormed(lastBreak > window.length / 2 ? window.slice(0, lastBreak) : window);
  return `${fenced(shown)}\n${say("more", { next: offset + shown.length, length: text.length })}`;
}

/** As many lines as fit in `room`, fenced, and how many more there are. */
export function listing(lines: readonly string[], room: number): string {
  let left = room - FRAME;
  const shown = lines.filter((line) => {
    left -= line.length + 1;
    return left >= 0;
  });
  const count = lines.length - shown.length;
  return fenced(shown.join("\n")) + (count > 0 ? `\n${say("more-lines", { count })}` : "");
}
