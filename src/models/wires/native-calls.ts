import { parseJson } from "../../protocol/call.js";
import type { ModelEvent } from "../model.js";

export type EndReason = Extract<ModelEvent, { type: "end" }>["reason"];

/** A native call, gathered as its pieces arrive. */
export interface PartialCall {
  name: string;
  arguments: string;
}

/** The events that close a reply. When it was cut short, a call that is not whole is left out. */
export function* closingEvents(calls: readonly PartialCall[], reason: EndReason): Iterable<ModelEvent> {
  for (const call of calls) {
    if (reason !== "complete" && !isJson(call.arguments)) break;
    yield { type: "call", name: call.name, arguments: call.arguments || "{}" };
  }
  yield { type: "end", reason };
}

export function isJson(text: string): boolean {
  return parseJson(text) !== undefined;
}
