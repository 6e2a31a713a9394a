import * as z from "zod";
import { Tool, type ToolContext, type ToolResult } from "../../src/agent/tool.js";
import type { ToolEntry } from "../../src/agent/tool-entry.js";
import { messageOf, ToolError } from "../../src/errors.js";
import type { Effect } from "../../src/permissions/gate.js";
import { oneLine } from "../../src/prompt/words.js";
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
    const results = await Promise.allSettled(names.map((one) => agent.tools.load(one)));
    const loaded = names.filter((_, index) => results[index]?.status === "fulfilled");
    const problems = results.flatMap((result) => (result.status === "rejected" ? [messageOf(result.reason)] : []));
    const onOffer = agent.tools.list().flatMap(({ entry, whyOff }) => (whyOff || entry.core ? [] : [entry]));
    const lines = [
      loaded.length > 0 && say("load_done", { names: loaded.join(", ") }),
      ...problems,
      query && search(onOffer, query),
    ];
    return { text: lines.filter(Boolean).join("\n"), failed: problems.length > 0 };
  }
}

function search(entries: readonly ToolEntry[], query: string): string {
  const words = wordsOf(query);
  const scored = entries.map((entry) => {
    const about = [entry, ...(entry.actions ?? [])].map(({ name, description }) => `${name} ${description ?? ""}`);
    return { entry, score: matchScore(words, entry.name) + matchScore(words, `${entry.summary} ${about.join(" ")}`) };
  });
  const found = scored.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score);
  if (found.length === 0) return say("load_none", { names: oneLine(entries.map(({ name }) => name).join(", "), 2000) });
  const lines = found.map(({ entry }) => `${entry.name}: ${oneLine(entry.description ?? entry.summary, 200)}`);
  return [say("load_found", { count: found.length }), ...lines.slice(0, MOST_FOUND)].join("\n");
}
