import type { JournalRecord } from "../memory/journal-record.js";
import type { CallRecord, Step } from "../memory/step.js";
import { correction } from "../text/corrections.js";

/**
 * The step that was under way when the process died, from the records after its last checkpoint. Only its changes
 * matter: what it did to the agent's own memory died with it.
 */
export function unfinishedStep(number: number, records: Iterable<JournalRecord>): Step | undefined {
  const calls: CallRecord[] = [];
  for (const record of records) {
    const last = calls.at(-1);
    if (record.step < number) continue;
    if (record.type === "intent") {
      calls.push({ tool: record.tool, args: record.args, status: "unknown", text: correction("unknown_outcome") });
    } else if (record.type === "outcome" && last) {
      Object.assign(last, { status: record.status, text: record.text });
    }
  }
  return calls.length > 0 ? { number, remark: "", calls, corrections: [correction("crashed")] } : undefined;
}
