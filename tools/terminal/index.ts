import type { ToolEntry } from "../../src/toolkit/tool-entry.js";
import { TerminalTool } from "./terminal.js";

export const terminalTools: readonly ToolEntry[] = [
  {
    name: "terminal",
    summary: "run shell commands",
    effect: "execute",
    group: "terminal",
    core: true,
    load: async () => new TerminalTool(),
  },
];
