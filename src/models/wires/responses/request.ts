import type { OpenAI } from "openai/client";
import { gptVersion } from "../../catalog/families.js";
import type { Endpoint } from "../../endpoints/endpoint.js";
import type { Block } from "../../model.js";
import { type Caching, cacheFields, cachingOf, marksFor } from "../caching.js";
import { dataUrl, type WireRequest } from "../wire.js";

const LEAST_OUTPUT_TOKENS = 16;

/** Stateless: OpenAI stores nothing, and the request refers to no earlier one. */
export function responsesRequest(request: WireRequest, { model }: Endpoint): object {
  const { system, blocks, effort, tools, maxOutputTokens, refused } = request;
  const caching = cachingOf(request, model);
  // A summary is the only sign of life while the model reasons.
  const summary = gptVersion(model) >= 5 && !refused.has("summary") ? "auto" : undefined;
  return {
    model,
    stream: true,
    store: false,
    max_output_tokens: maxOutputTokens && Math.max(LEAST_OUTPUT_TOKENS, maxOutputTokens),
    reasoning: effort || summary ? { effort, summary } : undefined,
    ...cacheFields(request, model),
    // A strict schema, which is the default here, may have no optional parameter.
    tools: tools?.length ? tools.map((tool) => ({ type: "function", ...tool, strict: false })) : undefined,
    input: [
      // The `instructions` field cannot carry a breakpoint.
      { role: "system", content: contentOf([{ type: "text", text: system, cache: true }], caching) },
      { role: "user", content: contentOf(blocks, caching) },
    ],
  } satisfies OpenAI.Responses.ResponseCreateParamsStreaming;
}

function contentOf(blocks: readonly Block[], caching: Caching): OpenAI.Responses.ResponseInputContent[] {
  const marks = marksFor(blocks, caching);
  return blocks.map((block, index) =>
    block.type === "image"
      ? { type: "input_image", image_url: dataUrl(block), detail: "auto" }
      : { type: "input_text", text: block.text, ...marks[index] },
  );
}
