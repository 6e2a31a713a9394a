import type { Prices } from "../models/model.js";
import { KEPT_STEPS, type Memory } from "./memory.js";
import { estimateTokens, type TokenCounter } from "./tokens.js";
import type { View } from "./view.js";

export const LEDGER_TOKENS = 700;
/** Folding away less than this is not worth what the model loses, however the prices stand. */
const LEAST_FOLD_TOKENS = 4000;
/** A view stays open for at least this many steps after its last use, room allowing. */
const IDLE_STEPS = { read: 16, edited: 4 };
const TYPICAL_PRICES = { input: 1, cacheRead: 0.1, cacheWrite: 1.25 };

export interface FoldContext {
  views: readonly View[];
  /** The step about to be taken. */
  step: number;
  canRecall: boolean;
  tokens: TokenCounter;
  prices: Prices | undefined;
}

/**
 * Old text costs a cache read at every step, and a fold costs one cache write of all that stays. Folding when the
 * rent paid equals the price of the fold gives the lowest cost per step, whatever the prices. `fresh` is the text that
 * must be written in any case.
 */
export function weighFold(memory: Memory, fresh: string[], context: FoldContext): { rent: number; due: boolean } {
  const { read, write } = ratesOf(context);
  const size = (texts: string[]): number => texts.reduce((sum, text) => sum + estimateTokens(text), 0);
  const steps = memory.recent.filter((passage) => passage.step).slice(-KEPT_STEPS);
  const live = context.views.filter((view) => !isIdle(view, memory, context));
  const staying = size([...steps.map(({ text }) => text), ...live.flatMap(({ title, text }) => [title, text])]);
  const foldable = Math.max(0, size([memory.shelf, ...memory.recent.map(({ text }) => text)]) - staying);
  const rent = memory.rent + foldable * read;
  const price = (staying + LEDGER_TOKENS - size(fresh)) * (write - read);
  return { rent, due: foldable >= LEAST_FOLD_TOKENS && rent >= price };
}

/**
 * An idle view closes at the next fold. One that was only read may be wanted for work to come, so it stays until
 * keeping it has cost as much as opening it again would. One that was edited goes sooner, once edits have moved on.
 */
export function isIdle({ id, usedAt, close }: View, { shown }: Memory, context: FoldContext): boolean {
  const { read, write } = ratesOf(context);
  const finished = shown[id]?.editedAt === usedAt && Object.values(shown).some(({ editedAt = 0 }) => editedAt > usedAt);
  const patience = finished ? IDLE_STEPS.edited : Math.max(IDLE_STEPS.read, write / read);
  return close !== undefined && context.step - usedAt > patience;
}

/** The prices of a cached and of a new token, where an uncached one costs 1. */
function ratesOf({ prices }: FoldContext): { read: number; write: number } {
  const { input, cacheRead, cacheWrite } = prices?.input ? prices : TYPICAL_PRICES;
  return { read: cacheRead / input, write: Math.max(input, cacheWrite) / input };
}
