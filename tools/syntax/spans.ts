/** A stretch of text, from `start` up to but not including `end`. */
export interface Span {
  start: number;
  end: number;
}

export function splice(text: string, { start, end }: Span, replacement: string): string {
  return text.slice(0, start) + replacement + text.slice(end);
}

export function insert(text: string, offset: number, addition: string): string {
  return splice(text, { start: offset, end: offset }, addition);
}

export function lineStart(text: string, offset: number): number {
  return offset <= 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
}

export function lineEnd(text: string, offset: number): number {
  const end = text.indexOf("\n", offset);
  return end === -1 ? text.length : end;
}

/** The indentation of the line that holds `offset`. */
export function marginAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(lineStart(text, offset), lineEnd(text, offset)))?.[0] ?? "";
}

export function startsLine(text: string, offset: number): boolean {
  return text.slice(lineStart(text, offset), offset).trim() === "";
}

/** Whether nothing but a comment follows `offset` on its line. */
export function endsLine(text: string, offset: number): boolean {
  return /^\s*($|#(?!\[)|\/\/|\/\*.*\*\/\s*$)/.test(text.slice(offset, lineEnd(text, offset)));
}

/** Removes a span. If it had its lines to itself they go too, and the gaps above and below become one. */
export function cut(text: string, { start, end }: Span): string {
  const rest = text.slice(end).replace(/^[ \t]+/, "");
  if (!/^(\n|$)/.test(rest)) return text.slice(0, start) + rest;
  if (!startsLine(text, start)) return text.slice(0, start).trimEnd() + rest;
  const above = text.slice(0, lineStart(text, start));
  const below = rest.slice(1);
  const gapAbove = above.slice(lineEnd(above, above.trimEnd().length) + 1);
  const gapBelow = /^([ \t]*\n)*/.exec(below)?.[0] ?? "";
  const first = above.trim() === "" || /[{(:]$/.test(above.trimEnd().slice(-1));
  const last = /^\s*([})]|$)/.test(below);
  const gap = !last && (first || gapAbove.length > gapBelow.length) ? gapAbove : gapBelow;
  return above.slice(0, above.length - gapAbove.length) + gap + below.slice(gapBelow.length);
}
