import type { JeevesOptions } from "../agent/options.js";
import { UsageError } from "../errors.js";
import { modelFromSettings } from "../models/create-model.js";
import { PROVIDERS } from "../models/endpoints/providers.js";
import type { Model } from "../models/model.js";
import { commandEnvironment } from "../permissions/environment.js";
import type { PermissionOptions } from "../permissions/policy.js";
import type { SettingsValues } from "../settings/settings.js";

/** What the settings say of an agent, besides its model and its permissions. */
export function agentOptions(values: SettingsValues) {
  const { tools, timeouts } = values;
  const variables = ["API_KEY", ...PROVIDERS.flatMap(({ keyVariables }) => keyVariables)];
  const keys = [values.api_key, ...variables.map((name) => process.env[name])].filter((key) => key !== undefined);
  return {
    budget: values.budget,
    maxSteps: values.max_steps,
    maxCost: values.max_cost,
    maxOutputTokens: values.max_output_tokens,
    maxRetries: values.max_retries,
    firstTokenTimeoutMs: timeouts.first_token * 1000,
    idleTimeoutMs: timeouts.idle * 1000,
    effort: values.effort,
    nativeTools: values.native_tools,
    execution: values.execution,
    toolSettings: values.sandbox ? { ...tools, terminal: { ...tools.terminal, sandbox: true } } : tools,
    environment: commandEnvironment(process.env, keys, tools.terminal),
  } satisfies Partial<JeevesOptions>;
}

export function permissionOptions({ mode, profile, permissions }: SettingsValues): PermissionOptions {
  const { needs_approval: needsApproval, ...lists } = permissions;
  return { mode, profile, needsApproval, ...lists };
}

/** The model that the settings name. It is made anew only when they name another, so that its connection lasts. */
export class ChosenModel {
  /** What the settings lack. Meanwhile the model is one that fails with it. */
  problem: UsageError | undefined;
  private last: { choice: string; model: Model } | undefined;

  constructor(private readonly given?: Model) {}

  for(values: SettingsValues): Model {
    if (this.given) return this.given;
    const { model, provider, base_url, api_key, context_window, prices } = values;
    const choice = JSON.stringify([model, provider, base_url, api_key, context_window, prices]);
    if (this.last?.choice !== choice) this.last = { choice, model: this.make(values) };
    return this.last.model;
  }

  private make(values: SettingsValues): Model {
    try {
      this.problem = undefined;
      return modelFromSettings(values, process.env);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      this.problem = error;
      const stream = (): never => {
        throw error;
      };
      return { id: "no model", stream };
    }
  }
}
