import type Anthropic from "@anthropic-ai/sdk";
import { plainName } from "../../catalog/families.js";
import type { Endpoint } from "../../endpoints/endpoint.js";
import type { Block } from "../../model.js";
import { USUAL_OUTPUT_TOKENS, type WireRequest } from "../wire.js";

const MARK = { cache_control: { type: "ephemeral" } } as const;
/** These think unasked, and by default may stay silent while they do. */
const THINKS = /^claude-[a-z]+-[5-9]([-.]|$)/;

export function messagesRequest(request: WireRequest, { model }: Endpoint): object {
  const effort = request.effort === "none" || request.effort === "minimal" ? "low" : request.effort;
  return {
    model,
    stream: true,
    max_tokens: request.maxOutputTokens ?? USUAL_OUTPUT_TOKENS,
    thinking: THINKS.test(plainName(model)) ? { type: "adaptive", display: "summarized" } : undefined,
    output_config: effort && { effort },
    tools: request.tools?.length
      ? request.tools.map(({ name, description, parameters }) => ({
          name,
          description,
          input_schema: { ...parameters, type: "object" },
        }))
      : undefined,
    system: request.system ? [{ type: "text", text: request.system, ...MARK }] : undefined,
    messages: [{ role: "user", content: request.blocks.map(contentOf) }],
  } satisfies Anthropic.MessageCreateParamsStreaming;
}

function contentOf(block: Block): Anthropic.ContentBlockParam {
  if (block.type === "text") return { type: "text", text: block.text, ...(block.cache && MARK) };
  return { type: "image", source: { type: "base64", media_type: block.mediaType, data: block.data } };
}
