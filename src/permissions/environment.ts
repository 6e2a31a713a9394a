import { PROVIDERS } from "../models/endpoints/providers.js";

const KEY_VARIABLES = new Set([
  "API_KEY",
  "ANTHROPIC_AUTH_TOKEN",
  "OPENAI_ADMIN_KEY",
  ...PROVIDERS.flatMap(({ keyVariables }) => keyVariables),
]);

/** The variables that commands inherit: `env` without providers' keys, or any variable that holds one of `keys`. */
export function commandEnvironment(env: NodeJS.ProcessEnv, keys: readonly string[] = []): Record<string, string> {
  const secrets = new Set(keys.map((key) => key.trim()).filter(Boolean));
  const kept: [string, string][] = [];
  for (const [name, value] of Object.entries(env)) {
    // Windows ignores the case of a variable's name.
    if (value === undefined || KEY_VARIABLES.has(name.toUpperCase()) || secrets.has(value.trim())) continue;
    kept.push([name, value]);
  }
  return Object.fromEntries(kept);
}
