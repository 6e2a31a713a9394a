import { UsageError } from "../../errors.js";
import type { Approve, Objection } from "../approval.js";
import type { Effect, ToolIdentity } from "../gate.js";
import { parseRule, type Rule } from "./rules.js";

export const MODES = ["default", "auto-edit", "plan", "yolo"] as const;
export const PROFILES = ["minimal", "coding", "full"] as const;

/** `full` has every group, which takes in the terminal, the system, MCP servers and the user's own tools. */
const PROFILE_GROUPS = {
  minimal: ["files", "search", "memory", "skills"],
  coding: ["files", "search", "memory", "skills", "code", "web", "agents"],
};

export type Mode = (typeof MODES)[number];
export type Profile = (typeof PROFILES)[number];

/** A list entry is a tool, a group, a glob (`github__*`), or a rule: `terminal(git log *)`, `read(../docs)`. */
export interface PermissionOptions {
  mode?: Mode;
  /** Default: `full`. */
  profile?: Profile;
  /** Runs without asking. */
  allowed?: readonly string[];
  /** Never runs, whatever the mode and the other lists say. */
  disallowed?: readonly string[];
  /** Asks every time, whatever the mode and `allowed` say. */
  needsApproval?: readonly string[];
  /** Globs for files that hold secrets, besides the usual ones. */
  secrets?: readonly string[];
  /** Asks the user, about one call at a time. Without it, a call that needs approval is refused. */
  approve?: Approve;
}

/** The options, checked and parsed. */
export interface Policy {
  options: PermissionOptions;
  mode: Mode;
  profile: Profile;
  allowed: readonly Rule[];
  disallowed: readonly Rule[];
  needsApproval: readonly Rule[];
}

export function toPolicy(options: PermissionOptions): Policy {
  listOf("secrets", options.secrets);
  return {
    options,
    mode: oneOf("mode", options.mode ?? "default", MODES),
    profile: oneOf("profile", options.profile ?? "full", PROFILES),
    allowed: listOf("allowed", options.allowed).flatMap((entry) => parseRule(entry, false)),
    disallowed: listOf("disallowed", options.disallowed).flatMap((entry) => parseRule(entry)),
    needsApproval: listOf("needsApproval", options.needsApproval).flatMap((entry) => parseRule(entry)),
  };
}

/** Why the profile rules an effect out, if it does. */
export function ceiling({ profile }: Policy, effect: Effect): Objection | undefined {
  if (effect === "none" || effect === "read") return undefined;
  if (profile === "minimal") return { reason: "the minimal profile changes nothing", final: true };
  const runs = profile === "coding" && effect === "execute";
  return runs ? { reason: "the coding profile runs no commands", final: true } : undefined;
}

/** Refuses what may change something, while the model is planning. No list or approval lifts that. */
export function whilePlanning({ mode }: Policy, reason: string): Objection | undefined {
  return mode === "plan" ? { reason, final: true, planning: true } : undefined;
}

/** A tool with no group, as a program may pass, is held to the `ceiling` alone. */
export function inProfile({ profile }: Policy, { group }: ToolIdentity): boolean {
  return profile === "full" || group === undefined || PROFILE_GROUPS[profile].includes(group);
}

function oneOf<Value extends string>(option: string, value: Value, values: readonly Value[]): Value {
  if (values.includes(value)) return value;
  throw new UsageError(`There is no ${option} ${JSON.stringify(value)}. Choose one of ${values.join(", ")}.`);
}

function listOf(option: string, list: readonly string[] | undefined): readonly string[] {
  const entries = list ?? [];
  if (Array.isArray(entries) && entries.every((entry) => typeof entry === "string" && entry.trim())) return entries;
  throw new UsageError(`The permission option "${option}" must be a list of texts, not ${JSON.stringify(list)}.`);
}
