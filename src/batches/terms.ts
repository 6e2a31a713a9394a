import * as z from "zod";
import { UsageError } from "../errors.js";
import { MODES, type Mode, PROFILES } from "../permissions/rules/policy.js";
import type { SettingsValues } from "../settings/settings.js";

const limit = z.number().positive().optional();
const rules = z.array(z.string()).default([]);

/** All that a batch may ask of a worker. The model, its endpoint and its key are never among it. */
export const TERMS = z.object({
  mode: z.enum(MODES).optional(),
  profile: z.enum(PROFILES).optional(),
  budget: limit,
  max_steps: limit,
  max_cost: limit,
  /** Model requests a minute. */
  rpm: limit,
  sandbox: z.boolean().optional(),
  check: z.string().optional(),
  permissions: z.object({ allowed: rules, disallowed: rules, needs_approval: rules, secrets: rules }).prefault({}),
});

export type Terms = z.output<typeof TERMS>;
export type HostSettings = SettingsValues & Pick<Terms, "rpm">;

const BY_POWER: readonly Mode[] = ["plan", "default", "auto-edit", "yolo"];

/** A worker's settings for one job: in each respect, the stricter of its own and the job's. */
export function capped(own: HostSettings, asked: Terms): HostSettings {
  const both = (list: keyof Terms["permissions"]): string[] => [...own.permissions[list], ...asked.permissions[list]];
  return {
    ...own,
    mode: BY_POWER.find((mode) => mode === own.mode || mode === asked.mode) ?? own.mode,
    profile: PROFILES.find((profile) => profile === own.profile || profile === asked.profile) ?? own.profile,
    budget: least(own.budget, asked.budget) ?? own.budget,
    max_steps: least(own.max_steps, asked.max_steps),
    max_cost: least(own.max_cost, asked.max_cost),
    rpm: least(own.rpm, asked.rpm),
    sandbox: own.sandbox || asked.sandbox === true,
    check: checkFor(own, asked),
    permissions: {
      // Only on a worker that allows everything can a job's own allowances add nothing to the worker's.
      allowed: own.mode === "yolo" ? both("allowed") : own.permissions.allowed,
      disallowed: both("disallowed"),
      needs_approval: both("needs_approval"),
      secrets: both("secrets"),
    },
  };
}

/** A check is a command, so only a worker that would run any command runs one that is not its own. */
function checkFor({ check, mode }: HostSettings, asked: Terms): string | undefined {
  if (asked.check === undefined || asked.check === check) return check;
  if (mode === "yolo") return check === undefined ? asked.check : `(${check}\n) && (${asked.check}\n)`;
  throw new UsageError(
    "The worker may not run this batch's check. Start it with the same --check, or with --mode yolo.",
  );
}

function least(one: number | undefined, other: number | undefined): number | undefined {
  return one === undefined || other === undefined ? (one ?? other) : Math.min(one, other);
}
