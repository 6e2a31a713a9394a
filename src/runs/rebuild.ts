import { NO_USAGE } from "../events/usage.js";
import { checkSnapshot, type Snapshot } from "../memory/snapshot.js";
import { isAnswer } from "../memory/step.js";
import { locateRecords } from "./record-file.js";

/**
 * Stands in for the snapshot at byte `end` of a journal, where none was kept. It is in format 1, which gets its memory
 * from the journal when it is opened. The tools start afresh.
 */
export function rebuiltSnapshot(journalPath: string, end: number): Snapshot {
  let step = 0;
  let current = "";
  let answer: string | null = null;
  for (const { record, offset } of locateRecords(journalPath, 0)) {
    if (offset >= end) break;
    if (record.type === "request") [current, answer] = [record.text, null];
    if (record.type !== "step") continue;
    step = record.step;
    if (!record.whole.byUser) answer = isAnswer(record.whole) ? record.whole.remark : null;
  }
  const directive = { current, additions: [], earlier: [], forgotten: 0, lastAnswer: "" };
  const memory = { shelf: "", ledger: [], recent: [], shown: {} };
  const state = { step, directive, memory, news: [], answer, usage: NO_USAGE, begun: current !== "" };
  return checkSnapshot({ version: 1, state, tools: { loaded: {}, states: {}, shared: {} } });
}
