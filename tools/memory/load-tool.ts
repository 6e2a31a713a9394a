import * as z from "zod";
import { messageOf, ToolError } from "../../src/errors.js";
import type { Effect } from "../../src/permissions/gate.js";
import { oneLine } from "../../src/text/shorten.js";
import type { Tools } from "../../src/toolkit/registry.js";
import { Tool, type ToolContext, type ToolResult } from "../../src/toolkit/tool.js";
import { matchScore, wordsOf } from "./match.js";
import { say } from "./words.js";

const MOST_FOUND = 15;

const parameters = z.object({ name: z.array(z.string()).default([]), query: z.string().optional() });

/** Brings on-demand tools into the prompt, and searches the list of them. */
export class LoadTool extends Tool<z.output<typeof parameters>> {
  readonly stopToken = "</load_tool>";
  override effect: Effect = "none";
  override readonly parameters = parameters;

  get systemDescription(): string {
    return say("load_tool");
  }

  async execute({ name, query }: z.output<typeof parameters>, { agent }: ToolContext): Promise<ToolResult> {
    const names = name.flatMap((list) => list.split(/[\s,]+/)).filter(Boolean);
    if (names.length === 0 && !query) throw new ToolError(say("load_what"));
    const results = await Promise.allSettled(names.map((one) => load(agent.tools, one)));
    const loaded = names.filter((_, index) => results[index]?.status === "fulfilled");
    const problems = results.flatMap((result) => (result.status === "rejected" ? [messageOf(result.reason)] : []));
    const lines = [
      loaded.length > 0 && say("load_done", { names: loaded.join(", ") }),
      ...problems,
      query && search(agent.tools, query),
    ];
    return { text: lines.filter(Boolean).join("\n"), failed: problems.length > 0 };
  }
}

async function load(tools: Tools, name: string): Promise<void> {
  const isPassive = tools.list().some(({ entry }) => entry.name === name && entry.passive);
  if (isPassive) throw new ToolError(say("load_passive", { name }));
  await tools.load(name);
}

/** Searches the on-demand entries, and the tools inside those whose tools are known. */
function search(tools: Tools, query: string): string {
  const onDemand = tools.list().filter(({ entry, whyOff }) => !whyOff && !entry.core);
  const candidates = onDemand.flatMap(({ entry, tools: loaded }) => {
    const members = loaded?.map(({ name, metadata }) => ({ name, description: metadata?.description })) ?? [];
    const named = new Map([...members, ...(entry.actions ?? [])].map(({ name, description }) => [name, description]));
    named.set(entry.name, [...new Set([entry.summary, entry.description])].filter(Boolean).join(": "));
    return [...named].filter(([name]) => !tools.whyOff(name));
  });
  const words = wordsOf(query);
  const found = candidates
    .map(([name, about = ""]) => ({ name, about, score: 2 * matchScore(words, name) + matchScore(words, about) }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score);
  const names = onDemand.map(({ entry }) => entry.name).join(", ");
  if (found.length === 0) return say("load_none", { names: oneLine(names, 2000) });
  const lines = found.slice(0, MOST_FOUND).map(({ name, about }) => oneLine(`${name}: ${about}`, 240));
  const more = found.length > MOST_FOUND ? [say("load_more", { count: found.length - MOST_FOUND })] : [];
  return [say("load_found", { count: found.length }), ...lines, ...more].join("\n");
}
