import type { Middleware } from "../calls/middleware.js";
import type { Reviewer } from "../calls/reviewer.js";
import { checkReviewer, noteChanges } from "../checks/check.js";
import { UsageError } from "../errors.js";
import { toModel } from "../models/from-client.js";
import type { Model } from "../models/model.js";
import { Permissions } from "../permissions/decisions/permissions.js";
import { commandEnvironment } from "../permissions/environment.js";
import { type Gate, OPEN_GATE } from "../permissions/gate.js";
import { isFolder } from "../permissions/paths/walk.js";
import { DEFAULT_LIMITS, type Limits } from "../settings/limits.js";
import { Workspace } from "../workspace/workspace.js";
import type { JeevesOptions } from "./options.js";

/** An agent's options with their defaults filled in. `permissions` is the gate in force. */
export type ResolvedOptions = Readonly<Omit<JeevesOptions, "permissions"> & Limits & { permissions: Gate }>;

/** What the options come to. It is replaced whole when they change. */
export interface Setup {
  options: ResolvedOptions;
  model: Model;
  workspace: Workspace;
  environment: Readonly<Record<string, string>>;
  /** The options' own, with those that `check` stands for. */
  middleware: readonly Middleware[];
  reviewers: readonly Reviewer[];
}

export function resolveSetup(given: JeevesOptions): Setup {
  const model = toModel(given.client, given.model);
  const workspace = new Workspace(given.cwd);
  if (!isFolder(workspace.root)) {
    throw new UsageError(`The option cwd must be a folder that exists, not ${workspace.root}.`);
  }
  if (![undefined, "record", "state"].includes(given.memory)) {
    throw new UsageError(`The option memory must be "record" or "state", not ${String(given.memory)}.`);
  }
  if (given.role !== undefined && typeof given.role !== "string") throw new UsageError("The option role must be text.");
  const rules = given.permissions ?? OPEN_GATE;
  const permissions = "authorize" in rules ? rules : new Permissions(rules, workspace);
  const key = "apiKey" in given.client ? given.client.apiKey : undefined;
  const { check, middleware = [], reviewers = [] } = given;
  return {
    middleware: check === undefined ? middleware : [noteChanges, ...middleware],
    reviewers: check === undefined ? reviewers : [checkReviewer(check), ...reviewers],
    options: { ...given, ...limitsOf(given), cwd: workspace.root, permissions },
    model,
    workspace,
    environment: commandEnvironment(
      given.environment ?? process.env,
      typeof key === "string" ? [key] : [],
      given.toolSettings?.terminal,
    ),
  };
}

function limitsOf(given: Partial<Limits>): Limits {
  const limits = { ...DEFAULT_LIMITS };
  for (const name of Object.keys(limits) as (keyof Limits)[]) {
    const value = given[name];
    if (value === undefined) continue;
    if (typeof value !== "number" || !(value >= 0)) {
      throw new UsageError(`The option ${name} must be a number, 0 or more, not ${String(value)}.`);
    }
    limits[name] = value;
  }
  return limits;
}
