import * as z from "zod";
import { messageOf, ToolError } from "../../../src/errors.js";
import type { View } from "../../../src/memory/view.js";
import type { Access } from "../../../src/permissions/gate.js";
import { type AgentContext, Tool, type ToolContext, type ToolResult } from "../../../src/toolkit/tool.js";
import { statFile } from "../../../src/workspace/text-file.js";
import type { Content } from "../content/content.js";
import { sizeLimitOf } from "../content/document.js";
import { pageOf, type Range } from "../content/page.js";
import { OpenFiles } from "../open/open-files.js";
import { extentOf, isWhole } from "../open/present.js";
import { SeenFiles } from "../open/seen-files.js";
import { fileName, type Target, targetOf } from "../paths/target.js";
import { counted, say } from "../words.js";
import { readLargeFile } from "./large-file.js";
import { missingFileError } from "./missing-file.js";

const MAX_NAMES = 20;
/** A page opens with room to spare, so that an edit does not push its last lines out. */
const PAGE_SHARE = 0.9;

const parameters = z.object({
  name: z.array(fileName).min(1).max(MAX_NAMES),
  start_line: z.number().int().optional(),
  end_line: z.number().int().optional(),
  symbol: z.string().optional(),
});

export type ReadFileArguments = z.infer<typeof parameters>;

interface Outcome {
  text: string;
  /** What the file's view shows the model, for the user to see too. */
  page?: { name: string; start: number; text: string };
}

/** Opens files. They stay in the prompt, and are kept current, until they are closed. */
export class ReadFileTool extends Tool<ReadFileArguments> {
  readonly stopToken = "</read_file>";
  override look = true;
  override readonly parameters = parameters;
  override effect = "read" as const;

  get systemDescription(): string {
    return say("read_file");
  }

  override access({ name }: ReadFileArguments, { workspace }: ToolContext): Access[] {
    return name.map((name) => ({ kind: "read", path: targetOf(name, workspace).path }));
  }

  async execute(args: ReadFileArguments, context: ToolContext): Promise<ToolResult> {
    const outcomes: Outcome[] = [];
    let failed = true;
    for (const name of new Set(args.name)) {
      try {
        outcomes.push(await read(targetOf(name, context.workspace), args, context));
        failed = false;
      } catch (error) {
        context.signal.throwIfAborted();
        outcomes.push({ text: messageOf(error) });
      }
    }
    const text = outcomes.map(({ text }) => text).join("\n");
    const pages = outcomes.flatMap(({ page }) => page ?? []);
    return { text, failed, ...(pages.length > 0 && { details: { pages } }) };
  }

  override views(context: AgentContext): Promise<View[]> {
    return new OpenFiles(context).views();
  }
}

async function read(target: Target, args: ReadFileArguments, context: ToolContext): Promise<Outcome> {
  const { name, path, key } = target;
  const room = Math.floor(context.room * PAGE_SHARE);
  const size = Number(statFile(path, name)?.size ?? 0);
  if (size > sizeLimitOf(name))
    return { text: await readLargeFile(target, size, askedRange(args), { ...context, room }) };

  const files = new OpenFiles(context);
  const content = await files.load(target);
  if (!content) throw await missingFileError(target, context);
  if (content.image) {
    files.open(target, content, { start: 1 });
    return { text: say("opened-image", { name }) };
  }
  const range = await rangeIn(content, target, args);
  const page = pageOf(content.lines, range, room);
  const more = page.end < Math.min(range.end ?? Number.POSITIVE_INFINITY, content.lines.length);
  const whole = isWhole(page, content);
  const fresh = files.open(target, content, whole ? { start: 1 } : { start: page.start, end: page.end });
  // A range says nothing of what changed in the rest of the file.
  const seen = new SeenFiles(context);
  if (whole || !seen.has(key)) seen.record(key, content.text, content.digest);

  const extent = [extentOf(page, content), content.format ?? []].flat().join(", ");
  const outcome = say(fresh ? "opened" : "still-open", { name, extent });
  const text = more ? `${outcome} ${say("read-on", { next: page.end + 1 })}` : outcome;
  return { text, page: { name, start: page.start, text: page.text } };
}

async function rangeIn({ text, lines }: Content, { name, path }: Target, args: ReadFileArguments): Promise<Range> {
  if (args.symbol) {
    const { symbolRange } = await import("../../syntax/symbol-range.js");
    const { startLine, endLine } = await symbolRange(path, text, args.symbol);
    return { start: startLine, end: endLine };
  }
  const { start, end } = askedRange(args);
  if (start < 0) return { start: Math.max(1, lines.length + 1 + start) };
  if (start > Math.max(1, lines.length))
    throw new ToolError(say("past-end", { name, lines: counted(lines.length, "line") }));
  return { start, end };
}

/** Models also write 0 for the first line, and -1 or 0 for the last. */
function askedRange({ start_line, end_line = 0 }: ReadFileArguments): Range {
  const start = start_line || 1;
  if (end_line <= 0) return { start };
  if (end_line < start) throw new ToolError(say("backwards"));
  return { start, end: end_line };
}
