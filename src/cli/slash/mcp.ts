import { UsageError } from "../../errors.js";
import type { SlashCommand } from "./command.js";

const PASTE = "Waiting for the browser. If it is on another machine, paste the address that it ends at.";

export const mcpCommand: SlashCommand = {
  name: "mcp",
  usage: "[login|logout NAME]",
  summary: "List the MCP servers, or log in to one",
  choices: ["login", "logout"],
  async run(argument, { session, surface, signal }) {
    const servers = new (await import("../mcp/servers.js")).McpServers(session);
    if (argument === "" || argument === "list") return surface.print(servers.describe());
    const [, verb, name] = /^(login|logout)\s+(.+)$/.exec(argument) ?? [];
    if (!name) throw new UsageError("Use /mcp, /mcp login NAME or /mcp logout NAME. `jeeves mcp add` adds a server.");
    if (verb === "logout") return surface.print(servers.logOut(name));
    const readLine = (over: AbortSignal) => surface.ask({ text: PASTE, optional: true }, over);
    surface.print(await servers.logIn(name, { print: (text) => surface.print(text), readLine }, signal));
  },
};
