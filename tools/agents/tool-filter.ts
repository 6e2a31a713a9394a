import type { ToolIdentity } from "../../src/permissions/gate.js";
import { parseRule } from "../../src/permissions/rules/rules.js";
import type { AgentContext } from "../../src/toolkit/tool.js";
import type { AgentDefinition } from "./agent-definition.js";

/** Which tools a defined agent may use. Its lists name tools as permission rules do, so Claude Code's names work. */
export function toolFilter({ tools, disallowedTools }: AgentDefinition, { agent }: AgentContext) {
  const allowed = tools?.flatMap((entry) => parseRule(entry, false));
  const banned = disallowedTools.flatMap((entry) => parseRule(entry));
  const isListed = (tool: ToolIdentity): boolean => allowed?.some((rule) => rule.covers(tool)) ?? true;
  /** A toolbox or a server must be on offer for any one of its tools to be. */
  const holdsListed = ({ name: toolbox, group }: ToolIdentity): boolean => {
    const { actions = [] } = agent.tools.list().find(({ entry }) => entry.name === toolbox)?.entry ?? {};
    if (actions.some(({ name }) => isListed({ name, toolbox, group, effect: "none" }))) return true;
    return allowed?.some(({ name }) => name.replace(/^mcp__/, "").startsWith(`${toolbox}__`)) ?? false;
  };
  return (tool: ToolIdentity): boolean =>
    !banned.some((rule) => rule.covers(tool)) && (isListed(tool) || managesPrompt(tool) || holdsListed(tool));
}

/** Such as load_tool, recall and close_file, which touch only the agent's own memory. */
function managesPrompt({ effect, group }: ToolIdentity): boolean {
  return effect === "none" && (group === "memory" || group === "files");
}
