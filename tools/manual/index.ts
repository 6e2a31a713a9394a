import type { ToolEntry } from "../../src/toolkit/tool-entry.js";

/** Not among `builtInTools`: an assistant of your own is not Jeeves, and may have a manual of its own. */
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
