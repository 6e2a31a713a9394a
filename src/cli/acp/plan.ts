import type { PermissionOption } from "@agentclientprotocol/sdk";
import type { RunResult } from "../../events/events.js";
import { awaitsApproval, carryOutPlan, PLAN_CHOICES, PLAN_QUESTION } from "../plan/review.js";
import type { Session } from "../session.js";
import type { Editor } from "./editor.js";

/** The model is asked for numbered steps. An editor's question blocks the thread, so a mere explanation gets none. */
const NUMBERED_STEP = /^[\s#*]*(step )?1[.):]/im;

/** Puts a finished plan to the user, as the protocol's request to switch modes, and carries it out if they agree. */
export async function reviewPlan(result: RunResult, session: Session, editor: Editor, signal: AbortSignal) {
  if (!awaitsApproval(session, result) || !NUMBERED_STEP.test(result.answer)) return result;
  const toolCallId = `plan-${crypto.randomUUID()}`;
  const call = { toolCallId, title: PLAN_QUESTION, kind: "switch_mode", status: "pending" } as const;
  const options = PLAN_CHOICES.map(
    ({ label, mode }): PermissionOption => ({
      optionId: mode ?? "revise",
      name: label,
      kind: mode === "auto-edit" ? "allow_always" : mode ? "allow_once" : "reject_once",
    }),
  );
  editor.send({ sessionUpdate: "tool_call", ...call });
  const chosen = await editor.choose(call, options, signal);
  const mode = PLAN_CHOICES.find((choice) => choice.mode === chosen)?.mode;
  editor.send({ sessionUpdate: "tool_call_update", toolCallId, status: mode ? "completed" : "failed" });
  return mode ? carryOutPlan(session, mode, signal) : result;
}
