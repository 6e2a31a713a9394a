import type { ToolEntry } from "../../src/agent/tool-entry.js";

export const codeTools: readonly ToolEntry[] = [];
