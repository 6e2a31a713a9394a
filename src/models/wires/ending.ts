import { parseJson } from "../../protocol/call.js";
import { ModelError, type ModelEvent } from "../model.js";

type End = Extract<ModelEvent, { type: "end" }>;

/** A native call, gathered as its pieces arrive. */
export interface PartialCall {
  name: string;
  arguments: string;
}

const FINISHED = /^(stop|stop_sequence|end|end_turn|eos|eos_token|complete|completed|finished|normal)$/i;
const CALLED = /^(tool_calls?|tool_use|function_call)$/i;
const CUT = /length|max_(output_)?tokens|context_window/i;
const REFUSED = /refusal|content_filter|safety|recitation|prohibited|blocklist|spii|guardrail|sensitive/i;
const BROKEN = /^(error|abort|network_error|insufficient_system_resource)$/;
/** The provider dropped a call that the model wrote. */
export const LOST_CALL = /malformed|unexpected_tool_call/i;

/**
 * The events that close a reply, given the provider's word for how it finished. When it was cut short, a call that is
 * not whole is left out.
 */
export function* closingEvents(calls: readonly PartialCall[], finish: string, why?: string): Iterable<ModelEvent> {
  const end = endOf(finish, calls.length > 0, why);
  for (const call of calls) {
    if ((end.reason !== "complete" || end.unfinished) && !isJson(call.arguments)) break;
    yield { type: "call", name: call.name, arguments: call.arguments || "{}" };
  }
  yield end;
}

/** Only a word that is known to mean so makes a reply whole. */
function endOf(finish: string, hasCalls: boolean, why: string | undefined): End {
  if (FINISHED.test(finish) || (hasCalls && CALLED.test(finish))) return { type: "end", reason: "complete" };
  if (BROKEN.test(finish)) throw new ModelError("transient", `The server broke off its reply (${finish}).`);
  if (CUT.test(finish)) return { type: "end", reason: "length" };
  if (!REFUSED.test(finish)) return { type: "end", reason: "complete", unfinished: true, detail: finish };
  return { type: "end", reason: "refusal", detail: why || (finish === "refusal" ? undefined : finish) };
}

export function isJson(text: string): boolean {
  return parseJson(text) !== undefined;
}
