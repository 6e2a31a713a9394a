import type { ModelEvent, ReportedUsage } from "../../model.js";
import { closingEvents, isJson, LOST_CALL, type PartialCall } from "../ending.js";
import { streamFailure } from "../wire.js";
import type { CallPiece, Chunk, Delta, Usage } from "./chunk.js";
import { Deltas } from "./deltas.js";

export async function* chatEvents(stream: AsyncIterable<unknown>, onFinish: () => void): AsyncIterable<ModelEvent> {
  const deltas = { reasoning: new Deltas(), text: new Deltas() };
  const calls: NumberedCall[] = [];
  let finish: string | undefined;
  let refusal = "";
  for await (const chunk of stream as AsyncIterable<Chunk>) {
    const choice = chunk.choices?.[0];
    const delta = choice?.delta ?? {};
    if (choice?.error && !finish) throw streamFailure(choice.error);
    for (const [type, piece] of [
      ["reasoning", reasoningOf(delta)],
      ["text", textOf(delta)],
    ] as const) {
      if (piece) yield { type, text: deltas[type].next(piece) };
    }
    for (const piece of delta.tool_calls ?? []) {
      gather(calls, piece);
      yield { type: "text", text: "", writing: calls.findLast(({ index }) => index === piece.index) };
    }
    refusal += delta.refusal ?? "";
    // OpenRouter calls a lost call a plain stop, and passes the upstream's own word on beside it.
    const upstream = choice?.native_finish_reason;
    finish = (upstream && LOST_CALL.test(upstream) ? upstream : choice?.finish_reason) || finish;
    const usage = chunk.usage ?? chunk.x_groq?.usage;
    if (usage) yield { type: "usage", usage: usageOf(usage) };
    // Some servers name no finish reason. Their closing chunk of figures shows that the reply is whole.
    if (usage?.completion_tokens && !choice) finish ??= "stop";
    if (finish) onFinish();
  }
  for (const type of ["reasoning", "text"] as const) {
    const text = deltas[type].rest();
    if (text) yield { type, text };
  }
  if (finish) yield* closingEvents(calls, refusal ? "refusal" : finish, refusal);
}

type NumberedCall = PartialCall & Pick<CallPiece, "id" | "index">;

/**
 * Most servers tell calls apart by index. Some give every call index 0, or none, with a new id or with none; and some
 * give each piece of one call a new id. Only a piece with a name can start a second call at an index.
 */
function gather(calls: NumberedCall[], { id, index, function: part }: CallPiece): void {
  const piece = part?.arguments ?? "";
  const text = typeof piece === "string" ? piece : JSON.stringify(piece);
  const known = id ? calls.findLast((other) => other.index === index && other.id === id) : undefined;
  const call = known ?? calls.findLast((other) => other.index === index);
  const newId = Boolean(id) && !known;
  if (!call || (part?.name && (newId || (text.startsWith("{") && isJson(call.arguments)))))
    calls.push({ id, index, name: part?.name ?? "", arguments: text });
  else {
    call.name ||= part?.name ?? "";
    call.arguments += text;
  }
}

/** OpenRouter sends the same reasoning in two fields, so only the first that has any counts. */
function reasoningOf({ reasoning_content, reasoning, reasoning_details, content }: Delta): string {
  const parts = reasoning_details ?? (Array.isArray(content) ? content.flatMap((part) => part.thinking ?? []) : []);
  return reasoning_content || reasoning || parts.map((part) => part.text ?? part.summary ?? "").join("");
}

function textOf({ content, refusal }: Delta): string {
  return (Array.isArray(content) ? content.map((part) => part.text ?? "").join("") : content) || refusal || "";
}

function usageOf(usage: Usage): ReportedUsage {
  const prompt = usage.prompt_tokens ?? 0;
  const cacheRead = usage.prompt_tokens_details?.cached_tokens ?? usage.prompt_cache_hit_tokens ?? 0;
  const cacheWrite = usage.prompt_tokens_details?.cache_write_tokens ?? 0;
  const upstream = usage.is_byok ? (usage.cost_details?.upstream_inference_cost ?? 0) : 0;
  return {
    input: Math.max(0, prompt - cacheRead - cacheWrite),
    // Some servers count reasoning in the total alone, and bill it as output.
    output: Math.max(usage.completion_tokens ?? 0, (usage.total_tokens ?? 0) - prompt),
    cacheRead,
    cacheWrite,
    ...(typeof usage.cost === "number" && { cost: usage.cost + upstream }),
  };
}
