import { UsageError } from "../errors.js";
import type { Model } from "./model.js";

/** An Anthropic SDK client, an OpenAI SDK client or a `Model`. Clients are told by shape, so any recent version fits. */
export type ClientLike = Model | { messages: Creates } | { chat: { completions: Creates } };

interface Creates {
  create(...args: never[]): unknown;
}

export function toModel(client: ClientLike, modelId?: string): Model {
  if ("stream" in client) return client;
  throw new UsageError(`No adapter for ${modelId} yet.`);
}
