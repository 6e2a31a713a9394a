import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { messageOf, ToolError } from "../../../src/errors.js";
import type { Access } from "../../../src/permissions/gate.js";
import { Tool, type ToolContext, type ToolResult } from "../../../src/toolkit/tool.js";
import { IgnoreRules } from "../../../src/workspace/ignore-rules.js";
import { statFile } from "../../../src/workspace/text-file.js";
import { globTest, parseGlob } from "../paths/glob.js";
import { readableUnder } from "../paths/readable.js";
import { targetOf } from "../paths/target.js";
import { counted, pathText, say } from "../words.js";
import type { Hit, Query } from "./grep.js";
import { inCells } from "./notebook-hits.js";

const MAX_COLLECTED = 1000;
const MAX_SHOWN = 100;
/** Every file gets at least this many lines, until the room is used up. */
const LEAST_PER_FILE = 3;
const TIME_LIMIT_MS = 20_000;

const parameters = z.object({ pattern: z.string().min(1), path: z.string().optional(), glob: z.string().optional() });

export type SearchInFilesArguments = z.infer<typeof parameters>;

interface Findings {
  /** By path. */
  files: Map<string, Hit[]>;
  /** The search stopped at a limit. */
  partial: boolean;
}

/** Finds lines by regular expression, through ripgrep. */
export class SearchInFilesTool extends Tool<SearchInFilesArguments> {
  readonly stopToken = "</search_in_files>";
  override look = true;
  override readonly parameters = parameters;
  override effect = "read" as const;

  get systemDescription(): string {
    return say("search_in_files");
  }

  override access({ path = "." }: SearchInFilesArguments, { workspace }: ToolContext): Access[] {
    return [{ kind: "read", path: targetOf(path, workspace).path }];
  }

  async execute(
    { pattern, path: given = ".", glob }: SearchInFilesArguments,
    context: ToolContext,
  ): Promise<ToolResult> {
    const asked = targetOf(given, context.workspace).path;
    const [path, name] = [context.workspace.realPath(asked), context.workspace.display(asked)];
    if (!existsSync(path)) throw new ToolError(say("missing", { name }));
    const isFolder = statSync(path).isDirectory() || !statFile(path, name);
    const rules = isFolder ? new IgnoreRules(path, context.workspace.root) : undefined;
    const query = { pattern, literal: false, path, isFolder, rules, glob, maxPerFile: MAX_SHOWN + 1 };
    const findings = await collect(query, name, context).catch((error: unknown) => {
      if (!/regex|PCRE2/.test(messageOf(error))) throw error;
      query.literal = true;
      return collect(query, name, context);
    });

    const nameOf = (hit: Hit): string => (isFolder ? context.workspace.display(join(asked, hit.route)) : name);
    const text = report(findings, nameOf, context.room);
    return { text: query.literal ? `${text}\n${say("search-literal")}` : text };
  }
}

/** Nothing is said of the files that may not be read, not even whether they match: that would give their text away. */
async function collect(query: Query, name: string, context: ToolContext): Promise<Findings> {
  const inGlob = query.glob && query.isFolder ? await globTest(parseGlob(query.glob, name)) : () => true;
  const readable = query.isFolder ? readableUnder(query.path, context) : () => true;
  // In a project that stands alone, ripgrep reads no ignore file above the folder, not even the project's own.
  const { rules } = query;
  const isIgnored = (path: string): boolean =>
    rules?.standsAlone === true && !rules.setAside && rules.hides(path, false);
  const { grepEncoded } = await import("./grep-encoded.js");
  const deadline = AbortSignal.timeout(TIME_LIMIT_MS);
  const files = new Map<string, Hit[]>();
  let [count, refused] = [0, ""];
  try {
    for await (const hit of inCells(grepEncoded(query, AbortSignal.any([context.signal, deadline])))) {
      if (hit.path === refused) continue;
      if (!files.has(hit.path) && inGlob(hit.route) && !isIgnored(hit.path) && readable(hit.path))
        files.set(hit.path, []);
      if (!files.get(hit.path)?.push(hit)) refused = hit.path;
      else if (++count >= MAX_COLLECTED) return { files, partial: true };
    }
  } catch (error) {
    if (!deadline.aborted) throw error;
  }
  return { files, partial: deadline.aborted };
}

function report({ files, partial }: Findings, nameOf: (hit: Hit) => string, room: number): string {
  if (files.size === 0) return say(partial ? "search-slow" : "search-nothing");
  const groups = [...files.keys()].sort().map((path) => files.get(path) ?? []);
  const total = groups.reduce((sum, hits) => sum + hits.length, 0);
  const share = total <= MAX_SHOWN ? total : shareOf(groups);
  const lines: string[] = [];
  let [shown, length] = [0, 0];
  for (const hits of groups) {
    for (const [index, hit] of hits.slice(0, share).entries()) {
      const line = `${index === 0 ? `${pathText(nameOf(hit))}\n` : ""}${hit.line}:${hit.text}`;
      length += line.length + 1;
      if (shown >= MAX_SHOWN || length > room * 0.9) break;
      lines.push(line);
      shown++;
    }
  }
  const more = partial || groups.some((hits) => hits.length > MAX_SHOWN);
  const values = { matches: counted(total, "matching line"), files: counted(groups.length, "file"), shown };
  const cut = more || shown < total ? [say("search-cut", values)] : [];
  return [say(more ? "search-many" : "search", values), ...lines, ...cut].join("\n");
}

/** The most lines for any one file. What the files with few matches leave over goes to the others. */
function shareOf(groups: readonly Hit[][]): number {
  const shownAt = (share: number): number => groups.reduce((sum, hits) => sum + Math.min(hits.length, share), 0);
  let share = LEAST_PER_FILE;
  while (shownAt(share + 1) <= MAX_SHOWN) share++;
  return share;
}
