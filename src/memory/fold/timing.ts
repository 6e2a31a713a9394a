import type { Prices } from "../../models/model.js";
import type { Memory } from "../memory.js";
import type { TokenCounter } from "../tokens/counter.js";
import type { View } from "../view.js";

/** Folding away less than this is not worth what the model loses, however the prices stand. */
const LEAST_FOLD_TOKENS = 2000;
/** The share of what a fold drops that the model is expected to fetch again: files often, old output seldom. */
const FETCHED_AGAIN = { views: 0.25, results: 0.03 };
/** A step that only fetches: the tokens that it brings back, and those that the model writes for it. */
const FETCH = { tokens: 2000, output: 100 };
/** A view stays open for this many steps after its last use, room allowing: the fewest if it is large. */
const IDLE_STEPS = { least: 8, most: 24 };
/** Of a longer file, the model opens again only the part that it needs. */
const LONGEST_FETCH = 6000;
/** Line numbers make a view this much larger in the prompt. */
const AS_SHOWN = 1.08;
const TYPICAL_PRICES: Prices = { input: 1, output: 5, cacheRead: 0.1, cacheWrite: 1.25 };

export interface FoldContext {
  views: readonly View[];
  /** The step about to be taken. */
  step: number;
  canRecall: boolean;
  tokens: TokenCounter;
  prices: Prices | undefined;
  /** The provider no longer holds the last prompt, so all of the next must be written in any case. */
  cacheExpired: boolean;
}

/**
 * Old file text and output cost a cache read at every step. A fold costs a cache write of what stays behind the record,
 * and the fetching again of some of what goes. Folding once the reads paid equal that price gives the lowest cost a
 * step, whatever the prices. `fresh` is the tokens that must be written in any case, and `total` those of the prompt.
 */
export function weighFold(
  memory: Memory,
  { fresh, total }: { fresh: number; total: number },
  context: FoldContext,
): { readCost: number; due: boolean } {
  const { read, write, output } = ratesOf(context);
  const size = (texts: readonly string[]): number => texts.reduce((sum, text) => sum + context.tokens.count(text), 0);
  const steps = memory.recent.filter(({ step }) => step);
  const words = memory.recent.flatMap(({ entries = [], step }) => (step ? [] : entries));
  const live = context.views.filter((view) => !isIdle(view, context));
  const asShown = ({ text, firstLine }: View): number => size([text]) * (firstLine === undefined ? 1 : AS_SHOWN);
  const staying = live.reduce((sum, view) => sum + asShown(view), size([...steps, ...words].map(({ text }) => text)));
  const foldable = Math.max(0, size([memory.open, ...memory.recent.map(({ text }) => text)]) - staying);

  const readCost = memory.readCost + foldable * read;
  const rewriting = Math.max(0, staying - fresh) * (write - read);
  const closing = size(context.views.filter((view) => !live.includes(view)).map(({ text }) => text));
  const again = closing * FETCHED_AGAIN.views + Math.max(0, foldable - closing) * FETCHED_AGAIN.results;
  const fetching =
    again * write + Math.min(1, again / FETCH.tokens) * ((total - foldable) * read + FETCH.output * output);
  return { readCost, due: foldable >= LEAST_FOLD_TOKENS && (context.cacheExpired || readCost >= rewriting + fetching) };
}

/** An idle view closes at the next fold. It stays until keeping it has cost as much as opening it again would. */
export function isIdle({ usedAt, close, text }: View, context: FoldContext): boolean {
  const { read, write, output } = ratesOf(context);
  const size = context.tokens.count(text) || 1;
  const reopening = (Math.min(size, LONGEST_FETCH) + FETCH.tokens) * write + FETCH.output * output;
  const patience = Math.min(IDLE_STEPS.most, Math.max(IDLE_STEPS.least, reopening / (size * read || 1)));
  return close !== undefined && context.step - usedAt > patience;
}

/** The prices of a cached, a newly cached and a written token, where an uncached one costs 1. */
function ratesOf({ prices }: FoldContext): { read: number; write: number; output: number } {
  const { input, output, cacheRead, cacheWrite } = prices?.input ? prices : TYPICAL_PRICES;
  return { read: cacheRead / input, write: Math.max(input, cacheWrite) / input, output: output / input };
}
