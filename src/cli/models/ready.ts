import { setTimeout as sleep } from "node:timers/promises";
import { UsageError } from "../../errors.js";
import { type Endpoint, MissingKeyError, MissingModelError, resolveEndpoint } from "../../models/endpoints/endpoint.js";
import { hostOf, type Server } from "../../models/endpoints/server.js";
import type { ListedModel } from "../../models/servers/list-models.js";
import type { Settings } from "../../settings/settings.js";

const MOST_NAMED = 20;
const POLL_MS = 500;

interface Waiting {
  signal?: AbortSignal;
  /** Told of a wait, and of anything that the user should know about the endpoint. */
  notify?(text: string): void;
}

/** Where requests would go, or what must be set first. */
export function endpointOrProblem(settings: Settings): Endpoint | UsageError {
  try {
    return resolveEndpoint(settings.values, process.env);
  } catch (error) {
    if (error instanceof UsageError) return error;
    throw error;
  }
}

/** Makes sure of a model where nobody can be asked: a server's only model is used, and other choices are named. */
export async function requireModel(settings: Settings, waiting: Waiting = {}): Promise<void> {
  const models = await useOnlyModel(settings, waiting);
  const found = endpointOrProblem(settings);
  if (found instanceof MissingModelError) {
    if (models.length > 1) found.message += `\n${hostOf(found.server)} has: ${namesOf(models)}`;
    else
      found.message += `\n${hostOf(found.server)} lists no models. Check the address, and that the server runs and has one.`;
  } else if (found instanceof MissingKeyError && !settings.get("provider") && !settings.get("base_url")) {
    const { findLocalServers } = await import("../../models/servers/find-local.js");
    for (const { baseUrl, models } of await findLocalServers(process.env, waiting.signal)) {
      found.message += `\nOr use the server on this machine, with no key: --base-url ${baseUrl} --model NAME (${namesOf(models)})`;
    }
  }
  if (found instanceof Error) throw found;
  if (found.note) waiting.notify?.(found.note);
}

/**
 * If no model is set, gives the server's. An only one is used but not saved, so that Jeeves follows whichever the
 * server is started with.
 */
export async function useOnlyModel(settings: Settings, waiting: Waiting): Promise<ListedModel[]> {
  const found = endpointOrProblem(settings);
  const models = found instanceof MissingModelError ? await modelsOnceLoaded(found.server, settings, waiting) : [];
  if (models.length === 1) settings.override({ model: models[0]?.id });
  return models;
}

/** A server that is still loading is waited for as long as a first token. */
async function modelsOnceLoaded(server: Server, settings: Settings, { signal, notify }: Waiting) {
  const { listModels } = await import("../../models/servers/list-models.js");
  const deadline = performance.now() + settings.get("timeouts").first_token * 1000;
  for (let first = true; ; first = false) {
    const { loading, models } = await listModels(server, { signal, timeoutMs: 8000 });
    if (!loading || performance.now() > deadline) return models;
    if (first) notify?.(`Waiting for ${hostOf(server)} to load its model.`);
    await sleep(POLL_MS, undefined, { signal });
  }
}

function namesOf(models: readonly ListedModel[]): string {
  const more = models.length > MOST_NAMED ? [`and ${models.length - MOST_NAMED} more`] : [];
  return [...models.slice(0, MOST_NAMED).map(({ id }) => id), ...more].join(", ");
}
