import { UsageError } from "../errors.js";
import { PROVIDERS } from "../models/endpoints/providers.js";

const KEY_VARIABLES = new Set([
  "API_KEY",
  "ANTHROPIC_AUTH_TOKEN",
  "OPENAI_ADMIN_KEY",
  ...PROVIDERS.flatMap(({ keyVariables }) => keyVariables),
]);

type Variables = Record<string, string>;

/** The names that were left out of each result. They are kept beside it, so that no command inherits even those. */
const withheld = new WeakMap<object, string[]>();

/**
 * The variables that commands inherit: `env` without providers' keys, or any variable that holds one of `keys`. The
 * terminal's setting `pass_env` names exceptions.
 */
export function commandEnvironment(
  env: NodeJS.ProcessEnv,
  keys: readonly string[] = [],
  terminalSettings: Readonly<Record<string, unknown>> = {},
): Variables {
  const secrets = new Set(keys.map((key) => key.trim()).filter(Boolean));
  const passed = passedNames(terminalSettings);
  const kept: [string, string][] = [];
  const left = [...withheldVariables(env)];
  for (const [name, value] of Object.entries(env)) {
    if (value === undefined) continue;
    // Windows ignores the case of a variable's name.
    const isKey = KEY_VARIABLES.has(name.toUpperCase()) || secrets.has(value.trim());
    if (!isKey || passed.includes(name.toUpperCase())) kept.push([name, value]);
    else if (value) left.push(name);
  }
  const variables = Object.fromEntries(kept);
  withheld.set(variables, left);
  return variables;
}

/** The names that `commandEnvironment` left out of `variables`. */
export function withheldVariables(variables: object): readonly string[] {
  return withheld.get(variables) ?? [];
}

function passedNames({ pass_env: names = [] }: Readonly<Record<string, unknown>>): string[] {
  if (Array.isArray(names) && names.every((name) => typeof name === "string"))
    return names.map((name) => name.toUpperCase());
  throw new UsageError(
    `The terminal's "pass_env" setting must be a list of variables' names, such as ["OPENAI_API_KEY"].`,
  );
}
