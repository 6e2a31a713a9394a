import { UsageError } from "../errors.js";
import { knownInfo } from "./catalog/catalog.js";
import type { Endpoint } from "./endpoints/endpoint.js";
import { providerAt, providerNamed } from "./endpoints/providers.js";
import type { Model } from "./model.js";
import { remoteModel } from "./remote/remote-model.js";
import type { Send } from "./wires/wire.js";

/** An Anthropic SDK client, an OpenAI SDK client or a `Model`. Clients are told by shape, so any recent version fits. */
export type ClientLike = Model | SdkClient;

export type SdkClient = ({ messages: Creates } | { chat: { completions: Creates } }) & {
  responses?: Creates;
  baseURL?: unknown;
  apiKey?: unknown;
};

export interface Creates {
  create(body: never, options: never): unknown;
}

export function toModel(client: ClientLike, modelId?: string): Model {
  if (typeof client === "object" && client !== null) {
    if ("stream" in client) return client;
    if ("chat" in client) return fromSdk(client, client.chat.completions, "chat", modelId);
    if ("messages" in client) return fromSdk(client, client.messages, "messages", modelId);
  }
  throw new UsageError("client must be an Anthropic SDK client, an OpenAI SDK client or a Model.");
}

function fromSdk(client: SdkClient, api: Creates, wire: Endpoint["wire"], modelId: string | undefined): Model {
  const baseUrl = typeof client.baseURL === "string" ? client.baseURL : "";
  const provider = wire === "messages" ? providerNamed("anthropic") : providerAt(baseUrl);
  const model = modelId || provider?.defaultModel;
  if (!model) throw new UsageError("Pass `model` with this client: its server has no default model.");
  const apiKey = typeof client.apiKey === "string" ? client.apiKey : undefined;
  const send: Send = async (format, body, signal) => {
    const chosen = format === "responses" ? client.responses : api;
    // An older client is treated like a server without the Responses API.
    if (!chosen) throw Object.assign(new Error("This client has no Responses API"), { status: 404 });
    return (await chosen.create(body as never, { signal, maxRetries: 0 } as never)) as AsyncIterable<unknown>;
  };
  const endpoint = { wire, model, baseUrl, provider: provider?.id, apiKey, keySource: "the client's apiKey" };
  return remoteModel(endpoint, send, knownInfo(model, provider?.id));
}
