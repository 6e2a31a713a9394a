import type { ToolEntry } from "../../src/agent/tool-entry.js";

export const agentTools: readonly ToolEntry[] = [];
