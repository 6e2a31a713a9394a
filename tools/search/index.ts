import type { ToolEntry } from "../../src/toolkit/tool-entry.js";
import { FindLikeTool } from "./find-like.js";

export const searchTools: readonly ToolEntry[] = [
  {
    name: "find_like",
    summary: "search code by meaning",
    effect: "read",
    group: "search",
    core: true,
    load: async () => new FindLikeTool(),
  },
];
