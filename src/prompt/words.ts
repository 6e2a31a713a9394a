/** Replaces each `{{name}}` in one pass, so that a value is never read as a template. */
export function fill(template: string, values: Record<string, string | number> = {}): string {
  return template.replace(/\{\{(\w+)\}\}/g, (whole, name: string) => String(values[name] ?? whole));
}

/** Reads a Markdown file of `## key` sections as a function from a key to its filled-in text. */
export function phrases(markdown: string): (key: string, values?: Record<string, string | number>) => string {
  const sections = new Map<string, string>();
  for (const section of markdown.split(/^## /m).slice(1)) {
    const end = section.indexOf("\n");
    sections.set(section.slice(0, end).trim(), section.slice(end).trim());
  }
  return (key, values) => {
    const template = sections.get(key);
    if (template === undefined) throw new Error(`No phrase is named "${key}".`);
    return fill(template, values);
  };
}

/** Quotes text in a fence that nothing inside it can close, leaving every byte as it is. */
export function fenced(text: string): string {
  let longest = 2;
  for (const [run] of text.matchAll(/`{3,}/g)) longest = Math.max(longest, run.length);
  const fence = "`".repeat(longest + 1);
  return `${fence}\n${text}${text.endsWith("\n") ? "" : "\n"}${fence}`;
}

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
