import type { Cursor, Parse, Tag } from "./cursor.js";

const CDATA_START = "<![CDATA[";
const CDATA_END = "]]>";

export interface ValueTags {
  /** The element that holds the value, and the call around it. */
  element: string;
  call: string;
  literal: boolean;
}

/** Reads a parameter's value and its closing tag. Returns undefined if the stream ends first. */
export function* readValue(cursor: Cursor, tags: ValueTags): Parse<string | undefined> {
  const lead = yield* cursor.whitespace();
  if (yield* cursor.startsWith(CDATA_START)) return yield* readCdata(cursor, tags);
  const rest = yield* readText(cursor, tags);
  if (rest === undefined) return undefined;
  return tags.literal ? lead.replace(/^\r?\n/, "") + rest : rest.trim();
}

function* readText(cursor: Cursor, { element, call, literal }: ValueTags): Parse<string | undefined> {
  let value = "";
  let openCopies = 0;
  // An unclosed copy of the tag may be a placeholder, as in "usage: git <command>". It is not one inside a quoted
  // call, or straight after a closing tag, where it more likely shows that the model closed a parameter wrongly.
  let mayBePlaceholders = true;
  let quotedCalls = 0;
  let afterClosingTag = false;
  for (;;) {
    const text = yield* cursor.until(/</g);
    if (!(yield* cursor.peek())) return undefined;
    const tag = yield* cursor.peekTag();
    let raw = cursor.take(tag?.raw.length ?? 1);
    value += text;
    if (tag?.name === element && tag.kind === "close") {
      raw += yield* cursor.whitespace();
      const next = yield* cursor.peekTag();
      const atStopToken = closes(next, call);
      if (openCopies === 0 && (!literal || atStopToken || (next && next.kind !== "close"))) return value;
      if (openCopies === 0 && !(yield* cursor.peek())) return value;
      if (atStopToken && quotedCalls === 0 && mayBePlaceholders) return value;
      openCopies = Math.max(0, openCopies - 1);
      mayBePlaceholders ||= openCopies === 0;
    } else if (tag?.name === element && tag.kind === "open") {
      openCopies += 1;
      if (afterClosingTag && text.trim() === "") mayBePlaceholders = false;
    } else if (tag?.name === call && tag.kind !== "empty") {
      quotedCalls = Math.max(0, quotedCalls + (tag.kind === "open" ? 1 : -1));
    }
    afterClosingTag = tag?.kind === "close";
    value += raw;
  }
}

/** Only a `]]>` that the closing tag follows ends the value, so the value may hold `]]>` and wrapped copies. */
function* readCdata(cursor: Cursor, { element }: ValueTags): Parse<string | undefined> {
  cursor.take(CDATA_START.length);
  let value = "";
  let openCopies = 0;
  for (;;) {
    value += yield* cursor.until(/[<\]]/g);
    if (!(yield* cursor.peek())) return undefined;
    if (yield* cursor.startsWith(CDATA_END)) {
      const raw = cursor.take(CDATA_END.length) + (yield* cursor.whitespace());
      const next = yield* cursor.peekTag();
      if (next && closes(next, element) && openCopies-- === 0) {
        cursor.take(next.raw.length);
        return value;
      }
      value += raw;
    } else if (yield* cursor.startsWith(`<${element}>`)) {
      value += cursor.take(element.length + 2) + (yield* cursor.whitespace());
      if (yield* cursor.startsWith(CDATA_START)) openCopies += 1;
    } else {
      value += cursor.take(1);
    }
  }
}

export function closes(tag: Tag | undefined, name: string): boolean {
  return tag?.kind === "close" && tag.name === name;
}
