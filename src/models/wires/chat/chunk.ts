/** A streamed chat completion as compatible servers really send it: any field may be missing, and many add their own. */
export interface Chunk {
  choices?:
    | { delta?: Delta | null; finish_reason?: string | null; native_finish_reason?: string | null; error?: unknown }[]
    | null;
  usage?: Usage | null;
  x_groq?: { usage?: Usage };
}

export interface Delta {
  content?: string | { text?: string; thinking?: ReasoningPart[] }[] | null;
  refusal?: string | null;
  reasoning_content?: string | null;
  reasoning?: string | null;
  reasoning_details?: ReasoningPart[] | null;
  tool_calls?: CallPiece[] | null;
}

interface ReasoningPart {
  text?: string;
  summary?: string;
}

export interface CallPiece {
  id?: string | null;
  index?: number;
  function?: { name?: string | null; arguments?: string | object | null };
}

export interface Usage {
  /** Includes cache reads and writes. */
  prompt_tokens?: number;
  completion_tokens?: number;
  total_tokens?: number;
  prompt_tokens_details?: { cached_tokens?: number | null; cache_write_tokens?: number | null } | null;
  prompt_cache_hit_tokens?: number;
  /** With the user's own upstream key (`is_byok`), OpenRouter's fee alone. */
  cost?: unknown;
  is_byok?: boolean;
  cost_details?: { upstream_inference_cost?: number | null };
}
