/** Flattens text to one line of at most `length` characters. */
export function oneLine(text: string, length: number): string {
  const flat = text
    .trimStart()
    .slice(0, length * 4)
    .replace(/\s+/g, " ")
    .trim();
  return flat.length > length ? `${wellFormed(flat.slice(0, length - 1))}…` : flat;
}

/** Drops the halves of surrogate pairs that cutting leaves at either end. Providers reject them. */
export function wellFormed(text: string): string {
  return text.replace(/^[\uDC00-\uDFFF]|[\uD800-\uDBFF]$/g, "");
}

/** About how many of a text's characters take `bytes` bytes. */
export function lengthWithin(text: string, bytes: number): number {
  return text ? Math.floor((bytes * text.length) / Buffer.byteLength(text)) : 0;
}

/** Keeps the head and tail of text longer than `length`, with `gap(omitted characters)` on a line between them. */
export function cutMiddle(text: string, length: number, gap: (omitted: number) => string): string {
  if (text.length <= length) return text;
  const half = Math.floor(Math.max(0, length) / 2);
  const head = text.slice(0, half).replace(/(?<=\n)[^\n]{1,200}$/, "");
  const tail = text.slice(text.length - half).replace(/^[^\n]{0,200}\n(?=.)/s, "");
  const omitted = text.length - head.length - tail.length;
  return `${wellFormed(head)}${head.endsWith("\n") ? "" : "\n"}${gap(omitted)}\n${wellFormed(tail)}`;
}
