import { lstat, readlink, unlink } from "node:fs/promises";
import * as z from "zod";
import { hasCode, ToolError } from "../../../src/errors.js";
import type { Access } from "../../../src/permissions/gate.js";
import { Tool, type ToolContext, type ToolResult } from "../../../src/toolkit/tool.js";
import { unifiedDiff } from "../../../src/workspace/line-diff.js";
import { formatSize, tryReadTextFile } from "../../../src/workspace/text-file.js";
import { OpenFiles } from "../open/open-files.js";
import { SeenFiles } from "../open/seen-files.js";
import { fileName, type Target, targetOf } from "../paths/target.js";
import { say } from "../words.js";

const parameters = z.object({ name: fileName });

type Arguments = z.infer<typeof parameters>;

/** What a deletion would take away. */
interface Loss {
  kind: "file" | "link" | "folder";
  /** Only for a text file. */
  text?: string;
  diff: string;
  stamp: string;
}

const approved = new WeakMap<Arguments, Loss | undefined>();

/** Deletes one file of any kind, or a link and not what it leads to. */
export class DeleteFileTool extends Tool<Arguments> {
  readonly stopToken = "</delete_file>";
  override readonly parameters = parameters;
  override effect = "write" as const;
  override stopping = false;

  get systemDescription(): string {
    return say("delete_file");
  }

  override async access(args: Arguments, { workspace }: ToolContext): Promise<Access[]> {
    const target = targetOf(args.name, workspace);
    const loss = await lossOf(target);
    approved.set(args, loss);
    const { path } = target;
    return [loss && loss.kind !== "folder" ? { kind: "write", path, diff: loss.diff } : { kind: "read", path }];
  }

  async execute(args: Arguments, context: ToolContext): Promise<ToolResult> {
    const target = targetOf(args.name, context.workspace);
    const { name, path, key } = target;
    const loss = await lossOf(target);
    if (!loss) throw new ToolError(say("missing", { name }));
    if (loss.kind === "folder") throw new ToolError(say("delete-folder", { name }));
    const seen = new SeenFiles(context);
    const changed = approved.has(args) && approved.get(args)?.stamp !== loss.stamp;
    if (loss.text !== undefined && (changed || seen.isStale(key, loss.text))) throw seen.refuse(key, name, loss.text);
    if (changed) throw new ToolError(say("stale", { name }));

    context.signal.throwIfAborted();
    await unlink(path);
    // Now that the name leads nowhere, it no longer shares a key with a link's target.
    new OpenFiles(context).close(targetOf(path, context.workspace));
    return { text: say(`deleted-${loss.kind}`, { name }), details: { change: { path, diff: loss.diff } } };
  }
}

async function lossOf({ name, path }: Target): Promise<Loss | undefined> {
  const stats = await lstat(path, { bigint: true }).catch((error: unknown) => {
    if (!hasCode(error, "ENOENT", "ENOTDIR")) throw error;
  });
  if (!stats) return undefined;
  const kind = stats.isDirectory() ? "folder" : stats.isSymbolicLink() ? "link" : "file";
  const text = kind === "file" ? tryReadTextFile(path)?.text : undefined;
  const standIn =
    kind === "link" ? `(link to ${await readlink(path)})` : `(${formatSize(Number(stats.size))}, not shown)`;
  const diff = unifiedDiff(name, text ?? `${standIn}\n`, undefined);
  return { kind, text, diff, stamp: `${stats.ino} ${stats.mtimeNs} ${diff}` };
}
