import * as z from "zod";
import { ToolError } from "../../src/errors.js";
import { gather } from "../../src/memory/journal.js";
import type { JournalRecord } from "../../src/memory/journal-record.js";
import { renderCall } from "../../src/memory/step.js";
import type { Effect } from "../../src/permissions/gate.js";
import { oneLine, wellFormed } from "../../src/text/shorten.js";
import { Tool, type ToolContext } from "../../src/toolkit/tool.js";
import { matchScore, wordsOf } from "./match.js";
import { say } from "./words.js";

const MOST_HITS = 8;
const LINES_A_HIT = 3;
const EXCERPT = 240;

const parameters = z.object({
  step: z.int().min(0).optional(),
  page: z.int().min(1).default(1),
  query: z.string().optional(),
});

/** Brings back what has left the prompt: a step whole, or the lines that match some words. */
export class RecallTool extends Tool<z.output<typeof parameters>> {
  readonly stopToken = "</recall>";
  override look = true;
  override effect: Effect = "none";
  override readonly parameters = parameters;

  get systemDescription(): string {
    return say("recall");
  }

  execute({ step, page, query }: z.output<typeof parameters>, context: ToolContext): string {
    if (query) return search(query, step, context);
    if (step === undefined) throw new ToolError(say("recall_what"));
    return showStep(step, page, context);
  }
}

function showStep(step: number, page: number, { agent, room, step: now }: ToolContext): string {
  const whole = gather(agent.journal, (record) => (record.step === step ? textOf(record) : undefined)).join("\n\n");
  if (!whole) throw new ToolError(say("recall_no_step", { step, last: now - 1 }));
  const size = Math.floor(room * 0.9);
  const pages = Math.ceil(whole.length / size);
  if (page > pages) throw new ToolError(say("recall_no_page", { step, pages }));
  const part = pages > 1 ? say("recall_part", { page, pages }) : "";
  return `${say("recall_page", { step, part })}\n${wellFormed(whole.slice((page - 1) * size, page * size))}`;
}

function search(query: string, step: number | undefined, { agent }: ToolContext): string {
  const words = wordsOf(query);
  const hits = gather(agent.journal, (record) => {
    const text = step === undefined || record.step === step ? textOf(withoutRecalls(record)) : undefined;
    const score = text ? matchScore(words, text) : 0;
    if (!text || score === 0) return undefined;
    const lines = text.split("\n").map((line) => ({ line, score: matchScore(words, line) }));
    const best = lines.filter((line) => line.score > 0).sort((a, b) => b.score - a.score);
    const excerpts = best.slice(0, LINES_A_HIT).map(({ line }) => `  ${excerpt(line, words)}`);
    const heading = say("recall_page", { step: record.step, part: ":" });
    return { score: score + (best[0]?.score ?? 0), text: [heading, ...excerpts].join("\n") };
  });
  if (hits.length === 0) return say("recall_none");
  const best = hits.reverse().sort((a, b) => b.score - a.score);
  return [say("recall_hits", { count: hits.length }), ...best.slice(0, MOST_HITS).map(({ text }) => text)].join("\n");
}

function textOf(record: JournalRecord): string | undefined {
  if (record.type === "request" || record.type === "seen") return `${say(`recall_${record.type}`)}\n${record.text}`;
  if (record.type !== "step") return undefined;
  const { remark, calls, corrections } = record.whole;
  return [remark, ...calls.map((call) => renderCall(call, (text) => text, true)), ...corrections].join("\n").trim();
}

/** An earlier search holds the very words that are searched for, and nothing new. */
function withoutRecalls(record: JournalRecord): JournalRecord {
  if (record.type !== "step") return record;
  return { ...record, whole: { ...record.whole, calls: record.whole.calls.filter(({ tool }) => tool !== "recall") } };
}

function excerpt(line: string, words: readonly string[]): string {
  const lower = line.toLowerCase();
  const first = Math.min(...words.map((word) => lower.indexOf(word)).filter((index) => index >= 0));
  const start = line.length > EXCERPT ? Math.max(0, first - EXCERPT / 3) : 0;
  return `${start > 0 ? "…" : ""}${oneLine(wellFormed(line.slice(start)), EXCERPT)}`;
}
