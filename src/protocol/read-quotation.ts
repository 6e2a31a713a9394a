import type { Cursor, Parse } from "./cursor.js";

const LONGEST_SPAN = 4000;

export interface Quotation {
  text: string;
  fenced: boolean;
}

/** Reads the code span or fence that starts at a backtick or tilde, passing all of its text to `say`. */
export function* readQuotation(
  cursor: Cursor,
  atLineStart: boolean,
  say: (text: string) => void,
): Parse<Quotation | undefined> {
  const backticks = (yield* cursor.peek()) === "`";
  const mark = yield* cursor.until(backticks ? /[^`]/g : /[^~]/g, say);
  if (mark.length >= 3 && (backticks || atLineStart)) {
    const info = yield* cursor.lookAhead(/[\n`]/, LONGEST_SPAN);
    if (!info.endsWith("`")) return { text: yield* readFence(cursor, mark, say), fenced: true };
  }
  if (!backticks) return undefined;
  // A stray backtick must not hide the calls below it, so only a span that opens with a tag may cross lines.
  const multiline = (yield* cursor.peek()) === "<";
  const closer = `(?<!\`)\`{${mark.length}}`;
  const ahead = yield* cursor.lookAhead(new RegExp(`${closer}[^\`]${multiline ? "" : "|\\n"}`), LONGEST_SPAN);
  const end = ahead.search(new RegExp(`${closer}(?!\`)`));
  if (end < 0) return undefined;
  say(cursor.take(end + mark.length));
  return { text: ahead.slice(0, end), fenced: false };
}

function* readFence(cursor: Cursor, mark: string, say: (text: string) => void): Parse<string> {
  const closer = new RegExp(`^${mark.charAt(0)}{${mark.length},}$`);
  let text = yield* cursor.until(/\n/g, say);
  while (yield* cursor.peek()) {
    say(cursor.take(1));
    const line = yield* cursor.until(/\n/g, say);
    if (closer.test(line.trim())) break;
    text += `\n${line}`;
  }
  return text;
}
