import type { Node } from "web-tree-sitter";
import { parts } from "../../syntax/languages/language.js";
import { marginAt, type Span } from "../../syntax/spans.js";
import type { Syntax } from "../../syntax/syntax.js";

/** Where code is to go. The text before `start` already indents its first line by `margin`. */
export interface Slot extends Span {
  text: string;
  margin: string;
}

/** Re-indents `content` for a slot, in the file's own tabs or spaces. The inside of a string is left as it is. */
export function fit(syntax: Syntax, content: string, slot: Slot): string {
  const [first = "", ...rest] = content.split("\n");
  if (rest.length === 0) return first.trimStart();
  const inString = stringRows(syntax, content);
  const code = rest.filter((line, index) => line.trim() !== "" && !inString.has(index + 1));
  const base = marginAt(first, 0) || lostMargin(syntax, first, code, slot);
  const own = commonestStep([base + first.trimStart(), ...code]);
  const unit = own && unitFor(syntax, slot);
  const moved = rest.map((line, index) => {
    const margin = marginAt(line, 0);
    if (margin === line || inString.has(index + 1) || !margin.startsWith(base)) return line;
    const inner = margin.slice(base.length);
    return slot.margin + (own && unit ? inner.replaceAll(own, unit) : inner) + line.slice(margin.length);
  });
  return [first.trimStart(), ...moved].join("\n");
}

/** One level of a text's indentation, if it shows any. */
export function unitOf(syntax: Syntax, text: string): string | undefined {
  const inString = stringRows(syntax, text);
  return commonestStep(text.split("\n").filter((_, row) => !inString.has(row)));
}

/** The code being replaced knows best, in a file of mixed styles. Go has tabs even where the file shows none. */
function unitFor(syntax: Syntax, { text, start, end, margin }: Slot): string | undefined {
  const fixed = syntax.language.indent === "\t" ? "\t" : undefined;
  return unitOf(syntax, margin + text.slice(start, end)) ?? unitOf(syntax, text) ?? fixed;
}

function commonestStep(lines: readonly string[]): string | undefined {
  const counts = new Map<string, number>();
  for (const [, , step = ""] of lines.join("\n").matchAll(/^([ \t]*)[^\s*].*[{:]\n+(?=\1(\t| {2,8})\S)/gm)) {
    counts.set(step, (counts.get(step) ?? 0) + 1);
  }
  return [...counts].sort((one, other) => other[1] - one[1])[0]?.[0];
}

/** Models often start the first line at the tag, and indent the others as the file does. This finds that margin. */
function lostMargin(syntax: Syntax, first: string, code: readonly string[], slot: Slot): string {
  const { offside, indent } = syntax.language;
  const margins = code.map((line) => marginAt(line, 0));
  const least = margins.reduce((one, other) => (other.length < one.length ? other : one), margins[0] ?? "");
  if (!slot.margin || !least.startsWith(slot.margin)) return "";
  const sameLevel = /^(@|#|\/[/*])/.test(first) || (!offside && /^\s*\}/.test(code.at(-1) ?? ""));
  const expected = sameLevel ? "" : first.endsWith(":") ? (unitFor(syntax, slot) ?? indent) : undefined;
  return least.slice(slot.margin.length) === expected ? slot.margin : "";
}

/** The rows that begin inside a string. */
function stringRows(syntax: Syntax, code: string): Set<number> {
  const { strings, offside } = syntax.language;
  if (strings.length === 0 || !/["'`]/.test(code)) return new Set();
  const rowsIn = (root: Node): number[] =>
    root
      .descendantsOfType([...strings])
      .filter((node) => node.endPosition.row > node.startPosition.row && !(offside && isDocstring(node)))
      .flatMap(({ startPosition: from, endPosition: to }) =>
        Array.from({ length: to.row - from.row }, (_, index) => from.row + 1 + index),
      );
  const alone = syntax.read(code, (root) => (root.hasError && !offside ? undefined : rowsIn(root)));
  // A JavaScript method parses only inside a class.
  const asMember = (): number[] | undefined =>
    syntax.read(`class _ {${code}\n}`, (root) => (root.hasError ? undefined : rowsIn(root)));
  return new Set(alone ?? asMember() ?? syntax.read(code, rowsIn));
}

function isDocstring({ parent }: Node): boolean {
  return parent?.type === "expression_statement" && parts(parent).length === 1;
}
