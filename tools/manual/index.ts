import type { ToolEntry } from "../../src/toolkit/tool-entry.js";

export const manualTools: readonly ToolEntry[] = [
  {
    name: "manual",
    summary: "how to use Jeeves",
    description: "Reads Jeeves's own manual, to answer questions about it",
    effect: "none",
    group: "system",
    load: async () => new (await import("./manual.js")).ManualTool(),
  },
];
