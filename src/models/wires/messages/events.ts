import type Anthropic from "@anthropic-ai/sdk";
import type { ModelEvent, ReportedUsage } from "../../model.js";
import { closingEvents, type EndReason, type PartialCall } from "../native-calls.js";

const REASONS: Partial<Record<Anthropic.StopReason, EndReason>> = {
  max_tokens: "length",
  model_context_window_exceeded: "length",
  refusal: "refusal",
};

/** Reads to the end of the response before closing the reply, so that the connection can be used again. */
export async function* messagesEvents(stream: AsyncIterable<unknown>, onFinish: () => void): AsyncIterable<ModelEvent> {
  const calls = new Map<number, PartialCall>();
  let usage: ReportedUsage = { input: 0, output: 0, cacheRead: 0, cacheWrite: 0 };
  let reason: EndReason | undefined;
  try {
    for await (const event of stream as AsyncIterable<Anthropic.RawMessageStreamEvent>) {
      if (event.type === "content_block_start") {
        const block = event.content_block;
        if (block.type === "tool_use") calls.set(event.index, { name: block.name, arguments: "" });
        if (block.type === "text" && block.text) yield { type: "text", text: block.text };
      } else if (event.type === "content_block_delta") {
        const { delta } = event;
        const call = calls.get(event.index);
        if (delta.type === "input_json_delta" && call) call.arguments += delta.partial_json;
        if (delta.type === "thinking_delta") yield { type: "reasoning", text: delta.thinking };
        else yield { type: "text", text: delta.type === "text_delta" ? delta.text : "" };
      } else if (event.type === "message_start" || event.type === "message_delta") {
        const stop = event.type === "message_delta" && event.delta.stop_reason;
        if (stop) reason = REASONS[stop] ?? "complete";
        const figures = event.type === "message_start" ? event.message.usage : event.usage;
        if (figures) {
          usage = updated(usage, figures);
          yield { type: "usage", usage };
        }
      } else if (event.type === "message_stop") {
        reason ??= "complete";
      }
      if (reason) onFinish();
    }
  } catch (error) {
    // A connection that fails after the finish takes nothing from the reply.
    if (!reason) throw error;
  }
  if (reason) yield* closingEvents([...calls.values()], reason);
}

/** Figures are totals so far. One that a later event omits, or that a gateway sends as 0, keeps its value. */
function updated(usage: ReportedUsage, figures: Anthropic.MessageDeltaUsage): ReportedUsage {
  return {
    input: figures.input_tokens || usage.input,
    output: figures.output_tokens || usage.output,
    cacheRead: figures.cache_read_input_tokens || usage.cacheRead,
    cacheWrite: figures.cache_creation_input_tokens || usage.cacheWrite,
  };
}
