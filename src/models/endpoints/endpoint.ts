import { UsageError } from "../../errors.js";
import { cloudFor, cloudUrl, signsInItself } from "./clouds.js";
import { MissingModelError } from "./errors.js";
import { type Key, Keys } from "./keys.js";
import { type Provider, providerAt, providerNamed, providerOfKey } from "./providers.js";
import { isHttp, rootOf, type Server } from "./server.js";

export { MissingKeyError, MissingModelError, MissingUrlError, UnplacedKeyError } from "./errors.js";

export interface EndpointSettings {
  model?: string | null;
  provider?: string | null;
  base_url?: string | null;
  api_key?: string | null;
}

/** A model on a server. */
export interface Endpoint extends Server {
  model: string;
  /** What the user should know about the choice. */
  note?: string;
}

const SPEAK_MESSAGES = ["anthropic", "bedrock", "vertex", "foundry"];

/** Decides the server, the key and the model. docs/models.md gives the rules. */
export function resolveEndpoint(settings: EndpointSettings, env: NodeJS.ProcessEnv): Endpoint {
  const rival = rivalOfBaseUrl(settings, env);
  if (!rival) return resolve(settings, env);
  const note = `BASE_URL and API_KEY are ignored, because ${rival} is set. To use that server, set base_url.`;
  try {
    return { ...resolve(settings, { ...env, BASE_URL: undefined, API_KEY: undefined }), note };
  } catch (error) {
    if (error instanceof UsageError) error.message += `\n${note}`;
    throw error;
  }
}

/**
 * Any application may call its own address BASE_URL and its own key API_KEY. So the pair gives way to whatever is
 * plainly meant for a model, which this names.
 */
function rivalOfBaseUrl({ base_url, api_key, provider, model }: EndpointSettings, env: NodeJS.ProcessEnv) {
  if (base_url?.trim() || !isHttp(env.BASE_URL) || providerAt(env.BASE_URL)) return undefined;
  const keys = new Keys(api_key, env);
  const { saved, generic, available } = keys;
  // A saved key that nothing else places can only have been saved for BASE_URL.
  if (saved) return generic || providerNamed(provider) || providerOfKey(saved.apiKey) ? saved.keySource : undefined;
  if (signsInItself(cloudFor(provider ?? undefined, model ?? undefined))) return "provider";
  const owners = [providerNamed(provider), ...available].filter((owner) => owner !== undefined);
  return owners.map((owner) => keys.own(owner)).find(Boolean)?.keySource;
}

function resolve(settings: EndpointSettings, env: NodeJS.ProcessEnv): Endpoint {
  const name = settings.provider?.trim() || undefined;
  const asked = settings.model?.trim() || undefined;
  const keys = new Keys(settings.api_key, env);
  // BASE_URL is often no URL at all, but a web application's path.
  const url = settings.base_url?.trim() || (isHttp(env.BASE_URL) ? env.BASE_URL : undefined);
  if (url && !isHttp(url)) throw new UsageError("base_url must be a URL that starts with http:// or https://.");

  const named = providerNamed(name);
  const cloud = cloudFor(name, asked) ?? (named?.kind === "cloud" && keys.own(named) ? named : undefined);
  const host = url ? (providerAt(url) ?? cloud) : keys.chooseProvider(name, asked);
  const provider = host ?? (named?.kind === "cloud" ? undefined : named);
  const key = keys.for(host);
  const given = url ?? urlVariableOf(host, key, env);
  const wire = SPEAK_MESSAGES.includes(provider?.id ?? "") ? "messages" : "chat";
  const address = host?.kind === "cloud" ? cloudUrl(host, given, env) : (given ?? host?.baseUrl ?? "");
  const server: Server = {
    wire,
    // Vertex's SDK expects the version in the address.
    baseUrl: host?.id === "vertex" ? address : rootOf(address, wire),
    provider: provider?.id,
    route: host?.id === "openrouter" && name && named !== host ? name.split(/\s*,\s*/) : undefined,
    ...key,
  };
  const model = asked ?? provider?.defaultModel;
  if (!model) throw new MissingModelError(server);
  return { ...server, model };
}

/** A provider's URL variable goes with its key variable. A cloud has no address without it. */
function urlVariableOf(host: Provider | undefined, key: Key | undefined, env: NodeJS.ProcessEnv): string | undefined {
  if (!host?.urlVariable || (host.kind !== "cloud" && !host.keyVariables.includes(key?.keySource ?? ""))) return;
  const url = env[host.urlVariable]?.trim() || undefined;
  if (url && !isHttp(url)) throw new UsageError(`${host.urlVariable} must start with http:// or https://.`);
  return url;
}
