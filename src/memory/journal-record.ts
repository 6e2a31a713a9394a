import type { CallStatus } from "../events/events.js";
import type { Step } from "./step.js";

/** One thing that happened in or just after step `step`. Records are never changed. */
export type JournalRecord = { step: number } & (
  | { type: "step"; whole: Step }
  /** A message of the user's: a new request, made on `date` (YYYY-MM-DD), or an addition to the one under way. */
  | { type: "request"; text: string; date?: string; addition?: true }
  /** What the views showed. */
  | { type: "seen"; text: string }
  /** A change is about to start. Changes never overlap, so the next `outcome` is its own. */
  | { type: "intent"; tool: string; args: Record<string, unknown> }
  | { type: "outcome"; status: CallStatus; text: string }
  /** The run went back to this step, so the records of later steps are void. */
  | { type: "rewind" }
);
