import type { ToolEntry } from "../../src/toolkit/tool-entry.js";

export const searchTools: readonly ToolEntry[] = [
  {
    name: "find_like",
    summary: "search code by meaning",
    effect: "read",
    group: "search",
    core: true,
    load: async () => new (await import("./find-like.js")).FindLikeTool(),
  },
];
