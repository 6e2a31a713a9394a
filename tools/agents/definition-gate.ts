import { Permissions } from "../../src/permissions/decisions/permissions.js";
import type { Access, Gate, ToolIdentity } from "../../src/permissions/gate.js";
import { parseRule, type Rule } from "../../src/permissions/rules/rules.js";
import { identityOf } from "../../src/toolkit/availability.js";
import type { AgentContext } from "../../src/toolkit/tool.js";
import type { ToolEntry } from "../../src/toolkit/tool-entry.js";
import type { AgentDefinition } from "./agent-definition.js";
import { say } from "./words.js";

const TERMINAL: ToolIdentity = { name: "terminal", effect: "execute" };

/**
 * Refuses what a defined agent's two lists rule out, and asks nothing. Their entries are permission rules, so Claude
 * Code's names work.
 */
export function definitionGate(definition: AgentDefinition, context: AgentContext): Gate {
  const bans = new Permissions({ mode: "yolo", disallowed: definition.disallowedTools }, context.workspace);
  return definition.tools ? limitedTo(definition.tools.flatMap(rulesOf), entriesOf(context), bans) : bans;
}

/** The entries of `tools` that give the agent nothing. */
export function unusableTools({ tools = [] }: AgentDefinition, context: AgentContext): string[] {
  return tools.filter((text) => !entriesOf(context).some((entry) => namesPartOf(rulesOf(text), entry)));
}

function limitedTo(rules: readonly Rule[], entries: readonly ToolEntry[], bans: Gate): Gate {
  const forTerminal = rules.filter((rule) => rule.covers(TERMINAL));
  const commands = forTerminal.map(({ pattern = "*" }) => pattern);
  const isGiven = (tool: ToolIdentity): boolean =>
    managesPrompt(tool) ||
    rules.some((rule) => rule.covers(tool)) ||
    // A toolbox or a server must be on offer for any one of its tools to be.
    entries.some((entry) => entry.name === tool.name && (entry.passive || namesPartOf(rules, entry)));
  return {
    offers: (tool) => bans.offers(tool) && isGiven(tool),
    mayRead: (path, approved) => bans.mayRead(path, approved),
    bannedPaths: bans.bannedPaths?.bind(bans),
    within: (workspace) => limitedTo(rules, entries, bans.within(workspace)),
    async authorize(tool, accesses, signal) {
      if (tool.name !== TERMINAL.name || (await runsOnly(commands, accesses))) {
        return bans.authorize(tool, accesses, signal);
      }
      const listed = [...new Set(forTerminal.map(({ text }) => text))].join(", ");
      return { allowed: false, reason: say("only_commands", { listed }) };
    },
  };
}

/** Only the terminal can be given in part. Any other entry with a pattern gives nothing, rather than too much. */
function rulesOf(entry: string): Rule[] {
  return parseRule(entry, false).filter(
    (rule) => rule.pattern === undefined || rule.name.toLowerCase() === TERMINAL.name,
  );
}

/** Whether every program that a call would run fits a pattern, with no output to a file and nothing typed into a job. */
async function runsOnly(patterns: readonly string[], accesses: readonly Access[]): Promise<boolean> {
  if (patterns.includes("*")) return true;
  const { fitsAllowed } = await import("../../src/permissions/commands/fits-allowed.js");
  return accesses.every((access) => access.kind === "command" && fitsAllowed(patterns, access));
}

function namesPartOf(rules: readonly Rule[], entry: ToolEntry): boolean {
  const tools = [entry, ...(entry.actions ?? [])].map((tool) => identityOf(entry, tool));
  return rules.some((rule) => tools.some(rule.covers) || rule.name.replace(/^mcp__/, "").startsWith(`${entry.name}__`));
}

function entriesOf({ agent }: AgentContext): ToolEntry[] {
  return agent.tools.list().map(({ entry }) => entry);
}

/** Such as load_tool, recall and close_file, which touch only the agent's own memory. */
function managesPrompt({ effect, group }: ToolIdentity): boolean {
  return effect === "none" && (group === "memory" || group === "files");
}
