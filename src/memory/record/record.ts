import { searchHint, wording } from "../../text/wording.js";
import { type Entry, renderEntries } from "./entry.js";

/** What the user and the model have said, and a line for each call, in order. It grows at its end until it must shrink. */
export interface RunRecord {
  /** Each fold adds a block. Earlier blocks stay as they are, so the provider's cache holds. */
  blocks: readonly (readonly Entry[])[];
  omitted: Omitted;
}

/** What shrinking has dropped: for each kind, the last step that lost one; for requests, how many. */
export type Omitted = Partial<Record<"remark" | "calls" | "answer" | "requests", number>>;

export const EMPTY_RECORD: RunRecord = { blocks: [], omitted: {} };

const rendered = new WeakMap<readonly Entry[], string>();

export function withEntries(record: RunRecord, entries: readonly Entry[]): RunRecord {
  return entries.length > 0 ? { ...record, blocks: [...record.blocks, entries] } : record;
}

/** The record as blocks of the prompt. */
export function renderRecord({ blocks, omitted }: RunRecord, canRecall: boolean): string[] {
  const texts = blocks.map((entries) => {
    const text = rendered.get(entries) ?? renderEntries(entries);
    rendered.set(entries, text);
    return text;
  });
  const losses = Object.entries(omitted).map(([kind, number]) => wording(`omitted_${kind}`, { number }));
  if (losses.length === 0) return texts;
  return [`${wording("omitted", { list: losses.join("; "), hint: searchHint(canRecall) }).trimEnd()}\n\n`, ...texts];
}
