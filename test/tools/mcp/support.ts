import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { mcpServer } from "../../../tools/mcp/index.js";
import { harness } from "../../support/agent.js";
import { loadTool } from "../../support/tools.js";

const path = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));

export const REFERENCE = {
  command: process.execPath,
  args: [path("../../../node_modules/@modelcontextprotocol/server-everything/dist/index.js"), "stdio"],
};

export const shop = (...args: string[]) => ({ command: process.execPath, args: [path("server.js"), ...args] });

/** An agent with one server, called `shop`. */
export function withServer(settings: object, options: Parameters<typeof harness>[0] = {}) {
  return harness({ tools: [...loadTool, mcpServer("shop", settings)], ...options });
}

/** The processes that the test server has reported in this folder. */
export function pidsIn(root: string): number[] {
  const file = join(root, "pids");
  return existsSync(file) ? readFileSync(file, "utf8").split("\n").filter(Boolean).map(Number) : [];
}
