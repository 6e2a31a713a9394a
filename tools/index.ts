import type { ToolEntry } from "../src/toolkit/tool-entry.js";
import { agentTools } from "./agents/index.js";
import { codeTools } from "./code/index.js";
import { fileTools } from "./files/index.js";
import { memoryTools } from "./memory/index.js";
import { searchTools } from "./search/index.js";
import { systemTools } from "./system/index.js";
import { terminalTools } from "./terminal/index.js";
import { webTools } from "./web/index.js";

/** Every tool that ships with Jeeves, as entries. The prompt describes them in this order. */
export const builtInTools: readonly ToolEntry[] = [
  ...fileTools,
  ...searchTools,
  ...terminalTools,
  ...memoryTools,
  ...codeTools,
  ...webTools,
  ...systemTools,
  ...agentTools,
];
