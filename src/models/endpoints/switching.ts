import { Keys } from "./keys.js";
import { PROVIDERS, type Provider, providerAt, providerNamed, providerOfKey } from "./providers.js";

/** The settings that belong to one server, and make no sense at another. */
export const SERVER_KEYS = ["provider", "base_url", "api_key", "model"] as const;

/** In a change, a key that is present but undefined is being unset. */
export type Choice = Partial<Record<(typeof SERVER_KEYS)[number], string>>;

export interface Switch {
  /** All four settings, for the server that is now in use. */
  choice: Choice;
  /** The changes to `providers`: the server that was left goes in, and the one now in use comes out. */
  kept: Record<string, Choice | undefined>;
}

type Saved = Choice & { providers: Readonly<Record<string, Choice>> };

/** What a change comes to if it leads to another server, so that no key or model is lost, or sent to the wrong one. */
export function switchServer(saved: Saved, change: Choice, env: NodeJS.ProcessEnv): Switch | undefined {
  const from = nameOf(saved);
  const target = targetOf(saved, change);
  if (!target && !("base_url" in change)) return undefined;
  const [name, found] = Object.entries(saved.providers).findLast((entry) => fits(entry, target, change)) ?? [];
  if (!found && (!from || isRoute(saved, change, env))) return undefined;
  const provider = target && "provider" in change ? change.provider : undefined;
  const start = found ? { provider: providerNamed(name)?.id, ...found } : carriedOver(saved, target, change);
  const choice = { ...start, ...change, ...(found?.provider && provider && { provider: found.provider }) };
  if (nameOf(choice) === from) return undefined;
  const set = SERVER_KEYS.filter((key) => saved[key]).map((key) => [key, saved[key]]);
  return {
    choice: Object.fromEntries(SERVER_KEYS.map((key) => [key, choice[key]])),
    kept: { ...(name && { [name]: undefined }), ...(from && { [from]: Object.fromEntries(set) }) },
  };
}

/** The provider that a change leads to, if that is another. */
function targetOf(saved: Choice, { provider, base_url, api_key }: Choice): Provider | undefined {
  // Any gateway may take any key.
  const byKey = api_key && !provider && !base_url && !isOwnAddress(saved.base_url) ? providerOfKey(api_key) : undefined;
  const target = providerAt(base_url ?? "") ?? providerNamed(provider) ?? byKey;
  return target === providerOf(saved) ? undefined : target;
}

function fits([name, kept]: [string, Choice], target: Provider | undefined, change: Choice): boolean {
  const provider = providerNamed(name) ?? providerOf(kept);
  if (!isOwnAddress(change.base_url)) return target !== undefined && provider === target;
  return kept.base_url === change.base_url && (!target || provider === target);
}

/** At OpenRouter, `provider` names the upstream to prefer, unless that provider can be reached directly. */
function isRoute(saved: Choice, change: Choice, env: NodeJS.ProcessEnv): boolean {
  const named = providerNamed(change.provider);
  if (providerOf(saved)?.id !== "openrouter" || !named || named.kind === "local" || "base_url" in change) return false;
  if (change.api_key) return providerOfKey(change.api_key)?.id === "openrouter";
  return Boolean(saved.base_url) || !new Keys(undefined, env).own(named);
}

/** What still holds at a server that is used for the first time. */
function carriedOver(saved: Choice, target: Provider | undefined, change: Choice): Choice {
  const { base_url, api_key = "", model = "" } = saved;
  // Only the address changes, as for a gateway in front of the same provider.
  if (!target) return saved;
  // On a server of the user's own, a provider's name only picks the wire format.
  const ownKey = providerOfKey(change.api_key ?? "") === target;
  const stays = isOwnAddress(base_url) && !change.base_url && !ownKey && providerOf(saved)?.kind === undefined;
  if (stays && target.kind === undefined) return change.api_key ? { base_url } : saved;
  return {
    api_key: providerOfKey(api_key) === target ? api_key : undefined,
    model: target.modelPattern?.test(model) && target.id !== "openrouter" ? model : undefined,
  };
}

function providerOf({ provider, base_url, api_key, model = "" }: Choice): Provider | undefined {
  if (base_url) return providerAt(base_url) ?? providerNamed(provider);
  const owner = providerOfKey(api_key ?? "");
  if (owner?.id === "openrouter" || (owner && !provider)) return owner;
  if (provider || api_key) return providerNamed(provider);
  // The key is in a variable.
  return PROVIDERS.find(({ id, modelPattern }) => id !== "openrouter" && modelPattern?.test(model));
}

/** The server's key in `providers`. */
function nameOf(choice: Choice): string | undefined {
  const host = isOwnAddress(choice.base_url) && new URL(choice.base_url).host.replace(/\W+/g, "-");
  return [providerOf(choice)?.id, host].filter(Boolean).join("-") || undefined;
}

function isOwnAddress(url: string | undefined): url is string {
  return url !== undefined && URL.canParse(url) && !providerAt(url);
}
