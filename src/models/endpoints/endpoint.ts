import { UsageError } from "../../errors.js";
import { PROVIDERS, type Provider, providerAt, providerNamed, providerOfKey } from "./providers.js";

export interface EndpointSettings {
  model?: string | null;
  provider?: string | null;
  base_url?: string | null;
  api_key?: string | null;
}

/** Where requests go. */
export interface Endpoint {
  wire: "messages" | "chat";
  model: string;
  baseUrl: string;
  /** The id of a known provider. */
  provider?: string;
  /** OpenRouter's upstream providers, in order of preference. */
  route?: string[];
  /** A server of the user's own may need none. */
  apiKey?: string;
  /** `api_key`, or the variable that held the key. */
  keySource?: string;
}

export class MissingKeyError extends UsageError {
  override name = "MissingKeyError";
}

export class UnplacedKeyError extends UsageError {
  override name = "UnplacedKeyError";
}

export class MissingModelError extends UsageError {
  override name = "MissingModelError";
}

interface Key {
  apiKey: string;
  keySource: string;
}

const NAMES = PROVIDERS.map(({ id }) => id).join(", ");

/** Decides the server, the key and the model. docs/models.md gives the rules. */
export function resolveEndpoint(settings: EndpointSettings, env: NodeJS.ProcessEnv): Endpoint {
  const name = settings.provider?.trim() || undefined;
  const asked = settings.model?.trim() || undefined;
  const stored = keyFrom("api_key", settings.api_key);
  const generic = keyFrom("API_KEY", env.API_KEY);
  // BASE_URL often means something else, such as a web application's path.
  const url = settings.base_url?.trim() || (isHttp(env.BASE_URL) ? env.BASE_URL : undefined);
  if (url && !isHttp(url)) throw new UsageError("base_url must be a URL that starts with http:// or https://.");

  const host = url ? providerAt(url) : chooseProvider(name, asked, stored, generic, env);
  const provider = host ?? (name ? providerNamed(name) : undefined);
  const key = host?.keyVariables.length ? keyFor(host, stored, generic, env) : keyForOwnServer(host, stored, generic);
  if (key && /[^!-~]/.test(key.apiKey)) {
    throw new UsageError(`The key in ${key.keySource} has a space or a character that no key has. Set it again.`);
  }
  const model = asked ?? provider?.defaultModel;
  if (!model) throw new MissingModelError("No model is set. Pass --model NAME, or run: jeeves api model NAME");

  const wire = provider?.id === "anthropic" ? "messages" : "chat";
  const routed = host?.id === "openrouter" && name && providerNamed(name) !== host;
  return {
    wire,
    model,
    baseUrl: rootOf(url ?? gatewayOf(host, key, env) ?? host?.baseUrl ?? "", wire),
    provider: provider?.id,
    route: routed ? name.split(/\s*,\s*/) : undefined,
    ...key,
  };
}

function chooseProvider(
  name: string | undefined,
  model: string | undefined,
  stored: Key | undefined,
  generic: Key | undefined,
  env: NodeJS.ProcessEnv,
): Provider {
  const key = stored ?? generic;
  const available = PROVIDERS.filter((provider) => ownKey(provider, env));
  const owner = key && (providerOfKey(key.apiKey) ?? available.find((one) => ownKey(one, env)?.apiKey === key.apiKey));
  if (name) {
    const named = providerNamed(name);
    const usable = named && (named.keyVariables.length === 0 || available.includes(named));
    // With only OpenRouter's key, `provider` is a routing preference, as in the Python Jeeves.
    if (owner?.id === "openrouter" && !usable) return owner;
    if (named) return named;
    throw new UsageError(`${JSON.stringify(name)} is not a known provider. Set base_url too, or use one of: ${NAMES}.`);
  }
  const byVariable = available.find(({ modelPattern }) => model && modelPattern?.test(model)) ?? available[0];
  const chosen = owner ?? (stored ? undefined : byVariable);
  if (chosen) return chosen;
  if (key) {
    throw new UnplacedKeyError(
      `The key in ${key.keySource} does not show whose it is. Run: jeeves api provider NAME (${NAMES}), or: jeeves api base_url URL`,
    );
  }
  throw new MissingKeyError(
    "No API key is set. Set ANTHROPIC_API_KEY, OPENAI_API_KEY, OPENROUTER_API_KEY or API_KEY, or run: jeeves api api_key KEY",
  );
}

/** A key that is plainly another provider's is never sent. */
function keyFor(host: Provider, stored: Key | undefined, generic: Key | undefined, env: NodeJS.ProcessEnv): Key {
  const own = ownKey(host, env);
  const fits = (key: Key): boolean => key === own || (providerOfKey(key.apiKey) ?? host) === host;
  const keys = [stored, own, generic].filter((key) => key !== undefined);
  const key = keys.find(fits);
  if (key) return key;
  const other = keys[0] ? ` The one in ${keys[0].keySource} is another provider's.` : "";
  throw new MissingKeyError(
    `No API key is set for ${host.name}.${other} Set ${host.keyVariables[0]}, or run: jeeves api api_key KEY`,
  );
}

/** Any gateway may take any key, but Ollama and its like have no use for a provider's. */
function keyForOwnServer(host: Provider | undefined, stored?: Key, generic?: Key): Key | undefined {
  const key = stored ?? generic;
  return host && key && providerOfKey(key.apiKey) ? undefined : key;
}

function ownKey({ keyVariables }: Provider, env: NodeJS.ProcessEnv): Key | undefined {
  return keyVariables.map((variable) => keyFrom(variable, env[variable])).find(Boolean);
}

function keyFrom(keySource: string, value: string | null | undefined): Key | undefined {
  return value?.trim() ? { apiKey: value.trim(), keySource } : undefined;
}

function gatewayOf(host: Provider | undefined, key: Key | undefined, env: NodeJS.ProcessEnv): string | undefined {
  if (!host?.urlVariable || !key || !host.keyVariables.includes(key.keySource)) return undefined;
  const url = env[host.urlVariable]?.trim() || undefined;
  if (url && !isHttp(url)) throw new UsageError(`${host.urlVariable} must start with http:// or https://.`);
  return url;
}

function isHttp(url: string | undefined): boolean {
  return url !== undefined && /^https?:\/\//i.test(url) && URL.canParse(url);
}

/** Users paste the whole address of the API, while each SDK adds the last part itself. */
function rootOf(url: string, wire: Endpoint["wire"]): string {
  const lastPart = wire === "messages" ? /\/v1(\/messages)?$/ : /\/chat\/completions$/;
  return url.replace(/^[^?]*/, (address) => address.replace(/\/+$/, "").replace(lastPart, ""));
}
