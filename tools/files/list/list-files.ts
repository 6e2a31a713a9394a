import { existsSync, statSync } from "node:fs";
import { basename } from "node:path";
import * as z from "zod";
import { ToolError } from "../../../src/errors.js";
import type { Access } from "../../../src/permissions/gate.js";
import { Tool, type ToolContext, type ToolResult } from "../../../src/toolkit/tool.js";
import { parseGlob } from "../paths/glob.js";
import { targetOf } from "../paths/target.js";
import { counted, say } from "../words.js";
import { entryAt, factsOf, labelOf } from "./entry.js";
import type { Listing } from "./listing.js";

const parameters = z.object({
  path: z.string().optional(),
  pattern: z.string().optional(),
  recursive: z.boolean().optional(),
});

export type ListFilesArguments = z.infer<typeof parameters>;

/** Lists a folder, draws its tree, or finds the paths that match a glob. `details.entries` has them typed. */
export class ListFilesTool extends Tool<ListFilesArguments> {
  readonly stopToken = "</list_files>";
  override look = true;
  override readonly parameters = parameters;
  override effect = "read" as const;

  get systemDescription(): string {
    return say("list_files");
  }

  override access({ path = "." }: ListFilesArguments, { workspace }: ToolContext): Access[] {
    return [{ kind: "read", path: targetOf(path, workspace).path }];
  }

  async execute(
    { path: asked = ".", pattern, recursive }: ListFilesArguments,
    context: ToolContext,
  ): Promise<ToolResult> {
    const { workspace } = context;
    const { path } = targetOf(asked, workspace);
    const [folder, name] = [workspace.realPath(path), workspace.display(path)];
    if (!existsSync(folder)) throw new ToolError(say("missing", { name }));
    const single = statSync(folder).isDirectory() ? undefined : entryAt(path, basename(name));
    if (single) return { text: `${labelOf(single, name)}  ${factsOf(single)}`, details: { entries: [single] } };

    const listing = new (await import("./listing.js")).Listing(folder, context);
    if (!pattern) {
      await listing.addTree(recursive ?? false);
      return resultOf(listing, recursive ? treeLines(listing, "") : flatLines(listing, ""), { name });
    }
    const deep = recursive !== false || pattern.includes("/");
    const located = deep && !workspace.contains(folder) && (await listing.addLocated(pattern));
    if (!located) await listing.addMatches(parseGlob(pattern, name, deep));
    const lines = flatLines(listing, name === "." ? "" : name.replace(/\/?$/, "/"));
    const result = resultOf(listing, lines, { name, pattern });
    return located ? { ...result, text: `${result.text}\n${say("list-located")}` } : result;
  }
}

function resultOf({ entries, cut, withheld }: Listing, lines: string[], asked: Record<string, string>): ToolResult {
  const count = counted(entries.size, "entry", "entries");
  const text = [
    say(asked.pattern ? "list-matches" : "list", { ...asked, count: cut ? say("first", { count }) : count }),
    ...lines,
    cut && say("list-cut"),
    withheld > 0 && say("list-withheld", { count: withheld }),
    entries.size === 0 && !cut && say("list-nothing"),
  ];
  return { text: text.filter(Boolean).join("\n"), details: { entries: [...entries.values()] } };
}

function flatLines({ entries }: Listing, prefix: string): string[] {
  return Array.from(entries, ([route, entry]) => `${labelOf(entry, prefix + route)}  ${factsOf(entry)}`);
}

/** Names alone, a space deeper for each level. A folder that was not read ends in an ellipsis. */
function treeLines(listing: Listing, prefix: string): string[] {
  const indent = " ".repeat(prefix.split("/").length - 1);
  const left = listing.overflow.get(prefix);
  const lines = [...listing.entries].flatMap(([route, entry]) => {
    if (route !== prefix + entry.name) return [];
    const line = indent + labelOf(entry, entry.name);
    if (entry.type !== "directory") return [line];
    return listing.overflow.has(`${route}/`) ? [line, ...treeLines(listing, `${route}/`)] : [`${line} …`];
  });
  return left ? [...lines, indent + say("list-more", { count: left })] : lines;
}
