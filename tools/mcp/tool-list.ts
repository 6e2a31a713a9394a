import { createHash } from "node:crypto";
import type { Client } from "@modelcontextprotocol/sdk/client/index.js";
import type { RequestOptions } from "@modelcontextprotocol/sdk/shared/protocol.js";
import { ListToolsResultSchema, type Tool } from "@modelcontextprotocol/sdk/types.js";
import { ToolError } from "../../src/errors.js";
import { LONGEST_TAG, toTag } from "../../src/toolkit/catalog.js";
import { say } from "./words.js";

const MOST_PAGES = 1000;
const HASH_LENGTH = 6;

/** The tools on all of a server's pages, by tag. Those that run only as tasks are left out: Jeeves cannot call them. */
export async function listTools(server: string, client: Client, options: RequestOptions): Promise<Map<string, Tool>> {
  const byName = new Map<string, Tool>();
  const cursors = new Set<string | undefined>();
  let cursor: string | undefined;
  while (client.getServerCapabilities()?.tools && !cursors.has(cursor)) {
    if (cursors.add(cursor).size > MOST_PAGES) throw new ToolError(say("endless_list"));
    // The SDK leaves a listener on each signal that it is given, so each page gets its own.
    const signal = options.signal && AbortSignal.any([options.signal]);
    const request = { method: "tools/list", params: { cursor } } as const;
    const page = await client.request(request, ListToolsResultSchema, { ...options, signal });
    for (const tool of page.tools) if (tool.execution?.taskSupport !== "required") byName.set(tool.name, tool);
    cursor = page.nextCursor || undefined;
  }
  return new Map(Array.from(byName, ([name, tool]) => [tagFor(server, name, [...byName.keys()]), tool]));
}

/** `server__tool`. A name that had to be changed gets a hash if it would pass for another, whatever their order. */
function tagFor(server: string, name: string, names: readonly string[]): string {
  const plain = (tool: string): string => toTag(`${server}__${tool}`);
  const tag = plain(name);
  if (tag === `${server}__${name}` || !names.some((other) => other !== name && plain(other) === tag)) return tag;
  const hash = createHash("sha256").update(name).digest("hex").slice(0, HASH_LENGTH);
  return `${tag.slice(0, LONGEST_TAG - HASH_LENGTH - 1)}_${hash}`;
}
