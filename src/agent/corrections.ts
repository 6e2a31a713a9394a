import { correction } from "../text/corrections.js";
import type { Reply } from "./reply.js";

/** What the model must be told about its reply. A reply with no call and nothing to correct is the answer. */
export function correctionsFor(reply: Reply, toolNames: () => string): string[] {
  const { end, problem, stoppedBy } = reply;
  if (end === "interrupted") return [correction("interrupted")];
  if (stoppedBy) return reply.wroteMoreCalls ? [correction("after_stop", { tool: stoppedBy })] : [];
  const cause = end === "length" || end === "dropped" ? correction(end) : undefined;
  if (cause && problem && reply.endedInCall) return [correction("cut_call", { tool: problem.tool, cause })];
  if (problem) return [correction(problem.kind, { ...problem, tools: toolNames() })];
  return cause ? [correction("cut_reply", { cause })] : [];
}
