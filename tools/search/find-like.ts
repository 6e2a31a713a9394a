import * as z from "zod";
import markdown from "../../prompts/tools/search.md";
import type { View } from "../../src/memory/view.js";
import type { Access } from "../../src/permissions/gate.js";
import { phrases } from "../../src/text/phrases.js";
import { oneLine } from "../../src/text/shorten.js";
import { type AgentContext, Tool, type ToolContext } from "../../src/toolkit/tool.js";
import type { CodeSearch, SearchResult } from "./code-search.js";
import type { Segment } from "./protocol.js";

const say = phrases(markdown);

const MAX_QUERIES = 8;
const SEGMENTS_FOR_ONE = 6;
const SEGMENTS_FOR_EACH_MORE = 3;

const parameters = z.object({
  query: z.array(z.string().trim().min(1)).min(1).max(MAX_QUERIES),
  negative_query: z.string().trim().optional(),
});

export type FindLikeArguments = z.infer<typeof parameters>;

/** Only the question is saved. The answer is found afresh for every prompt, so it cannot be stale. */
export interface OpenSearch extends FindLikeArguments {
  usedAt: number;
}

/** Semantic code search. The latest search stays in the prompt, and follows the files as they change. */
export class FindLikeTool extends Tool<FindLikeArguments> {
  readonly stopToken = "</find_like>";
  override look = true;
  override readonly parameters = parameters;
  override effect = "read" as const;
  override state: { open: OpenSearch | null } = { open: null };
  #searcher: { setup: string; search: CodeSearch } | undefined;
  #context: AgentContext | undefined;
  /** The files in the order last shown. Keeping it spares the prompt a diff whenever two scores trade places. */
  #order: string[] = [];

  get systemDescription(): string {
    return say("description");
  }

  override access(_: FindLikeArguments, { workspace }: ToolContext): Access[] {
    return [{ kind: "read", path: workspace.root }];
  }

  async execute(args: FindLikeArguments, context: ToolContext): Promise<string> {
    const { segments, notices } = await this.#search(args, context, context.signal);
    if (segments.length === 0) return [say("nothing"), ...notices].join("\n");
    this.state = { open: { ...args, usedAt: context.step } };
    this.#order = [];
    return [say("found", { places: segments.map(placeOf).join(", ") }), ...notices].join("\n");
  }

  override async views(context: AgentContext): Promise<View[]> {
    const open = this.state?.open;
    if (!open) return [];
    const { segments } = await this.#search(open, context);
    this.#order = [...new Set([...this.#order, ...segments.map(({ path }) => path)])];
    const position = ({ path }: Segment): number => this.#order.indexOf(path);
    const ordered = segments.toSorted((a, b) => position(a) - position(b) || a.startLine - b.startLine);
    const quoted = (text = ""): string => JSON.stringify(oneLine(text, 80));
    const words = { queries: open.query.map(quoted).join(", "), negative: quoted(open.negative_query) };
    const title = say(open.negative_query ? "title-negative" : "title", words);
    const close = (): void => this.restore({ open: null });
    return [{ id: JSON.stringify(words), title, text: render(ordered, context.room), usedAt: open.usedAt, close }];
  }

  override async close(): Promise<void> {
    await this.#searcher?.search.close();
  }

  async #search(args: FindLikeArguments, context: AgentContext, signal?: AbortSignal): Promise<SearchResult> {
    const [{ CodeSearch }, { modelOptions }] = await Promise.all([import("./code-search.js"), import("./settings.js")]);
    const options = { ...modelOptions(context.settings, context.workspace), cwd: context.workspace.root };
    const setup = JSON.stringify(options);
    this.#context = context;
    if (this.#searcher?.setup !== setup) {
      await this.close();
      const mayRead = (path: string): boolean => this.#context?.mayRead(path) ?? false;
      this.#searcher = { setup, search: new CodeSearch({ ...options, mayRead, environment: context.environment }) };
    }
    const limit = SEGMENTS_FOR_ONE + SEGMENTS_FOR_EACH_MORE * (args.query.length - 1);
    return this.#searcher.search.search(args.query, { negativeQuery: args.negative_query, limit, signal });
  }
}

/** Lines carry no numbers, so that an edit above a segment changes its heading alone. */
function render(segments: readonly Segment[], room: number): string {
  const blocks: string[] = [];
  let left = room;
  for (const segment of segments) {
    const block = `==> ${placeOf(segment)}\n${segment.text}`;
    left -= block.length + 1;
    if (left < 0 && blocks.length > 0) break;
    blocks.push(block);
  }
  if (blocks.length < segments.length) blocks.push(say("cut", { count: segments.length - blocks.length }));
  return blocks.join("\n") || say("gone");
}

function placeOf({ path, startLine, endLine }: Segment): string {
  return `${/[\p{Cc}]/u.test(path) ? JSON.stringify(path) : path}:${startLine}-${endLine}`;
}
