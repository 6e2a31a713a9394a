import type { Memory, Passage } from "../memory.js";
import { type RunRecord, renderRecord, withEntries } from "../record/record.js";
import { withoutThinkingAloud } from "../record/remarks.js";
import { shrink } from "../record/shrink.js";
import { renderResults, type Step } from "../step.js";
import { TokenAllowance } from "../tokens/allowance.js";
import type { View } from "../view.js";
import { asShown } from "../view-changes.js";
import { closedNotice, select } from "./select.js";
import { type FoldContext, isIdle } from "./timing.js";

/** Parts of the room. The current request comes on top of the record's share, up to the most that words may take. */
const PART = { record: 0.5, steps: 0.1, leastRecord: 0.08, words: 0.8, notices: 0.25, headroom: 0.25 };

/** Old steps are read at every later one and seldom needed, so even a large budget gives them little more than this. */
const LEAST_FOR_STEPS = 10_000;

export interface Folded {
  memory: Memory;
  closed: View[];
}

/**
 * Rebuilds memory within `room` tokens. Words move to the record. Of the bulk, the latest steps' results and the views
 * in use stay. The same state always folds to the same memory.
 */
export function fold(memory: Memory, context: FoldContext, room: number): Folded {
  const { views, step, tokens, canRecall } = context;
  const notices = unreadNotices(memory.recent, new TokenAllowance(room * PART.notices, tokens));
  const record = recordWith(memory, notices, context, room);
  const texts = [...renderRecord(record, canRecall), ...notices.map(({ text }) => text)];
  const left = texts.reduce((rest, text) => rest - tokens.count(text), room);

  const steps = memory.recent.flatMap((passage) => passage.step ?? []);
  const resultsOf = (one: Step) => (limit: number) => renderResults(one, { limit, canRecall });
  const idle = (view: View): boolean => isIdle(view, context);
  const chosen = select(
    { steps: steps.map(resultsOf), views, isIdle: idle, step, headroom: PART.headroom },
    left,
    tokens,
  );
  const results = chosen.steps.map((text, index): Passage => ({ text, step: steps[index] }));
  const recent = [...results, ...notices, { text: closedNotice(chosen.closed) }].filter(({ text }) => text);
  return {
    closed: chosen.closed,
    memory: { record, open: chosen.openTexts.join(""), recent, shown: asShown(chosen.open), readCost: 0 },
  };
}

/** The record with the words of every recent passage but those that `stay`, shrunk if it must be. */
export function recordWith(
  { record, recent }: Memory,
  stay: readonly Passage[],
  { tokens, canRecall }: Pick<FoldContext, "tokens" | "canRecall">,
  room: number,
): RunRecord {
  const moved = recent.flatMap((passage) => (stay.includes(passage) ? [] : (passage.entries ?? [])));
  const grown = withEntries(record, withoutThinkingAloud(moved));
  const count = (text: string): number => tokens.count(text);
  const request = room * (PART.words - PART.leastRecord);
  const asked = count(grown.blocks.flat().findLast(({ kind }) => kind === "request")?.text ?? "");
  const share = Math.min(room * PART.record, room * PART.words - (asked > request ? request / 2 : asked));
  return shrink(grown, { share, steps: Math.max(LEAST_FOR_STEPS, room * PART.steps), request, count, canRecall });
}

/** The notices that came after the last step stay at the end of the prompt, where the model will see them. */
function unreadNotices(recent: readonly Passage[], allowance: TokenAllowance): Passage[] {
  const since = recent.slice(recent.findLastIndex(({ entries }) => entries && entries[0]?.kind !== "notice") + 1);
  const notices = since.filter(({ entries }) => entries);
  return notices.slice(notices.findLastIndex(({ text }) => !allowance.take(text, 0)) + 1);
}
