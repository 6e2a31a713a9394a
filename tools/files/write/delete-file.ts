import { type BigIntStats, lstatSync, readlinkSync, unlinkSync } from "node:fs";
import { dirname } from "node:path";
import * as z from "zod";
import { hasCode, ToolError } from "../../../src/errors.js";
import type { Access } from "../../../src/permissions/gate.js";
import { Tool, type ToolContext, type ToolResult } from "../../../src/toolkit/tool.js";
import { withFolderLocks } from "../../../src/workspace/folder-lock.js";
import { unifiedDiff } from "../../../src/workspace/line-diff.js";
import { formatSize } from "../../../src/workspace/text-file.js";
import { tryReadDocument } from "../content/document.js";
import { OpenFiles } from "../open/open-files.js";
import { SeenFiles } from "../open/seen-files.js";
import { fileName, type Target, targetOf } from "../paths/target.js";
import { say } from "../words.js";

const parameters = z.object({ name: fileName });

export type DeleteFileArguments = z.infer<typeof parameters>;

/** What a deletion would take away. */
interface Loss {
  kind: "file" | "link" | "folder";
  /** Only for a text file. */
  text?: string;
  diff: string;
  stamp: string;
  modified: bigint;
}

const approved = new WeakMap<DeleteFileArguments, Loss | undefined>();

/** Deletes one file of any kind, or a link and not what it leads to. */
export class DeleteFileTool extends Tool<DeleteFileArguments> {
  readonly stopToken = "</delete_file>";
  override readonly parameters = parameters;
  override effect = "write" as const;
  override stopping = false;

  get systemDescription(): string {
    return say("delete_file");
  }

  override access(args: DeleteFileArguments, { workspace }: ToolContext): Access[] {
    const target = targetOf(args.name, workspace);
    const loss = lossOf(target);
    approved.set(args, loss);
    const { path } = target;
    return [loss && loss.kind !== "folder" ? { kind: "write", path, diff: loss.diff } : { kind: "read", path }];
  }

  async execute(args: DeleteFileArguments, context: ToolContext): Promise<ToolResult> {
    const folder = dirname(context.workspace.entryPath(targetOf(args.name, context.workspace).path));
    return withFolderLocks([folder], async () => this.#delete(args, context), context.signal);
  }

  /** Synchronous, so that no save slips in between the check and the deletion. */
  #delete(args: DeleteFileArguments, context: ToolContext): ToolResult {
    const target = targetOf(args.name, context.workspace);
    const { name, path, key } = target;
    const loss = lossOf(target);
    if (!loss) throw new ToolError(say("missing", { name }));
    if (loss.kind === "folder") throw new ToolError(say("delete-folder", { name }));
    const seen = new SeenFiles(context);
    const changed = approved.has(args) && approved.get(args)?.stamp !== loss.stamp;
    if (loss.text !== undefined && (changed || seen.isStale(key, loss.text))) throw seen.refuse(key, name, loss.text);
    if (changed) throw new ToolError(say("stale", { name }));

    if (entryStats(path)?.mtimeNs !== loss.modified) throw new ToolError(say("stale", { name }));
    unlinkSync(path);
    // Now that the name leads nowhere, it no longer shares a key with a link's target.
    new OpenFiles(context).close(targetOf(path, context.workspace));
    return { text: say(`deleted-${loss.kind}`, { name }), details: { change: { path, diff: loss.diff } } };
  }
}

function lossOf({ name, path }: Target): Loss | undefined {
  const stats = entryStats(path);
  if (!stats) return undefined;
  const kind = stats.isDirectory() ? "folder" : stats.isSymbolicLink() ? "link" : "file";
  const text = kind === "file" ? tryReadDocument({ name, path })?.text : undefined;
  const standIn =
    kind === "link" ? `(link to ${readlinkSync(path)})` : `(${formatSize(Number(stats.size))}, not shown)`;
  const diff = unifiedDiff(name, text ?? `${standIn}\n`, undefined);
  return { kind, text, diff, stamp: `${stats.ino} ${stats.mtimeNs} ${diff}`, modified: stats.mtimeNs };
}

function entryStats(path: string): BigIntStats | undefined {
  try {
    return lstatSync(path, { bigint: true });
  } catch (error) {
    if (hasCode(error, "ENOENT", "ENOTDIR")) return undefined;
    throw error;
  }
}
