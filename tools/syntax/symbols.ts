import type { Node } from "web-tree-sitter";
import { codeEnd, type Extent, extentOf } from "./extent.js";
import { type Language, parts } from "./languages/language.js";
import type { Span } from "./spans.js";
import type { Syntax } from "./syntax.js";

export interface CodeSymbol extends Extent {
  /** Such as `Class.method`. Overloads share it. */
  name: string;
  /** The name, with `#2` after the second of several. No other symbol of the file has it. */
  id: string;
  kind: string;
  /** How many symbols it lies in. */
  depth: number;
  /** From 1 and inclusive, with the doc comment. */
  startLine: number;
  endLine: number;
  /** For one that has members: the block that holds them, and what their names begin with. */
  body?: Span & { scope: string; semicolonAt?: number };
}

type Unnumbered = Omit<CodeSymbol, "id" | "startLine" | "endLine">;

/** A file's symbols in order, each before its members. What is local to a function is left out. */
export function symbolsOf(syntax: Syntax, text: string): CodeSymbol[] {
  const symbols = syntax.read(text, (root) => collect(root, [], text, syntax.language));
  const lineOf = lineIndex(text);
  const totals = new Map<string, number>();
  const ordinals = symbols.map(({ name }) => totals.set(name, (totals.get(name) ?? 0) + 1).get(name));
  return symbols.map((symbol, index) => ({
    ...symbol,
    id: totals.get(symbol.name) === 1 ? symbol.name : `${symbol.name}#${ordinals[index]}`,
    startLine: lineOf(symbol.docStart),
    endLine: lineOf(symbol.end),
  }));
}

function collect(block: Node, scope: string[], text: string, language: Language): Unnumbered[] {
  return parts(block)
    .flatMap((statement) => language.declarations(statement))
    .flatMap(({ names, kind, node, body, scope: own, semicolonAt }) => {
      const name = [...scope, ...names].join(".");
      const symbol = { name, kind, depth: scope.length, ...extentOf(node, text, language) };
      if (!body) return [symbol];
      const inner = [...scope, own ?? names.join(".")];
      const span = { start: body.startIndex, end: codeEnd(body, text, language), scope: inner.join("."), semicolonAt };
      return [{ ...symbol, body: span }, ...collect(body, inner, text, language)];
    });
}

function lineIndex(text: string): (offset: number) => number {
  const breaks = Array.from(text.matchAll(/\n/g), ({ index }) => index);
  return (offset) => {
    let [low, high] = [0, breaks.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((breaks[middle] ?? 0) < offset) low = middle + 1;
      else high = middle;
    }
    return low + 1;
  };
}
