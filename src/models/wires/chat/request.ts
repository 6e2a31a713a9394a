import type { Endpoint } from "../../endpoints/endpoint.js";
import type { Block, ModelRequest } from "../../model.js";

/** How a server learns what to cache: by itself from the prefix, or from either kind of mark. */
type Caching = "prefix" | "cache_control" | "breakpoints";

const MARKS = {
  prefix: {},
  cache_control: { cache_control: { type: "ephemeral" } },
  breakpoints: { prompt_cache_breakpoint: { mode: "explicit" } },
};
/** OpenAI matches against a request's last 80 breakpoints. Four are kept for the prompt's own marks. */
const EARLIER_BREAKPOINTS = 76;

export function chatRequest(request: ModelRequest, endpoint: Endpoint): object {
  const { model, provider, route } = endpoint;
  const { system, blocks, effort, tools, maxOutputTokens } = request;
  const caching = cachingOf(endpoint);
  const limit = provider === "openai" || /^(gpt-[5-9]|o\d)/.test(model) ? "max_completion_tokens" : "max_tokens";
  return {
    model,
    stream: true,
    // Mistral refuses fields that it does not know, and reports usage unasked.
    stream_options: provider === "mistral" ? undefined : { include_usage: true },
    [limit]: maxOutputTokens,
    ...(provider === "openrouter" ? { reasoning: effort && { effort } } : { reasoning_effort: effort }),
    provider: route && { order: route },
    // An implicit breakpoint would pay to store the end of the prompt, which changes at every step.
    prompt_cache_options: caching === "breakpoints" ? { mode: "explicit" } : undefined,
    tools: tools?.length ? tools.map((tool) => ({ type: "function", function: tool })) : undefined,
    messages: [
      { role: "system", content: contentOf([{ type: "text", text: system, cache: true }], caching) },
      { role: "user", content: contentOf(blocks, caching) },
    ],
  };
}

function cachingOf({ provider, model }: Endpoint): Caching {
  if (provider === "openrouter" && /^~?anthropic\//.test(model)) return "cache_control";
  const known = provider === "openai" || provider === "openrouter";
  return known && /^(openai\/)?gpt-(5\.[6-9]|[6-9])/.test(model) ? "breakpoints" : "prefix";
}

function contentOf(blocks: readonly Block[], caching: Caching): string | object[] {
  if (caching === "prefix" && blocks.every((block) => block.type === "text")) {
    return blocks.map((block) => block.text).join("");
  }
  const last = blocks.findLastIndex((block) => block.type === "text" && block.cache);
  return blocks.map((block, index) => {
    if (block.type === "image") {
      return { type: "image_url", image_url: { url: `data:${block.mediaType};base64,${block.data}` } };
    }
    // OpenAI finds an entry only at a breakpoint of this request, so the places of earlier steps' marks get one too.
    const earlier = caching === "breakpoints" && index < last && index >= last - EARLIER_BREAKPOINTS;
    return { type: "text", text: block.text, ...((block.cache || earlier) && MARKS[caching]) };
  });
}
