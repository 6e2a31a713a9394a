import { ambiguous, endingIn, named, notFound, parseSelector } from "./find-symbol.js";
import { symbolsOf } from "./symbols.js";
import { Syntax } from "./syntax.js";

/** The lines of a definition, from 1 and inclusive. Overloads that follow one another are given together. */
export async function symbolRange(
  path: string,
  text: string,
  symbol: string,
): Promise<{ startLine: number; endLine: number }> {
  const symbols = symbolsOf(await Syntax.of(path), text);
  const selector = parseSelector(symbol);
  const exact = named(symbols, selector);
  const matches = exact.length > 0 ? exact : endingIn(symbols, selector);
  const [first, last] = [matches[0], matches.at(-1)];
  if (!first || !last) throw notFound(symbols, symbol);
  const run = symbols.slice(symbols.indexOf(first), symbols.indexOf(last) + 1);
  if (run.some(({ name }) => name !== first.name)) throw ambiguous(matches, symbol);
  return { startLine: first.startLine, endLine: last.endLine };
}
