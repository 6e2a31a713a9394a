import { didYouMean, nearest } from "../../text/nearest.js";
import type { ToolIdentity } from "../gate.js";
import { CLAUDE_TOOLS } from "./claude-names.js";
import { pathFault, patternFault } from "./pattern-faults.js";
import type { Policy } from "./policy.js";
import { isPathRule, type Rule } from "./rules.js";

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

/** An entry in a permission list that can have no effect. */
export interface DeadRule {
  /** As the settings name it. */
  list: "allowed" | "disallowed" | "needs_approval";
  entry: string;
  warning: string;
}

/** What rules are held against: the tools that there are, and the project's folder. */
interface Setup {
  tools: readonly ToolIdentity[];
  root: string;
}

export function deadRules(policy: Policy, setup: Setup): DeadRule[] {
  const lists = [
    ["allowed", policy.allowed],
    ["disallowed", policy.disallowed],
    ["needs_approval", policy.needsApproval],
  ] as const;
  return lists.flatMap(([list, rules]) =>
    [...new Set(rules.map(({ text }) => text))].flatMap((entry) => {
      const restricts = list !== "allowed";
      const faults = rules
        .filter(({ text }) => text === entry)
        .map((rule) => faultOf(rule, restricts, setup) ?? (restricts ? undefined : overruled(rule, policy, setup)));
      const warning = `${entry} on the ${list.replace("_", "-")} list has no effect: ${faults[0]}`;
      return faults.every(Boolean) ? [{ list, entry, warning }] : [];
    }),
  );
}

function faultOf(rule: Rule, restricts: boolean, { tools, root }: Setup): string | undefined {
  const { name, pattern } = rule;
  if (pattern && /^(["']).*\1$/.test(pattern) && !/["']/.test(pattern.slice(1, -1))) {
    return `the quotes count as part of it.${didYouMean(`${name}(${pattern.slice(1, -1)})`)}`;
  }
  if (pattern && isPathRule(rule)) return pathFault(name, pattern, root);
  const covered = tools.filter((tool) => rule.covers(tool) || rule.covers(toolOf(tool, name)));
  if (covered.length === 0) return GROUPS.includes(name) ? undefined : nameFault(rule, tools);
  return pattern === undefined ? undefined : patternFault(name, pattern, covered, restricts);
}

/** A server's or a toolbox's tools are not known until it is loaded, so any name under its own may be one. */
function toolOf(box: ToolIdentity, name: string): ToolIdentity {
  const tool = /__(.*)/.exec(name.replace(/^mcp__/, ""))?.[1];
  return tool === undefined ? box : { ...box, name: `${box.name}__${tool}`, toolbox: box.name };
}

/** What to say of a rule whose name covers no tool. */
function nameFault({ name, pattern, text }: Rule, tools: readonly ToolIdentity[]): string {
  const unjudged = "rules judge the model's calls, and not";
  if (/^checks?$/i.test(name)) return `${unjudged} your check. To stop it, remove --check or the check setting.`;
  if (/^hooks?$/i.test(name))
    return `${unjudged} your hooks. To stop them, remove the hooks setting, or set claude_hooks to false for Claude Code's.`;
  if (name === "read" || name === "write") return `it needs a path, as in ${name}(src/**).`;
  const unknown = `there is no tool named ${name}.`;
  if (/[./]/.test(name)) return `${unknown} For a path, use read(${name}) or write(${name}).`;
  const meant = nearestName(name, tools);
  if (meant) return unknown + didYouMean(text.replace(name, meant));
  const asCommand = /^[a-z][a-z\d-]*$/.test(name) ? ` For a command, use terminal(${name} ${pattern ?? "*"}).` : "";
  return `${unknown} jeeves tools lists them.${asCommand}`;
}

function nearestName(name: string, tools: readonly ToolIdentity[]): string | undefined {
  const [, prefix = "", own = name, rest = ""] = /^(mcp__)?(.+?)(__.*)?$/.exec(name) ?? [];
  const known = tools.flatMap(({ name, group }) => [name, ...(group ? [group] : [])]);
  const meant = SYNONYMS.get(own.toLowerCase()) ?? nearest(own, [...known, "read", "write", ...CLAUDE_TOOLS.keys()]);
  return meant && meant !== own ? prefix + meant + rest : undefined;
}

function overruled(rule: Rule, { disallowed, needsApproval }: Policy, { tools }: Setup): string | undefined {
  const covered = tools.filter(rule.covers);
  const stronger = [...disallowed, ...needsApproval].find((other) =>
    other.pattern === undefined
      ? covered.length > 0 && covered.every(other.covers)
      : other.name === rule.name && other.pattern === rule.pattern,
  );
  const list = stronger && disallowed.includes(stronger) ? "disallowed" : "needs-approval";
  return stronger && `${stronger.text} is on the ${list} list, which comes first.`;
}
