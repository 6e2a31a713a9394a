import { allowFlag, type Grant, type Objection } from "../approval.js";
import { type Access, isChange, type ToolIdentity } from "../gate.js";
import type { PathGuard } from "../paths/path-guard.js";
import { ceiling, inProfile, type Policy, whilePlanning } from "../rules/policy.js";
import { type Rule, wildcard } from "../rules/rules.js";
import { domainIn, fitsDomain, siteGrant } from "../rules/sites.js";

type Action = Extract<Access, { kind: "action" }>;

/** Everything that stands between a call and its running. */
export async function objectionsTo(
  tool: ToolIdentity,
  accesses: readonly Access[],
  guard: PathGuard,
): Promise<Objection[]> {
  const blocked = whyBlocked(guard.policy, tool);
  if (blocked) return [blocked];
  const objections: (Objection | undefined)[] = [];
  const watched = wholeToolRule(guard.policy.needsApproval, tool);
  if (watched) objections.push({ reason: `${watched.text} is on the needs-approval list` });
  for (const access of accesses) objections.push(...(await judge(tool, access, guard)));
  return objections.filter((objection) => objection !== undefined);
}

export function whyBlocked(policy: Policy, tool: ToolIdentity): Objection | undefined {
  if (wholeToolRule(policy.disallowed, tool)) return { reason: `${tool.name} is disallowed`, final: true };
  const limit = ceiling(policy, tool.effect);
  if (limit) return limit;
  if (!inProfile(policy, tool) && !policy.allowed.some((rule) => rule.covers(tool))) {
    return { reason: `the ${policy.profile} profile has no ${tool.group} tools`, final: true };
  }
  // The terminal declares each command, so those that only read can be told from the rest.
  const changes = isChange(tool.effect) && tool.name !== "terminal";
  return changes ? whilePlanning(policy, `${tool.name} makes changes`) : undefined;
}

async function judge(tool: ToolIdentity, access: Access, guard: PathGuard): Promise<(Objection | undefined)[]> {
  const { policy } = guard;
  if (access.kind === "read") return [guard.judge("read", access.path, tool)];
  if (access.kind === "action") {
    const planning = isChange(tool.effect)
      ? whilePlanning(policy, `"${access.description}" may make changes`)
      : undefined;
    return [planning ?? judgeAction(tool, access, guard), ...(await judgeDetail(tool, access, guard))];
  }
  const limit = ceiling(policy, access.kind === "write" ? "write" : "execute");
  if (limit) return [limit];
  if (access.kind === "write") {
    const planning = whilePlanning(policy, `it changes ${guard.workspace.display(access.path)}`);
    return [planning, guard.judge("write", access.path, tool) ?? guard.judgeEdit(access.path, tool)];
  }
  if (policy.mode === "yolo" && policy.disallowed.length + policy.needsApproval.length === 0) return [];
  return (await import("../commands/judge.js")).judgeCommand(tool, access, guard);
}

/** Code to run, or another program's arguments, may name a path that the user's rules restrict. */
async function judgeDetail(
  tool: ToolIdentity,
  { detail }: Action,
  guard: PathGuard,
): Promise<(Objection | undefined)[]> {
  if (!detail || !guard.hasPathRules) return [];
  const { PathRules } = await import("../paths/path-rules.js");
  return new PathRules(guard).judgeTexts(
    isChange(tool.effect) ? "write" : "read",
    [`${detail}\n`],
    guard.workspace.root,
  );
}

function judgeAction(tool: ToolIdentity, action: Action, { policy, grants }: PathGuard): Objection | undefined {
  const { description, everyTime } = action;
  const url = action.url !== undefined && URL.canParse(action.url) ? new URL(action.url) : undefined;
  const fits = (rule: Rule, restricts: boolean): boolean => {
    if (!rule.covers(tool)) return false;
    const domain = domainIn(rule.pattern ?? "");
    return url && domain ? fitsDomain(domain, url, restricts) : wildcard(rule.pattern ?? "*")(description);
  };
  const denied = policy.disallowed.find((rule) => fits(rule, true));
  if (denied) return { reason: `it is disallowed by ${denied.text}`, final: true };
  const watched = policy.needsApproval.find((rule) => fits(rule, true));
  if (watched) return { reason: `${watched.text} is on the needs-approval list` };
  if (policy.mode === "yolo") return undefined;
  // Allowing a whole group is too broad a word for these.
  const needsName = everyTime || url !== undefined;
  if (
    policy.allowed.some(
      (rule) => fits(rule, false) && (!needsName || rule.name.toLowerCase() === tool.name.toLowerCase()),
    )
  )
    return undefined;
  const grant = everyTime ? undefined : url ? siteGrant(tool.name, url) : actionGrant(tool.name, description);
  if (grant && grants.of(grant.kind).has(grant.subject)) return undefined;
  return { reason: description, flag: allowFlag(url ? `${tool.name}(domain:${url.hostname})` : tool.name), grant };
}

function actionGrant(tool: string, description: string): Grant {
  const label = description.includes(tool) ? description : `${tool}: ${description}`;
  return { kind: "action", subject: JSON.stringify([tool, description]), label };
}

function wholeToolRule(rules: readonly Rule[], tool: ToolIdentity): Rule | undefined {
  return rules.find((rule) => rule.pattern === undefined && rule.covers(tool));
}
