import type { ToolEntry } from "../../src/toolkit/tool-entry.js";
import type { AgentDefinition } from "./agent-definition.js";

export interface DefinedAgentEntry extends ToolEntry {
  definition: AgentDefinition;
}

/** A sub-agent as a tool, which hands a task to a new agent in that role. */
export function definedAgentEntry(definition: AgentDefinition): DefinedAgentEntry {
  return {
    name: definition.name,
    summary: `sub-agent: ${definition.description}`,
    effect: "read",
    group: "agents",
    definition,
    // The entry may have been renamed, to make way for a built-in tool.
    async load() {
      return new (await import("./defined-agent-tool.js")).DefinedAgentTool(this.name, definition);
    },
  };
}

export function isDefinedAgent(entry: ToolEntry): entry is DefinedAgentEntry {
  return "definition" in entry;
}
