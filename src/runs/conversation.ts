import { gather, type Journal } from "../memory/journal.js";
import type { Step } from "../memory/step.js";

/** A message of the user's, or a step. */
export type Turn = { type: "request" | "addition"; text: string } | { type: "step"; step: Step };

/** What was said and done in a run, oldest first. */
export function conversationIn(run: Pick<Journal, "records">): Turn[] {
  return gather({ records: () => run.records(), append() {} }, (record): Turn | undefined => {
    if (record.type === "step") return { type: "step", step: record.whole };
    if (record.type !== "request") return undefined;
    return { type: record.addition ? "addition" : "request", text: record.text };
  });
}
