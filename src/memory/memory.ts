import { type Entry, renderEntries } from "./record/entry.js";
import { EMPTY_RECORD, type RunRecord, withEntries } from "./record/record.js";
import { entriesOf, renderStep, type Step, type StepStyle, withResultsCut } from "./step.js";

/** A fold keeps the results of this many steps. A model that sees fewer of its own last actions finishes fewer tasks. */
const KEPT_STEPS = 3;

/**
 * The prompt between the system prompt and the status. Between folds it only grows at the end, so the provider's cache
 * holds. It renders the same in any process, so the cache also outlives a restart.
 */
export interface Memory {
  record: RunRecord;
  /** The views as they were at the last fold, rendered. */
  open: string;
  recent: Passage[];
  /** What the model now takes each view to hold, by id. */
  shown: Record<string, { title: string; text: string }>;
  /** What reading foldable text from the cache has cost since the last fold, in input tokens at full price. */
  readCost: number;
}

/** A step, a message or a change of the views, as the prompt shows it until the next fold. */
export interface Passage {
  text: string;
  /** What a fold moves to the record. */
  entries?: Entry[];
  /** Kept for the latest steps, whose results a fold shows again. */
  step?: Step;
}

export function emptyMemory(): Memory {
  return { record: EMPTY_RECORD, open: "", recent: [], shown: {}, readCost: 0 };
}

export function withPassages(memory: Memory, passages: readonly Passage[]): Memory {
  const [first, ...rest] = passages;
  if (!first) return memory;
  // With nothing in between, the first request can join the record at once, and no fold has to move it.
  if (first.entries?.[0]?.kind === "request" && memory.record.blocks.length === 0 && memory.recent.length === 0) {
    return withPassages({ ...memory, record: withEntries(memory.record, first.entries) }, rest);
  }
  const recent = [...memory.recent, ...passages];
  const older = new Set(recent.filter(({ step }) => step).slice(0, -KEPT_STEPS));
  const withoutStep = ({ step: _, ...passage }: Passage): Passage => passage;
  return { ...memory, recent: recent.map((passage) => (older.has(passage) ? withoutStep(passage) : passage)) };
}

export function stepPassage(step: Step, style: StepStyle): Passage {
  const entries = entriesOf(step);
  if (entries[0]?.kind === "answer") return { text: renderEntries(entries), entries };
  return { text: renderStep(step, style), entries, step: withResultsCut(step, style) };
}

export function entryPassage(entry: Entry): Passage {
  return { text: renderEntries([entry]), entries: [entry] };
}
