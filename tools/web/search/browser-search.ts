import { ToolError } from "../../../src/errors.js";
import type { ToolContext, ToolResult } from "../../../src/toolkit/tool.js";
import { whyNoWindow } from "../../system/programs/launch.js";
import { openInBrowser } from "../browser.js";
import { readSettings, searchSettings } from "../settings.js";
import { say } from "../words.js";

const ENGINES = {
  duckduckgo: "https://duckduckgo.com/?q={query}",
  google: "https://www.google.com/search?q={query}",
  bing: "https://www.bing.com/search?q={query}",
  brave: "https://search.brave.com/search?q={query}",
};

/** Makes no request itself: the user's browser does, and only the user sees the results. */
export async function searchInBrowser(url: string, context: ToolContext): Promise<ToolResult> {
  const obstacle = whyNoWindow(context);
  if (!obstacle && (await openInBrowser(url, context))) return { text: say("opened", { url }) };
  return { text: say("not-opened", { obstacle: obstacle ?? say("no-browser"), url }), failed: true };
}

export function searchPage({ query, engine }: { query: string; engine?: string }, context: ToolContext): string {
  const settings = readSettings("web_search", searchSettings, context.settings);
  const engines = new Map(Object.entries({ ...ENGINES, ...settings.engines }));
  const name = engine ?? settings.engine ?? "duckduckgo";
  const template = engines.get(name) ?? engines.get(name.toLowerCase());
  if (!template) throw new ToolError(say("no-engine", { name, engines: [...engines.keys()].join(", ") }));
  // Unlike encodeURIComponent, this leaves no quote or bracket for an opener script to trip on.
  const encoded = new URLSearchParams({ "": query }).toString().slice(1).replaceAll("+", "%20");
  return template.replaceAll("{query}", encoded);
}
