import { knownInfo, knownModels } from "../catalog/catalog.js";
import { providerNamed } from "../endpoints/providers.js";
import type { Server } from "../endpoints/server.js";
import type { ModelInfo, Prices } from "../model.js";
import { askModels, firstCount, itemsOf, type Question } from "./ask.js";

export interface ListedModel extends Pick<ModelInfo, "contextWindow" | "prices"> {
  id: string;
}

/** An entry of `/models`, with what various servers add. */
interface Entry {
  id?: unknown;
  owned_by?: unknown;
  meta?: { n_ctx?: unknown };
  max_model_len?: unknown;
  context_length?: unknown;
  context_window?: unknown;
  max_context_length?: unknown;
  max_input_tokens?: unknown;
  /** OpenRouter's, in dollars a token. */
  pricing?: Record<string, unknown>;
}

export interface ModelList {
  reached: boolean;
  loading: boolean;
  models: ListedModel[];
  /** The id of the local provider that the list shows the server to be. */
  program?: string;
}

/** Whom each local server names as the owner of its models. */
const OWNERS = new Map<unknown, string>([
  ["llamacpp", "llamacpp"],
  ["library", "ollama"],
  ["organization_owner", "lmstudio"],
]);
const NOT_FOR_CHAT = /embed|rerank|whisper|\btts\b|dall-e|moderation|transcribe|realtime|-image\b/i;

/** The models that a server lists, with what it says of them. There are none if it has no list, or is still loading. */
export async function listModels(server: Server, question?: Question): Promise<ModelList> {
  const { status, body } = await askModels<{ data?: Entry[] } | Entry[]>(server, question);
  const entries = itemsOf(Array.isArray(body) ? body : body?.data);
  const models = entries.flatMap((entry): ListedModel[] => {
    const { id, meta, max_model_len, context_length, context_window, max_context_length, max_input_tokens } = entry;
    if (typeof id !== "string" || /\p{Cc}/u.test(id) || NOT_FOR_CHAT.test(id)) return [];
    const windows = [meta?.n_ctx, max_model_len, context_length, context_window, max_context_length, max_input_tokens];
    // Gemini lists its models with a prefix that a request does without.
    const name = server.provider === "gemini" ? id.replace(/^models\//, "") : id;
    return [{ id: name, contextWindow: firstCount(...windows), prices: pricesOf(entry) }];
  });
  const program = entries.map(({ owned_by }) => OWNERS.get(owned_by)).find(Boolean);
  return { reached: status !== 0, loading: status === 503, models, program };
}

/** The models to choose from: the server's own list, filled in from the table, or else the table's for its provider. */
export async function modelChoices(server: Server, signal?: AbortSignal): Promise<ListedModel[]> {
  const { provider = "", wire } = server;
  const cloud = providerNamed(provider)?.kind === "cloud";
  const listed = cloud ? [] : (await listModels(server, { signal, timeoutMs: 8000 })).models;
  const known = knownModels(!cloud ? provider : wire === "messages" ? "anthropic" : "openai");
  const fallback = known.map((id): ListedModel => ({ id: provider === "bedrock" ? `global.anthropic.${id}` : id }));
  return (listed.length > 0 ? listed : fallback).map(({ id, contextWindow, prices }) => {
    const info = knownInfo(id, provider);
    return { id, contextWindow: contextWindow ?? info.contextWindow, prices: prices ?? info.prices };
  });
}

function pricesOf({ pricing }: Entry): Prices | undefined {
  const perMillion = (name: string): number => Number((Number(pricing?.[name]) * 1e6).toPrecision(6));
  const [input, output] = [perMillion("prompt"), perMillion("completion")];
  if (!(input >= 0 && output >= 0)) return undefined;
  return {
    input,
    output,
    cacheRead: perMillion("input_cache_read") || input,
    cacheWrite: perMillion("input_cache_write") || input,
  };
}
