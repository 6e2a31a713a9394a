import type { ToolEntry } from "../../src/toolkit/tool-entry.js";

export const webTools: readonly ToolEntry[] = [
  {
    name: "web_fetch",
    summary: "read a URL",
    description: "Reads a public web page as Markdown",
    effect: "read",
    group: "web",
    load: async () => new (await import("./fetch/web-fetch.js")).WebFetchTool(),
  },
  {
    name: "web_search",
    summary: "find pages",
    description: "Searches through your search service, or else in your browser",
    effect: "read",
    group: "web",
    load: async (context) => new (await import("./search/web-search.js")).WebSearchTool(context),
  },
];
