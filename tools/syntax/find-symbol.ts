import { ToolError } from "../../src/errors.js";
import { oneLine } from "../../src/text/shorten.js";
import type { CodeSymbol } from "./symbols.js";
import { say } from "./words.js";

const MAX_LISTED = 30;

/** What the model wrote for a symbol, such as `Class.method#2`. */
export interface Selector {
  name: string;
  ordinal?: number;
}

export function parseSelector(written: string): Selector {
  const [, name = "", ordinal] = /^(.*?)(?:\(\))?(?:#([1-9]\d*))?$/s.exec(written.trim()) ?? [];
  return { name: plain(name), ordinal: ordinal === undefined ? undefined : Number(ordinal) };
}

/** The symbols with this whole name. */
export function named(symbols: readonly CodeSymbol[], { name, ordinal }: Selector): CodeSymbol[] {
  const all = symbols.filter((symbol) => plain(symbol.name) === name);
  return ordinal === undefined ? all : all.slice(ordinal - 1, ordinal);
}

/** The members that the name would mean if its class had been left out. */
export function endingIn(symbols: readonly CodeSymbol[], { name, ordinal }: Selector): CodeSymbol[] {
  return ordinal === undefined ? symbols.filter((symbol) => symbol.name.endsWith(`.${name}`)) : [];
}

export function notFound(symbols: readonly CodeSymbol[], written: string): ToolError {
  const { name } = parseSelector(written);
  const words = name.toLowerCase().split(".");
  const similar = symbols.filter((symbol) => words.some((word) => symbol.name.toLowerCase().includes(word)));
  const choices = listSymbols(similar.length > 0 ? similar : symbols.filter(({ depth }) => depth === 0));
  return new ToolError(say(choices ? "not-found" : "no-symbols", { symbol: oneLine(written, 100), choices }));
}

export function ambiguous(matches: readonly CodeSymbol[], symbol: string): ToolError {
  return new ToolError(say("ambiguous", { symbol, choices: listSymbols(matches) }));
}

export function listSymbols(symbols: readonly CodeSymbol[]): string {
  const listed = symbols.slice(0, MAX_LISTED).map(({ id, startLine }) => `${oneLine(id, 100)} (line ${startLine})`);
  return [...listed, ...(symbols.length > MAX_LISTED ? ["…"] : [])].join(", ");
}

/** Rust's `Type::method` and Go's `(*Type).Method` are `Type.method` too. */
function plain(name: string): string {
  return name.replaceAll("::", ".").replace(/^\(\*?(\w+)\)\./, "$1.");
}
