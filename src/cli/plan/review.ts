import type { RunResult } from "../../events/events.js";
import type { Mode } from "../../permissions/rules/policy.js";
import type { Session } from "../session.js";
import { say } from "./planning-status.js";

export const PLAN_QUESTION = "Go ahead with this plan?";

export interface PlanChoice {
  label: string;
  /** The mode in which the plan is carried out. Revising has none. */
  mode?: Mode;
}

export const PLAN_CHOICES: readonly PlanChoice[] = [
  { label: "Go ahead", mode: "default" },
  { label: "Go ahead with auto-edit", mode: "auto-edit" },
  { label: "Revise" },
];

export function awaitsApproval({ settings }: Session, { status }: RunResult): boolean {
  return status === "answered" && settings.get("mode") === "plan";
}

/** Leaves plan mode, and asks for the work. It is a request of its own, so `/undo` and `/rewind` lead back to the plan. */
export function carryOutPlan(session: Session, mode: Mode, signal: AbortSignal): Promise<RunResult> {
  session.settings.override({ mode });
  return session.request(say("approved"), { signal });
}

/** Whether a request is the one that `carryOutPlan` makes, rather than words of the user's. */
export function isApproval(request: string): boolean {
  return request === say("approved");
}
