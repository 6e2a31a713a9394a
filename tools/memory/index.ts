import type { ToolEntry } from "../../src/toolkit/tool-entry.js";

const core = { effect: "none", group: "memory", core: true } as const;
const tools = () => import("./tools.js");

export const memoryTools: readonly ToolEntry[] = [
  { ...core, name: "todo", summary: "keep a plan", load: async () => new (await tools()).TodoTool() },
  { ...core, name: "notes", summary: "keep findings", load: async () => new (await tools()).NotesTool() },
  { ...core, name: "recall", summary: "bring back older steps", load: async () => new (await tools()).RecallTool() },
  { ...core, name: "ask_user", summary: "ask a question", load: async () => new (await tools()).AskUserTool() },
  {
    ...core,
    name: "load_tool",
    displayName: "Load Tool",
    summary: "bring in more tools",
    load: async () => new (await tools()).LoadTool(),
  },
];
