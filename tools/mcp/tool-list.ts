import { createHash } from "node:crypto";
import type { Client, RequestOptions, Tool, Transport } from "@modelcontextprotocol/client";
import * as z from "zod";
import { ToolError } from "../../src/errors.js";
import { LONGEST_TAG, toTag } from "../../src/toolkit/catalog.js";
import { say } from "./words.js";

const MOST_PAGES = 1000;
const HASH_LENGTH = 6;

const optional = <Schema extends z.ZodType>(schema: Schema) => schema.optional().catch(undefined);

/** What Jeeves uses of a tool. Only the name must be right: any other part that is odd is left out or made plain. */
const LISTED_TOOL = z.object({
  name: z.string().min(1),
  title: optional(z.string()),
  description: optional(z.string()),
  annotations: optional(z.object({ title: optional(z.string()), readOnlyHint: optional(z.boolean()) })),
  execution: optional(z.object({ taskSupport: optional(z.literal("required")) })),
  inputSchema: z
    .looseObject({
      type: z.literal("object").catch("object"),
      $schema: optional(z.string()),
      properties: optional(z.record(z.string(), z.looseObject({}).catch({}))),
      required: optional(z.array(z.string())),
    })
    .catch({ type: "object" }),
});

/** The tools on all of a server's pages, by tag. Those that run only as tasks are left out: Jeeves cannot call them. */
export async function listTools(server: string, client: Client, options: RequestOptions): Promise<Map<string, Tool>> {
  const byName = new Map<string, Tool>();
  const cursors = new Set<string | undefined>();
  let cursor: string | undefined;
  while (client.getServerCapabilities()?.tools && !cursors.has(cursor)) {
    if (cursors.add(cursor).size > MOST_PAGES) throw new ToolError(say("endless_list"));
    const page = await client.request({ method: "tools/list", params: { cursor } }, options);
    for (const tool of page.tools) if (tool.execution?.taskSupport !== "required") byName.set(tool.name, tool);
    cursor = page.nextCursor || undefined;
  }
  return new Map(Array.from(byName, ([name, tool]) => [tagFor(server, name, [...byName.keys()]), tool]));
}

/** The SDK refuses a whole list over one odd tool, so each list is repaired before it reaches the SDK. */
export function repairToolLists(transport: Transport): void {
  const deliver = transport.onmessage;
  transport.onmessage = (message, extra) => {
    if ("result" in message && Array.isArray(message.result.tools)) {
      message.result.tools = message.result.tools.flatMap((tool) => LISTED_TOOL.safeParse(tool).data ?? []);
      message.result.nextCursor ??= undefined;
    }
    deliver?.(message, extra);
  };
}

/** `server__tool`. A name that had to be changed gets a hash if it would pass for another, whatever their order. */
function tagFor(server: string, name: string, names: readonly string[]): string {
  const plain = (tool: string): string => toTag(`${server}__${tool}`);
  const tag = plain(name);
  if (tag === `${server}__${name}` || !names.some((other) => other !== name && plain(other) === tag)) return tag;
  const hash = createHash("sha256").update(name).digest("hex").slice(0, HASH_LENGTH);
  return `${tag.slice(0, LONGEST_TAG - HASH_LENGTH - 1)}_${hash}`;
}
