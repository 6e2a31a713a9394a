import type { Endpoint } from "../../endpoints/endpoint.js";
import type { Block } from "../../model.js";
import { type Caching, cacheFields, cachingOf, marksFor } from "../caching.js";
import { dataUrl, type WireRequest } from "../wire.js";

/** These have retired `max_tokens`, which is the only one that local servers read. */
const NEW_LIMIT_FIELD = ["openai", "azure", "groq", "cerebras"];

export function chatRequest(request: WireRequest, endpoint: Endpoint): object {
  const { model, provider, route } = endpoint;
  const { system, blocks, effort, tools, maxOutputTokens, refused } = request;
  const caching = cachingOf(request, model);
  const isNew = NEW_LIMIT_FIELD.includes(provider ?? "") || /^(gpt-[5-9]|o\d)/.test(model);
  const oldField = refused.has("max_completion_tokens") || !(isNew || refused.has("max_tokens"));
  return {
    model,
    stream: true,
    // Mistral refuses fields that it does not know, and reports usage unasked.
    stream_options: provider === "mistral" || refused.has("stream_options") ? undefined : { include_usage: true },
    [oldField ? "max_tokens" : "max_completion_tokens"]: maxOutputTokens,
    ...(provider === "openrouter" ? { reasoning: effort && { effort } } : { reasoning_effort: effort }),
    provider: route && { order: route },
    ...cacheFields(request, model),
    tools: tools?.length ? tools.map((tool) => ({ type: "function", function: tool })) : undefined,
    messages: [
      { role: "system", content: contentOf([{ type: "text", text: system, cache: true }], caching) },
      { role: "user", content: contentOf(blocks, caching) },
    ],
  };
}

function contentOf(blocks: readonly Block[], caching: Caching): string | object[] {
  if (caching === "prefix" && blocks.every((block) => block.type === "text")) {
    return blocks.map((block) => block.text).join("");
  }
  const marks = marksFor(blocks, caching);
  return blocks.map((block, index) =>
    block.type === "image"
      ? { type: "image_url", image_url: { url: dataUrl(block) } }
      : { type: "text", text: block.text, ...marks[index] },
  );
}
