import { rm } from "node:fs/promises";
import { asChange } from "../../src/calls/middleware.js";
import type { Checkout } from "../../src/checkouts/checkout.js";
import { applyMerge, type Entry, type FileChange, planMerge } from "../../src/checkouts/merge.js";
import { messageOf, ToolError } from "../../src/errors.js";
import type { Access, ToolIdentity } from "../../src/permissions/gate.js";
import { oneLine } from "../../src/text/shorten.js";
import type { ToolContext, ToolResult } from "../../src/toolkit/tool.js";
import { writePrivateFile } from "../../src/workspace/atomic-write.js";
import { unifiedDiff } from "../../src/workspace/line-diff.js";
import type { Delivery } from "./report.js";
import { say } from "./words.js";

const LONGEST_LIST = 400;

export interface Work {
  checkout: Checkout;
  /** The folder that was copied. */
  original: string;
  finished: boolean;
  /** The tool in whose name the changes are made. */
  identity: ToolIdentity;
}

/** Brings a child's changes into the project, all or none. Those that are not applied stay on disk as a patch. */
export async function deliver(work: Work, context: ToolContext): Promise<Delivery> {
  const patch = await work.checkout.patch();
  if (patch.length === 0) return { applied: true, note: say("no_changes") };
  const path = `${work.checkout.folder}.patch`;
  writePrivateFile(path, patch);
  try {
    if (!work.finished || context.signal.aborted) throw new ToolError(say("half_done"));
    const { text } = await merge(work, context);
    await rm(path);
    return { applied: true, note: text };
  } catch (error) {
    const note = say("not_applied", { reason: messageOf(error), path });
    context.emit({ type: "notice", level: "warning", text: `A sub-agent's changes are kept, unapplied, in ${path}` });
    return {
      applied: false,
      note,
      diff: patch.toString().replace(/^GIT binary patch\n(?:(?!diff --git ).*\n)*/gm, ""),
    };
  }
}

/** The changes take the path of any other write: past the gate, and through the middleware that records them for undo. */
async function merge({ checkout, original, identity }: Work, context: ToolContext): Promise<ToolResult> {
  const { workspace } = context;
  const listed = (paths: readonly string[]): string =>
    oneLine(paths.map((path) => workspace.display(path)).join(", "), LONGEST_LIST);
  const requireNo = (conflicts: readonly string[]): void => {
    if (conflicts.length > 0) throw new ToolError(say("conflict", { files: listed(conflicts) }));
  };

  const { changes, conflicts } = await planMerge(checkout, original);
  requireNo(conflicts);
  if (changes.length === 0) return { text: say("already_there") };
  const accesses = changes.map((change) => accessFor(change, workspace.display(change.path)));
  await context.authorize(accesses);

  const apply = async (): Promise<ToolResult> => {
    context.signal.throwIfAborted();
    requireNo(await applyMerge(changes, original));
    return { text: say("applied", { files: listed(changes.map(({ path }) => path)) }) };
  };
  return asChange({ tool: identity, accesses, context, signal: context.signal }, apply);
}

function accessFor({ path, before, after }: FileChange, name: string): Access {
  const shown = (entry: Entry): string | undefined => {
    if (entry?.kind === "link") return `(a link to ${entry.bytes})\n`;
    return entry?.bytes.includes(0) ? `(${entry.bytes.length} bytes of binary data)\n` : entry?.bytes.toString();
  };
  return { kind: "write", path, diff: unifiedDiff(name, shown(before), shown(after)) };
}
