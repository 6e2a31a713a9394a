import { allowFlag, type Objection } from "./approval.js";
import type { Access, ToolIdentity } from "./gate.js";
import type { PathGuard } from "./path-guard.js";
import { ceiling, inProfile, type Policy } from "./policy.js";
import { type Rule, wildcard } from "./rules.js";

/** Everything that stands between a call and its running. */
export async function objectionsTo(
  tool: ToolIdentity,
  accesses: readonly Access[],
  guard: PathGuard,
): Promise<Objection[]> {
  const blocked = whyBlocked(guard.policy, tool);
  if (blocked) return [{ reason: blocked, final: true }];
  const objections: (Objection | undefined)[] = [];
  const watched = wholeToolRule(guard.policy.needsApproval, tool);
  if (watched) objections.push({ reason: `${watched.text} is on the needs-approval list` });
  for (const access of accesses) objections.push(...(await judge(tool, access, guard)));
  return objections.filter((objection) => objection !== undefined);
}

export function whyBlocked(policy: Policy, tool: ToolIdentity): string | undefined {
  if (wholeToolRule(policy.disallowed, tool)) return `${tool.name} is disallowed`;
  const left = !inProfile(policy, tool) && !policy.allowed.some((rule) => rule.covers(tool));
  return (
    ceiling(policy, tool.effect) ?? (left ? `the ${policy.profile} profile has no ${tool.group} tools` : undefined)
  );
}

async function judge(tool: ToolIdentity, access: Access, guard: PathGuard): Promise<(Objection | undefined)[]> {
  if (access.kind === "read") return [guard.judge("read", access.path, tool)];
  if (access.kind === "action") return [judgeAction(tool, access, guard)];
  const limit = ceiling(guard.policy, access.kind === "write" ? "write" : "execute");
  if (limit) return [{ reason: limit, final: true }];
  if (access.kind === "write") return [guard.judge("write", access.path, tool) ?? guard.judgeEdit(access.path, tool)];
  const { mode, disallowed, needsApproval } = guard.policy;
  if (mode === "yolo" && disallowed.length + needsApproval.length === 0) return [];
  return (await import("./commands/judge.js")).judgeCommand(tool, access, guard);
}

function judgeAction(
  tool: ToolIdentity,
  { description, everyTime }: Extract<Access, { kind: "action" }>,
  { policy, grants }: PathGuard,
): Objection | undefined {
  const fits = (rule: Rule): boolean => rule.covers(tool) && wildcard(rule.pattern ?? "*")(description);
  const denied = policy.disallowed.find(fits);
  if (denied) return { reason: `it is disallowed by ${denied.text}`, final: true };
  const watched = policy.needsApproval.find(fits);
  if (watched) return { reason: `${watched.text} is on the needs-approval list` };
  if (policy.mode === "yolo") return undefined;
  if (policy.allowed.some((rule) => fits(rule) && (!everyTime || rule.name === tool.name))) return undefined;
  const subject = JSON.stringify([tool.name, description]);
  if (!everyTime && grants.of("action").has(subject)) return undefined;
  const label = description.includes(tool.name) ? description : `${tool.name}: ${description}`;
  return {
    reason: description,
    flag: allowFlag(tool.name),
    grant: everyTime ? undefined : { kind: "action", subject, label },
  };
}

function wholeToolRule(rules: readonly Rule[], tool: ToolIdentity): Rule | undefined {
  return rules.find((rule) => rule.pattern === undefined && rule.covers(tool));
}
