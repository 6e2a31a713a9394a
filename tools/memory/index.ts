import type { ToolEntry } from "../../src/toolkit/tool-entry.js";
import { AskUserTool, LoadTool, NotesTool, RecallTool, TodoTool } from "./tools.js";

const core = { effect: "none", group: "memory", core: true } as const;

export const memoryTools: readonly ToolEntry[] = [
  { ...core, name: "todo", summary: "keep a plan", load: async () => new TodoTool() },
  { ...core, name: "notes", summary: "keep findings", load: async () => new NotesTool() },
  { ...core, name: "recall", summary: "bring back older steps", load: async () => new RecallTool() },
  { ...core, name: "ask_user", summary: "ask a question", load: async () => new AskUserTool() },
  {
    ...core,
    name: "load_tool",
    displayName: "Load Tool",
    summary: "bring in more tools",
    load: async () => new LoadTool(),
  },
];
