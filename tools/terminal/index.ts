import type { ToolEntry } from "../../src/toolkit/tool-entry.js";

export const terminalTools: readonly ToolEntry[] = [
  {
    name: "terminal",
    summary: "run shell commands",
    effect: "execute",
    group: "terminal",
    core: true,
    load: async () => new (await import("./terminal.js")).TerminalTool(),
  },
];
