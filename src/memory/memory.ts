import type { Step } from "./step.js";
import { ledgerLine, renderStep } from "./step.js";

/** A model that sees fewer of its own last actions finishes fewer tasks. */
export const KEPT_STEPS = 3;

/**
 * The part of the prompt that follows the directive. Between folds it only grows at the end, so the provider's cache
 * holds. It keeps its text as rendered, so the cache also outlives a restart.
 */
export interface Memory {
  /** The views as they were at the last fold. */
  shelf: string;
  ledger: LedgerLine[];
  /** The last step whose line has left the ledger, or 0. */
  unlisted: number;
  recent: Passage[];
  /** What the model now takes each view to hold, by id, and the step that last changed it. */
  shown: Record<string, { title: string; text: string; editedAt?: number }>;
  /** What carrying foldable text has cost since the last fold, in input tokens at full price. */
  rent: number;
}

export interface LedgerLine {
  step: number;
  text: string;
}

export interface Passage {
  text: string;
  /** What is left of the passage after a fold. A view change leaves nothing. */
  line?: LedgerLine;
  /** The step that `text` shows, kept so that a fold can show it more briefly. */
  step?: Step;
}

export function emptyMemory(): Memory {
  return { shelf: "", ledger: [], unlisted: 0, recent: [], shown: {}, rent: 0 };
}

/** Adds passages. Only the steps that a fold would keep stay whole, so that the state stays small. */
export function withPassages(memory: Memory, passages: readonly Passage[]): Memory {
  const recent = [...memory.recent, ...passages];
  const whole = new Set(recent.filter((passage) => passage.step).slice(-KEPT_STEPS));
  const lighten = ({ step: _, ...rest }: Passage): Passage => rest;
  return { ...memory, recent: recent.map((passage) => (whole.has(passage) ? passage : lighten(passage))) };
}

export function stepPassage(step: Step, limit: number, canRecall: boolean): Passage {
  const text = renderStep(step, { limit, folded: false, canRecall });
  return { text, step, line: { step: step.number, text: ledgerLine(step) } };
}

/** A one-line event between steps, such as a new request. */
export function eventPassage(afterStep: number, text: string): Passage {
  return { text: `## ${text}\n\n`, line: { step: afterStep, text } };
}
