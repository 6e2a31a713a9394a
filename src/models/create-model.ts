import { knownInfo } from "./catalog/catalog.js";
import type { EffortLevel } from "./catalog/effort.js";
import { type Endpoint, type EndpointSettings, resolveEndpoint } from "./endpoints/endpoint.js";
import { providerNamed } from "./endpoints/providers.js";
import type { Model, ModelInfo, Prices } from "./model.js";
import { type RequestDefaults, remoteModel } from "./remote/remote-model.js";
import { isOwnServer, onOwnServer } from "./servers/own-server.js";
import type { Send } from "./wires/wire.js";

export interface ModelSettings extends EndpointSettings {
  effort?: EffortLevel;
  context_window?: number;
  prices: { input?: number; output?: number; cache_read?: number; cache_write?: number };
}

/** The model that the settings name, with their `context_window` and `prices` over the known ones. */
export function modelFromSettings(values: ModelSettings, env: NodeJS.ProcessEnv, cacheKey?: string): Model {
  const endpoint = resolveEndpoint(values, env);
  const prices = pricesFrom(values.prices, knownInfo(endpoint.model, endpoint.provider).prices);
  return createModel(endpoint, { contextWindow: values.context_window, prices }, { effort: values.effort, cacheKey });
}

/** The SDK loads at the first request. */
export function createModel(endpoint: Endpoint, given: ModelInfo = {}, defaults?: RequestDefaults): Model {
  const stated = Object.entries(given).filter(([, value]) => value !== undefined);
  const info: ModelInfo = { ...knownInfo(endpoint.model, endpoint.provider), ...Object.fromEntries(stated) };
  let connection: Promise<Send> | undefined;
  const send: Send = async (...request) => {
    connection ??= connect(endpoint);
    return (await connection)(...request);
  };
  const model = remoteModel(endpoint, send, info, defaults);
  return isOwnServer(endpoint) ? onOwnServer(model, endpoint, info, given) : model;
}

async function connect(endpoint: Endpoint): Promise<Send> {
  if (endpoint.wire !== "messages") return (await import("./wires/chat/client.js")).connect(endpoint);
  const inCloud = providerNamed(endpoint.provider)?.kind === "cloud";
  const client = await (inCloud ? import("./wires/messages/cloud-client.js") : import("./wires/messages/client.js"));
  return client.connect(endpoint);
}

function pricesFrom(set: ModelSettings["prices"], known: Prices | undefined): Prices | undefined {
  const { input = known?.input, output = known?.output } = set;
  if (input === undefined || output === undefined) return undefined;
  const cache = input === known?.input ? known : { cacheRead: input, cacheWrite: input };
  return {
    input,
    output,
    cacheRead: set.cache_read ?? cache.cacheRead,
    cacheWrite: set.cache_write ?? cache.cacheWrite,
  };
}
