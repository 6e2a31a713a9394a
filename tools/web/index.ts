import type { ToolEntry } from "../../src/toolkit/tool-entry.js";

export const webTools: readonly ToolEntry[] = [
  {
    name: "web_fetch",
    summary: "read a URL",
    description: "Reads a public web page as Markdown",
    effect: "read",
    group: "web",
    optIn: true,
    load: async () => new (await import("./web-fetch.js")).WebFetchTool(),
  },
  {
    name: "web_search",
    summary: "in the user's browser",
    description: "Opens a web search in your browser",
    effect: "execute",
    group: "web",
    load: async () => new (await import("./web-search.js")).WebSearchTool(),
  },
];
