import type { SessionConfigOption, SessionConfigSelectOption, SessionModeState } from "@agentclientprotocol/sdk";
import * as z from "zod";
import { UsageError } from "../../errors.js";
import { knownModels } from "../../models/catalog/catalog.js";
import type { Endpoint } from "../../models/endpoints/endpoint.js";
import { hostOf } from "../../models/endpoints/server.js";
import { modelChoices } from "../../models/servers/list-models.js";
import { MODES } from "../../permissions/rules/policy.js";
import { schemaAt } from "../../settings/schema.js";
import type { Settings, SettingsValues } from "../../settings/settings.js";
import { endpointOrProblem } from "../models/ready.js";
import { MEANINGS } from "../slash/settings.js";
import type { Choices } from "./saved-choices.js";

/** The value of `effort` that leaves it to the settings, or else to the model. */
const DEFAULT = "default";

type Select = SessionConfigOption & { type: "select"; options: SessionConfigSelectOption[] };

/** The settings that an editor shows as menus. A choice holds for one thread, and is not saved in the settings. */
export class ConfigOptions {
  /** What a server that Jeeves has no list for says that it has. */
  private served: { baseUrl?: string; models: string[] } = { models: [] };
  /** The thread's models so far, so that the user can go back to one that no list has. */
  private readonly used = new Set<string>();

  /** What the settings and the flags gave when the thread opened. */
  private readonly initial: SettingsValues;

  constructor(private readonly settings: Settings) {
    this.initial = settings.values;
  }

  /** The mode alone, for editors from before config options. */
  get modes(): SessionModeState {
    const availableModes = MODES.map((id) => ({ id, name: id, description: `Jeeves ${MEANINGS[id]}.` }));
    return { currentModeId: this.settings.get("mode"), availableModes };
  }

  get all(): Select[] {
    const { endpoint } = this;
    const { mode, effort = DEFAULT } = this.settings.values;
    const modes = this.modes.availableModes.map(({ id, ...rest }) => ({ value: id, ...rest }));
    const efforts = schemaAt(["effort"]);
    return [
      select("mode", "Mode", "mode", mode, modes),
      ...(endpoint ? [select("model", "Model", "model", endpoint.model, named(this.modelsOn(endpoint)))] : []),
      select(
        "effort",
        "Effort",
        "thought_level",
        effort,
        named([DEFAULT, ...(efforts instanceof z.ZodEnum ? efforts.options : [])]),
      ),
    ];
  }

  /** What a resumed thread should have again: its mode, and whatever else was chosen for it. */
  get choices(): Choices {
    const { settings, endpoint } = this;
    const chosen = <Key extends "model" | "effort">(key: Key) =>
      settings.source(key) === "override" && settings.get(key) !== this.initial[key] ? settings.get(key) : undefined;
    return { mode: settings.get("mode"), model: chosen("model"), server: serverOf(endpoint), effort: chosen("effort") };
  }

  restore({ mode, model, server, effort }: Choices): void {
    // A model's name means nothing on another server.
    this.settings.override({ mode, effort, model: server === serverOf(this.endpoint) ? model : undefined });
  }

  set(id: string, value: unknown): void {
    const { all } = this;
    const values = all.find((option) => option.id === id)?.options.map((option) => option.value);
    if (!values) throw new UsageError(`There is no option ${id}. There are: ${all.map((one) => one.id).join(", ")}.`);
    if (!values.some((known) => known === value))
      throw new UsageError(`The ${id} must be one of ${values.join(", ")}.`);
    if (id === "effort" && value === DEFAULT) this.settings.dropOverride(id);
    else this.settings.override({ [id]: value });
  }

  /** Asks a local server or a gateway for its models. One that does not answer leaves the menu as it is. */
  async findModels(signal: AbortSignal): Promise<void> {
    const { endpoint } = this;
    if (!endpoint || knownModels(endpoint.provider ?? "").length > 0) return;
    const models = await modelChoices(endpoint, signal).catch(() => []);
    this.served = { baseUrl: endpoint.baseUrl, models: models.map(({ id }) => id) };
  }

  private modelsOn({ model, provider = "", baseUrl }: Endpoint): string[] {
    const listed = [...knownModels(provider), ...(this.served.baseUrl === baseUrl ? this.served.models : [])];
    return [...new Set([...listed, ...this.used.add(model)])];
  }

  /** Undefined while the settings are wrong. The next message says how. */
  private get endpoint(): Endpoint | undefined {
    const found = endpointOrProblem(this.settings);
    return found instanceof Error ? undefined : found;
  }
}

function select(
  id: string,
  name: string,
  category: string,
  currentValue: string,
  options: SessionConfigSelectOption[],
): Select {
  return { type: "select", id, name, category, currentValue, options };
}

function named(values: readonly unknown[]): SessionConfigSelectOption[] {
  return values.map((value) => ({ value: String(value), name: String(value) }));
}

function serverOf(endpoint: Endpoint | undefined): string | undefined {
  return endpoint && hostOf(endpoint);
}
