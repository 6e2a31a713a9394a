import { toTag } from "../../src/toolkit/catalog.js";
import type { ToolEntry } from "../../src/toolkit/tool-entry.js";
import type { ServerSettings } from "./server-settings.js";
import { say } from "./words.js";

/** Leaves room in a tag for the name of a tool. */
const LONGEST_NAME = 40;

/** An MCP server as an entry. Nothing is imported, started or even checked until the model first asks for it. */
export function mcpServer(name: string, settings: ServerSettings): ToolEntry {
  const tag = toTag(name).slice(0, LONGEST_NAME);
  return {
    name: tag,
    summary: typeof settings?.description === "string" ? settings.description : say("summary"),
    effect: "read",
    group: "mcp",
    optIn: isSwitchedOff(settings),
    load: async (context) => (await import("./server.js")).Server.start(tag, settings, context),
  };
}

/** Agents differ in which of the two keys they use. */
function isSwitchedOff(settings: ServerSettings | undefined): boolean {
  return String(settings?.disabled) === "true" || String(settings?.enabled) === "false";
}
