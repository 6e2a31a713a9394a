import type Anthropic from "@anthropic-ai/sdk";
import type { ModelEvent, ReportedUsage } from "../../model.js";
import { closingEvents, type PartialCall } from "../ending.js";

export async function* messagesEvents(stream: AsyncIterable<unknown>, onFinish: () => void): AsyncIterable<ModelEvent> {
  const calls = new Map<number, PartialCall>();
  let usage: ReportedUsage = { input: 0, output: 0, cacheRead: 0, cacheWrite: 0 };
  let finish: string | undefined;
  let why: string | undefined;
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
      else yield { type: "text", text: delta.type === "text_delta" ? delta.text : "", writing: call };
    } else if (event.type === "message_start" || event.type === "message_delta") {
      if (event.type === "message_delta") {
        const { stop_reason, stop_details } = event.delta;
        finish = stop_reason ?? finish;
        why ||= [stop_details?.category, stop_details?.explanation].filter(Boolean).join(": ");
      }
      const figures = event.type === "message_start" ? event.message.usage : event.usage;
      if (figures) {
        usage = updated(usage, figures);
        yield { type: "usage", usage };
      }
    } else if (event.type === "message_stop") {
      finish ??= "end_turn";
    }
    if (finish) onFinish();
  }
  if (finish) yield* closingEvents([...calls.values()], finish, why);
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
