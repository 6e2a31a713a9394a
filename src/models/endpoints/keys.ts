import { UsageError } from "../../errors.js";
import { signsInItself } from "./clouds.js";
import { MissingKeyError, UnplacedKeyError } from "./errors.js";
import { PROVIDERS, type Provider, providerNamed, providerOfKey } from "./providers.js";

export interface Key {
  apiKey: string;
  keySource: string;
}

const NAMES = PROVIDERS.map(({ id }) => id).join(", ");

/** The keys at hand, and the rules for where each may go. */
export class Keys {
  readonly saved: Key | undefined;
  readonly generic: Key | undefined;
  /** The providers whose own variable is set. A cloud is used only when it is named. */
  readonly available: readonly Provider[];

  constructor(
    saved: string | null | undefined,
    private readonly env: NodeJS.ProcessEnv,
  ) {
    this.saved = keyFrom("api_key", saved);
    this.generic = keyFrom("API_KEY", env.API_KEY);
    this.available = PROVIDERS.filter((provider) => provider.kind !== "cloud" && this.own(provider));
  }

  /** The key in a provider's own variable. */
  own({ keyVariables }: Provider): Key | undefined {
    return keyVariables.map((variable) => keyFrom(variable, this.env[variable])).find(Boolean);
  }

  /** The provider to use when no address says. */
  chooseProvider(name: string | undefined, model: string | undefined): Provider {
    const { saved, available } = this;
    const key = saved ?? this.generic;
    const owner = key && (providerOfKey(key.apiKey) ?? available.find((one) => this.own(one)?.apiKey === key.apiKey));
    if (name) {
      const named = providerNamed(name);
      const usable = named && (named.kind === "local" || this.own(named));
      // With only OpenRouter's key, `provider` is a routing preference, as in the Python Jeeves.
      if (owner?.id === "openrouter" && !usable) return owner;
      if (named) return named;
      throw new UsageError(
        `${JSON.stringify(name)} is not a known provider. Set base_url too, or use one of: ${NAMES}.`,
      );
    }
    const byVariable = available.find(({ modelPattern }) => model && modelPattern?.test(model)) ?? available[0];
    const chosen = owner ?? (saved ? undefined : byVariable);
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

  /** The key to send to `host`, or else to a server of the user's own. */
  for(host: Provider | undefined): Key | undefined {
    const key = host && host.kind !== "local" ? this.forProvider(host) : this.forOwnServer(host);
    if (key && /[^!-~]/.test(key.apiKey)) {
      throw new UsageError(`The key in ${key.keySource} has a space or a character that no key has. Set it again.`);
    }
    return key;
  }

  /** A key that is plainly another provider's is never sent. */
  private forProvider(host: Provider): Key | undefined {
    const own = this.own(host);
    if (signsInItself(host)) return own;
    const keys = [this.saved, own, this.generic].filter((key) => key !== undefined);
    const key = keys.find((key) => key === own || (providerOfKey(key.apiKey) ?? host) === host);
    if (key) return key;
    const other = keys[0] ? ` The one in ${keys[0].keySource} is another provider's.` : "";
    throw new MissingKeyError(
      `No API key is set for ${host.name}.${other} Set ${host.keyVariables[0]}, or run: jeeves api api_key KEY`,
    );
  }

  /** Any gateway may take any key, but Ollama and its like have no use for a provider's. */
  private forOwnServer(host: Provider | undefined): Key | undefined {
    const key = this.saved ?? this.generic;
    return host && key && providerOfKey(key.apiKey) ? undefined : key;
  }
}

function keyFrom(keySource: string, value: string | null | undefined): Key | undefined {
  return value?.trim() ? { apiKey: value.trim(), keySource } : undefined;
}
