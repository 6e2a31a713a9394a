import type { ToolEntry } from "../../src/toolkit/tool-entry.js";

/** These only read: what a sub-agent changes is judged and recorded call by call, as its parent's own changes are. */
export const agentTools: readonly ToolEntry[] = [
  {
    name: "agents",
    summary: "parallel branches, sub-agents, own limits",
    description: "Branch this agent, delegate to saved agents, and generate a project with an agent for each module",
    effect: "read",
    group: "agents",
    actions: [
      { name: "branch_self", description: "Work on several prompts at once, from the current state" },
      { name: "delegate", description: "Create a named, saved agent, and message it" },
      { name: "self_info", description: "Read own model, limits and tools; adjust output limit or effort" },
      { name: "generate_project", description: "Build and test a project from a specification" },
    ],
    load: async () => (await import("./toolbox.js")).agentsToolbox(),
  },
];
