import { didYouMean, nearest } from "../../text/nearest.js";
import type { ToolIdentity } from "../gate.js";
import { CLAUDE_TOOLS } from "./claude-names.js";
import type { Policy } from "./policy.js";
import { isPathRule, type Rule } from "./rules.js";
import { domainIn } from "./sites.js";

/** Groups that exist even while no tool is in them. */
const GROUPS = ["mcp", "user", "skills"];
/** What other agents call a tool. */
const SYNONYMS = new Map(
  Object.entries({
    shell: "terminal",
    sh: "terminal",
    exec: "terminal",
    fetch: "web_fetch",
    edit: "write",
    delete: "write",
  }),
);

/** A warning for each entry in the lists that can have no effect, given the tools that there are. */
export function reviewRules(policy: Policy, tools: readonly ToolIdentity[]): string[] {
  const lists = { allowed: policy.allowed, disallowed: policy.disallowed, "needs-approval": policy.needsApproval };
  return Object.entries(lists).flatMap(([list, rules]) =>
    [...new Set(rules.map(({ text }) => text))].flatMap((text) => {
      const readings = rules.filter((rule) => rule.text === text);
      const faults = readings.map(
        (rule) => faultOf(rule, tools) ?? (list === "allowed" ? overruled(rule, policy, tools) : undefined),
      );
      return faults.every(Boolean) ? [`${text} on the ${list} list has no effect: ${faults[0]}`] : [];
    }),
  );
}

function faultOf(rule: Rule, tools: readonly ToolIdentity[]): string | undefined {
  const { name, pattern, text } = rule;
  if (pattern && /^(["']).*\1$/.test(pattern) && !/["']/.test(pattern.slice(1, -1))) {
    return `the quotes count as part of it.${didYouMean(`${name}(${pattern.slice(1, -1)})`)}`;
  }
  if (pattern && isPathRule(rule)) return pathFault(pattern);
  const covered = tools.filter((tool) => rule.covers(tool) || rule.covers(toolOf(tool, name)));
  if (covered.length > 0) return pattern === undefined ? undefined : patternFault(name, pattern, covered);
  if (GROUPS.includes(name)) return undefined;
  if (name === "read" || name === "write") return `it needs a path, as in ${name}(src/**).`;
  const meant = nearestName(name, tools);
  return `there is no tool named ${name}.${didYouMean(meant && text.replace(name, meant)) || " jeeves tools lists them."}`;
}

/** A server's or a toolbox's tools are not known until it is loaded, so any name under its own may be one. */
function toolOf(box: ToolIdentity, name: string): ToolIdentity {
  const tool = /__(.*)/.exec(name.replace(/^mcp__/, ""))?.[1];
  return tool === undefined ? box : { ...box, name: `${box.name}__${tool}`, toolbox: box.name };
}

function pathFault(pattern: string): string | undefined {
  if (/^(\*\*\/)?!(?!\()/.test(pattern)) return "a rule cannot make an exception with !. Name what it should cover.";
  if (/^(\*\*\/)?(\$\w+|\$\{\w+\}|%\w+%)[\\/]/.test(pattern))
    return "variables are not expanded. Use ~ for your home folder.";
  if (/, (?![^{]*\})/.test(pattern)) return "it takes one path. Write a rule for each, or use {a,b}.";
  return undefined;
}

function patternFault(name: string, pattern: string, tools: readonly ToolIdentity[]): string | undefined {
  const domain = domainIn(pattern);
  const host = (text: string): string => text.replace(/^\w+:\/\//, "").replace(/\/.*/, "");
  if (tools.every(({ name }) => name === "web_fetch")) {
    const usable = domain === undefined ? /^(\*|http)/.test(pattern) : /^[^\s/]+$/.test(domain);
    return usable ? undefined : `it fits no address.${didYouMean(`${name}(domain:${host(domain ?? pattern)})`)}`;
  }
  if (domain !== undefined && !tools.some(({ group }) => group === "web")) return "only web_fetch takes a domain.";
  if (tools.every(({ name }) => name === "terminal") && /^\w+:\*\s/.test(pattern)) {
    return `:* counts only at the end.${didYouMean(`${name}(${pattern.replace(":*", " *")})`)}`;
  }
  const takesNone = tools.every(
    ({ effect, group }) => effect === "none" || /^(agents|skills|memory)$/.test(group ?? ""),
  );
  return takesNone ? `${name} takes no pattern.${didYouMean(name)}` : undefined;
}

function overruled(
  rule: Rule,
  { disallowed, needsApproval }: Policy,
  tools: readonly ToolIdentity[],
): string | undefined {
  const covered = tools.filter(rule.covers);
  const stronger = [...disallowed, ...needsApproval].find((other) =>
    other.pattern === undefined
      ? covered.length > 0 && covered.every(other.covers)
      : other.name === rule.name && other.pattern === rule.pattern,
  );
  const list = stronger && disallowed.includes(stronger) ? "disallowed" : "needs-approval";
  return stronger && `${stronger.text} is on the ${list} list, which comes first.`;
}

function nearestName(name: string, tools: readonly ToolIdentity[]): string | undefined {
  const [, prefix = "", own = name, rest = ""] = /^(mcp__)?(.+?)(__.*)?$/.exec(name) ?? [];
  const known = tools.flatMap(({ name, group }) => [name, ...(group ? [group] : [])]);
  const meant = SYNONYMS.get(own.toLowerCase()) ?? nearest(own, [...known, "read", "write", ...CLAUDE_TOOLS.keys()]);
  return meant && meant !== own ? prefix + meant + rest : undefined;
}
