import type { Cursor, Parse } from "./cursor.js";

/** How some models mark a thought at the start of a reply, where a server does not take it out. */
const MARKS = [
  // Magistral
  { opener: "[THINK]", closer: "[/THINK]" },
  // Kimi
  { opener: "◁think▷", closer: "◁/think▷" },
  // Gemma
  { opener: "<|channel>thought", closer: "<channel|>" },
  // Cohere's Command
  { opener: "<|START_THINKING|>", closer: "<|END_THINKING|>" },
  // gpt-oss, when its special tokens are dropped and the names of its channels stay
  { opener: "analysis", next: /^analysis[A-Z]/, closer: "assistantfinal" },
];

/** Consumes such an opening mark if one starts here, and gives the mark that will close it. */
export function* readThoughtMark(cursor: Cursor): Parse<string | undefined> {
  for (const { opener, next, closer } of MARKS) {
    if (!(yield* cursor.startsWith(opener))) continue;
    if (next && !next.test(yield* cursor.lookAhead(next, opener.length + 1))) continue;
    cursor.take(opener.length);
    return closer;
  }
  return undefined;
}

/** Consumes a thought through `closer`, or else to the end of the stream, passing each part on as it arrives. */
export function* readThought(cursor: Cursor, closer: string, onPart: (text: string) => void): Parse<string> {
  const start = new RegExp(`[${closer.charAt(0)}]`, "g");
  let whole = yield* cursor.until(start, onPart);
  while ((yield* cursor.peek()) && !(yield* cursor.startsWith(closer))) {
    const character = cursor.take(1);
    onPart(character);
    whole += character + (yield* cursor.until(start, onPart));
  }
  if (yield* cursor.peek()) cursor.take(closer.length);
  return whole;
}
