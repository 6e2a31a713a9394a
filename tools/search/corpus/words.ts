/** Statuses, ports and error codes count as words. Shorter numbers are everywhere, and longer ones are data. */
const NUMBER = String.raw`(?<!\d)\d{3,5}(?!\d)`;
const IDENTIFIER = new RegExp(String.raw`[\p{L}_][\p{L}\p{M}\p{N}_]*|${NUMBER}`, "gu");
const PART = new RegExp(
  String.raw`\p{Lu}{2,}s(?!\p{Ll})|\p{Lu}+(?!\p{Ll})\p{N}*|\p{Lu}?[\p{Ll}\p{M}]+\p{N}*|[\p{Lo}\p{Lm}\p{M}]+|${NUMBER}`,
  "gu",
);
const UNSPACED = /^[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}].{2}/u;
/** Anything longer is a hash or encoded data. */
const LONGEST = 64;

export function identifiers(text: string): string[] {
  return (text.match(IDENTIFIER) ?? []).filter((identifier) => identifier.length <= LONGEST);
}

/** `parseHTTPHeader` and `parse_http_header` both give parse, http and header. Scripts without spaces give pairs. */
export function partsOf(identifier: string): string[] {
  return (identifier.match(PART) ?? []).flatMap((part) =>
    UNSPACED.test(part)
      ? Array.from({ length: part.length - 1 }, (_, at) => part.slice(at, at + 2))
      : part.toLowerCase(),
  );
}

/** The parts of an identifier, and last the whole as one word, which is the same in every naming style. */
export function termsOf(identifier: string): string[] {
  const parts = partsOf(identifier);
  return parts.length > 1 ? [...parts, identifier.replaceAll("_", "").toLowerCase()] : parts;
}

/** A number resembles nothing: 403 is no near miss for 404. */
export function isNumber(word: string): boolean {
  return /^\d/.test(word);
}

export function wordsOf(text: string): string[] {
  return identifiers(text).flatMap(partsOf);
}
