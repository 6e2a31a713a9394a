import type { JeevesOptions } from "../agent/options.js";
import { PROVIDERS } from "../models/endpoints/providers.js";
import { commandEnvironment } from "../permissions/environment.js";
import type { PermissionOptions } from "../permissions/rules/policy.js";
import type { SettingsValues } from "../settings/settings.js";

/** What the settings say of an agent, besides its model and its permissions. */
export function agentOptions(values: SettingsValues) {
  const { tools, timeouts } = values;
  const variables = ["API_KEY", ...PROVIDERS.flatMap(({ keyVariables }) => keyVariables)];
  const saved = [values, ...Object.values(values.providers)].map(({ api_key }) => api_key);
  const keys = [...saved, ...variables.map((name) => process.env[name])].filter((key) => key !== undefined);
  return {
    budget: values.budget,
    memory: values.memory,
    maxSteps: values.max_steps,
    maxCost: values.max_cost,
    maxOutputTokens: values.max_output_tokens,
    maxRetries: values.max_retries,
    firstTokenTimeoutMs: timeouts.first_token * 1000,
    idleTimeoutMs: timeouts.idle * 1000,
    // The levels that only some models have reach the model through its own settings.
    effort: (["low", "medium", "high"] as const).find((level) => level === values.effort),
    nativeTools: values.native_tools,
    execution: values.execution,
    check: values.check ? { command: values.check, timeoutMs: values.check_timeout * 1000 } : undefined,
    toolSettings: values.sandbox ? { ...tools, terminal: { ...tools.terminal, sandbox: true } } : tools,
    environment: commandEnvironment(process.env, keys, tools.terminal),
  } satisfies Partial<JeevesOptions>;
}

export function permissionOptions({ mode, profile, permissions }: SettingsValues): PermissionOptions {
  const { needs_approval: needsApproval, ...lists } = permissions;
  return { mode, profile, needsApproval, ...lists };
}
