import type { OpenAI } from "openai/client";
import type { ModelEvent, ReportedUsage } from "../../model.js";
import { closingEvents, type PartialCall } from "../ending.js";
import { streamFailure } from "../wire.js";

type Item = OpenAI.Responses.ResponseOutputItem;

export async function* responsesEvents(
  stream: AsyncIterable<unknown>,
  onFinish: () => void,
): AsyncIterable<ModelEvent> {
  const calls: PartialCall[] = [];
  const prose = new Prose();
  let finish: string | undefined;
  let writing: PartialCall | undefined;
  let refusal = "";
  for await (const event of stream as AsyncIterable<OpenAI.Responses.ResponseStreamEvent>) {
    switch (event.type) {
      case "response.output_item.added":
        writing = event.item.type === "function_call" ? { name: event.item.name, arguments: "" } : undefined;
        yield* prose.begin(event.item);
        break;
      case "response.output_text.delta":
        yield prose.add(event.delta);
        break;
      case "response.output_item.done":
        if (event.item.type === "function_call") calls.push(event.item);
        yield* prose.end(event.item);
        break;
      case "response.reasoning_summary_text.delta":
      case "response.reasoning_text.delta":
        yield { type: "reasoning", text: event.delta };
        break;
      case "response.reasoning_summary_part.done":
        yield { type: "reasoning", text: "\n\n" };
        break;
      case "response.refusal.delta":
        refusal += event.delta;
        break;
      case "response.function_call_arguments.delta":
        writing = writing && { ...writing, arguments: writing.arguments + event.delta };
        yield { type: "text", text: "", writing };
        break;
      case "response.completed":
      case "response.incomplete":
      case "response.failed": {
        const { usage, error, incomplete_details } = event.response;
        if (usage) yield { type: "usage", usage: usageOf(usage) };
        if (event.type === "response.failed") throw streamFailure(error ?? "no cause was given");
        finish = incomplete_details?.reason ?? event.type.replace("response.", "");
        break;
      }
      case "error":
        throw streamFailure(event);
    }
    if (finish) onFinish();
  }
  yield* prose.rest();
  if (finish === "completed" && prose.onlyCommentary && calls.length === 0) finish = "commentary";
  if (finish) yield* closingEvents(calls, refusal ? "refusal" : finish, refusal);
}

/** The text of a response's messages. Commentary is the remark before a call, but no part of an answer that follows. */
class Prose {
  onlyCommentary = false;
  private streaming = false;
  private held = "";
  private commentary = "";

  *begin(item: Item): Iterable<ModelEvent> {
    this.streaming = item.type === "message" && item.phase !== "commentary";
    yield* this.streaming ? this.beforeAnswer() : [{ type: "text", text: "" } as const];
  }

  add(text: string): ModelEvent {
    if (!this.streaming) this.held += text;
    return { type: "text", text: this.streaming ? text : "" };
  }

  *end(item: Item): Iterable<ModelEvent> {
    if (item.type !== "message") return;
    this.onlyCommentary = item.phase === "commentary";
    if (this.onlyCommentary) this.commentary += `${this.held}\n`;
    else yield* [...this.beforeAnswer(), { type: "text", text: this.held } as const];
    this.held = "";
    this.streaming = false;
  }

  *rest(): Iterable<ModelEvent> {
    yield { type: "text", text: this.commentary + this.held };
  }

  private *beforeAnswer(): Iterable<ModelEvent> {
    // Commentary that holds an XML call must reach the scanner.
    if (this.commentary) yield { type: this.commentary.includes("</") ? "text" : "reasoning", text: this.commentary };
    this.commentary = "";
  }
}

function usageOf({
  input_tokens = 0,
  output_tokens = 0,
  input_tokens_details,
}: OpenAI.Responses.ResponseUsage): ReportedUsage {
  const cacheRead = input_tokens_details?.cached_tokens ?? 0;
  const cacheWrite = input_tokens_details?.cache_write_tokens ?? 0;
  return { input: Math.max(0, input_tokens - cacheRead - cacheWrite), output: output_tokens, cacheRead, cacheWrite };
}
