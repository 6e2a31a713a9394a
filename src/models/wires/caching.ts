import { gptVersion, isClaude } from "../catalog/families.js";
import type { Block } from "../model.js";
import type { WireRequest } from "./wire.js";

/** How a server in OpenAI's formats learns what to cache: by itself from the prefix, or from either kind of mark. */
export type Caching = "prefix" | "cache_control" | "breakpoints";

const MARKS = {
  prefix: {},
  cache_control: { cache_control: { type: "ephemeral" } },
  breakpoints: { prompt_cache_breakpoint: { mode: "explicit" } },
};
/** OpenAI matches against a request's last 80 breakpoints. Four are kept for the prompt's own marks. */
const EARLIER_BREAKPOINTS = 76;

/** The model decides, because a gateway passes the marks on. */
export function cachingOf({ refused }: WireRequest, model: string): Caching {
  if (isClaude(model) && !refused.has("cache_control")) return "cache_control";
  const taken = !refused.has("prompt_cache_options") && !refused.has("prompt_cache_breakpoint");
  return taken && gptVersion(model) >= 5.6 ? "breakpoints" : "prefix";
}

/** The request's own fields about the cache. */
export function cacheFields(request: WireRequest, model: string): object {
  const keyed = gptVersion(model) >= 4 && !request.refused.has("prompt_cache_key");
  return {
    prompt_cache_key: keyed ? request.cacheKey.slice(0, 64) : undefined,
    // An implicit breakpoint would pay to store the end of the prompt, which changes at every step.
    prompt_cache_options: cachingOf(request, model) === "breakpoints" ? { mode: "explicit" } : undefined,
  };
}

/** The fields to add to each block. */
export function marksFor(blocks: readonly Block[], caching: Caching): object[] {
  const last = blocks.findLastIndex((block) => block.type === "text" && block.cache);
  return blocks.map((block, index) => {
    // OpenAI finds an entry only at a breakpoint of this request, so the places of earlier steps' marks get one too.
    const earlier = caching === "breakpoints" && index < last && index >= last - EARLIER_BREAKPOINTS;
    return block.type === "text" && (block.cache || earlier) ? MARKS[caching] : {};
  });
}
