import type { ToolEntry } from "../../src/agent/tool-entry.js";

export const searchTools: readonly ToolEntry[] = [];
