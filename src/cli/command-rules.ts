import type { Middleware } from "../calls/middleware.js";
import { Refusal } from "../calls/prepare.js";
import type { PermissionOptions } from "../permissions/rules/policy.js";

/** What a Markdown command adds to the user's permission lists while it runs. */
export interface CommandRules {
  allowed: readonly string[];
  disallowed: readonly string[];
}

export function withCommandRules(options: PermissionOptions, rules: CommandRules): PermissionOptions {
  const { allowed = [], disallowed = [] } = options;
  return { ...options, allowed: [...allowed, ...rules.allowed], disallowed: [...disallowed, ...rules.disallowed] };
}

/**
 * What a command's file runs and opens is done in the user's name, but they did not type it. So it is spared the usual
 * questions, and held to their bans, their needs-approval list and plan mode.
 */
export const guardCommandCalls: Middleware = async ({ byUser, tool, accesses, context, signal }, next) => {
  if (!byUser) return next();
  const { permissions } = context.agent.options;
  const verdict = await permissions.authorize(tool, accesses, signal, { decision: "allow", reason: "" });
  if (!verdict.allowed) throw new Refusal(verdict.reason);
  return next();
};
