import { UsageError } from "../../errors.js";
import { modelFromSettings } from "../../models/create-model.js";
import type { Model } from "../../models/model.js";
import type { SettingsValues } from "../../settings/settings.js";

/** The model that the settings name. It is made anew only when they name another, so that its connection lasts. */
export class ChosenModel {
  /** What the settings lack. Meanwhile the model is one that fails with it. */
  problem: UsageError | undefined;
  private last: { choice: string; model: Model } | undefined;

  constructor(
    private readonly runId: string,
    private readonly given?: Model,
  ) {}

  for(values: SettingsValues): Model {
    if (this.given) return this.given;
    const { model, provider, base_url, api_key, context_window, prices, effort } = values;
    const choice = JSON.stringify([model, provider, base_url, api_key, context_window, prices, effort]);
    if (this.last?.choice !== choice) this.last = { choice, model: this.make(values) };
    return this.last.model;
  }

  private make(values: SettingsValues): Model {
    try {
      this.problem = undefined;
      return modelFromSettings(values, process.env, this.runId);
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
