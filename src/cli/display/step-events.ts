import type { AgentEvent } from "../../events/events.js";
import { type Step, summarize } from "../../memory/step.js";

/** The events that show a saved step again. Its diffs and reasoning were not saved. */
export function* eventsOf({ number, remark, calls }: Step): Generator<AgentEvent> {
  if (remark) yield { type: "text", text: remark };
  for (const [index, { tool, args, status, text }] of calls.entries()) {
    const id = `saved-${number}-${index}`;
    yield { type: "call_start", id, tool, args, summary: summarize(args) };
    yield { type: "call_end", id, tool, status, text };
  }
  yield { type: "step_end", step: number };
}
