import type { Node } from "web-tree-sitter";
import { parts } from "./languages/language.js";
import { marginAt, type Span, splice } from "./spans.js";
import type { Syntax } from "./syntax.js";

/** Where code is to go. The text before `start` already indents its first line by `margin`. */
export interface Slot extends Span {
  text: string;
  margin: string;
}

/** Re-indents `content` for a slot, in the file's own tabs or spaces. The inside of a string is left as it is. */
export function fit(syntax: Syntax, content: string, slot: Slot): string {
  const [first = "", ...rest] = content.split("\n");
  const unit =
    unitOf(slot.margin + slot.text.slice(slot.start, slot.end)) ?? unitOf(slot.text) ?? syntax.language.indent;
  const inString = stringRows(syntax, content, slot);
  const code = rest.filter((line, index) => line.trim() !== "" && !inString.has(index + 1));
  const base = marginAt(first, 0) || lostMargin(first, code, slot.margin, unit);
  const own = unitOf([base + first.trimStart(), ...code].join("\n")) ?? unit;
  const moved = rest.map((line, index) => {
    const margin = marginAt(line, 0);
    if (margin === line || inString.has(index + 1) || !margin.startsWith(base)) return line;
    return slot.margin + margin.slice(base.length).replaceAll(own, unit) + line.slice(margin.length);
  });
  return [first.trimStart(), ...moved].join("\n");
}

/** One level of indentation: the commonest step after a line that opens a block. */
export function unitOf(text: string): string | undefined {
  const counts = new Map<string, number>();
  for (const [, , step = ""] of text.matchAll(/^([ \t]*)[^\s*].*[{:]\n+(?=\1(\t| {2,8})\S)/gm)) {
    counts.set(step, (counts.get(step) ?? 0) + 1);
  }
  return [...counts].sort((one, other) => other[1] - one[1])[0]?.[0];
}

/** Models often start the first line at the tag, and indent the others as the file does. This finds that margin. */
function lostMargin(first: string, code: readonly string[], margin: string, unit: string): string {
  const margins = code.map((line) => marginAt(line, 0));
  const least = margins.reduce((one, other) => (other.length < one.length ? other : one), margins[0] ?? "");
  const sameLevel = /^(@|#|\/[/*])/.test(first) || /^\s*\}/.test(code.at(-1) ?? "");
  if (sameLevel) return least === margin ? margin : "";
  return first.endsWith(":") && least === margin + unit ? margin : "";
}

/** The rows of `content` that begin inside a string. A member parses only in its class, so it is read in its slot. */
function stringRows(syntax: Syntax, content: string, slot: Slot): Set<number> {
  const { language } = syntax;
  if (!/["'`]/.test(content) || !content.includes("\n")) return new Set();
  const { text, start } = language.offside
    ? { text: content, start: 0 }
    : { ...slot, text: splice(slot.text, slot, content) };
  const top = text.slice(0, start).split("\n").length - 1;
  const bottom = top + content.split("\n").length;
  return syntax.read(text, (root) => {
    const rows = root
      .descendantsOfType([...language.strings], { row: top, column: 0 }, { row: bottom, column: 0 })
      .filter((node) => !(language.offside && isDocstring(node)))
      .flatMap(({ startPosition: from, endPosition: to }) =>
        Array.from({ length: to.row - from.row }, (_, index) => from.row + 1 + index - top),
      );
    return new Set(rows);
  });
}

function isDocstring({ parent }: Node): boolean {
  return parent?.type === "expression_statement" && parts(parent).length === 1;
}
