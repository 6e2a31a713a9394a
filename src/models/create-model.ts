import { knownInfo } from "./catalog/catalog.js";
import { type Endpoint, type EndpointSettings, resolveEndpoint } from "./endpoints/endpoint.js";
import { providerNamed } from "./endpoints/providers.js";
import type { Model, ModelInfo } from "./model.js";
import { remoteModel, type Send } from "./remote-model.js";

export interface ModelSettings extends EndpointSettings {
  context_window?: number;
  prices: { input?: number; output?: number; cache_read?: number; cache_write?: number };
}

/** The model that the settings name, with their `context_window` and `prices` over the known ones. */
export function modelFromSettings(values: ModelSettings, env: NodeJS.ProcessEnv): Model {
  const endpoint = resolveEndpoint(values, env);
  const known = knownInfo(endpoint.model, endpoint.provider).prices;
  const { input = known?.input, output = known?.output, cache_read, cache_write } = values.prices;
  const prices =
    input === undefined || output === undefined
      ? undefined
      : {
          input,
          output,
          cacheRead: cache_read ?? (input === known?.input ? known.cacheRead : input),
          cacheWrite: cache_write ?? (input === known?.input ? known.cacheWrite : input),
        };
  return createModel(endpoint, { contextWindow: values.context_window, prices });
}

/** The SDK loads at the first request. */
export function createModel(endpoint: Endpoint, info: ModelInfo = {}): Model {
  const known = knownInfo(endpoint.model, endpoint.provider);
  const serverLimit = providerNamed(endpoint.provider ?? "")?.contextWindow;
  let connection: Promise<Send> | undefined;
  const send: Send = async (body, signal) => {
    connection ??= connect(endpoint);
    return (await connection)(body, signal);
  };
  return remoteModel(endpoint, send, {
    contextWindow: info.contextWindow ?? serverLimit ?? known.contextWindow,
    maxOutputTokens: info.maxOutputTokens,
    prices: info.prices ?? known.prices,
    images: info.images ?? known.images,
  });
}

async function connect(endpoint: Endpoint): Promise<Send> {
  const client = await (endpoint.wire === "messages"
    ? import("./wires/messages/client.js")
    : import("./wires/chat/client.js"));
  return client.connect(endpoint);
}
