import { Tool, type ToolContext, type ToolResult } from "../../src/agent/tool.js";
import { ToolError } from "../../src/errors.js";
import type { Access } from "../../src/permissions/gate.js";
import { diffLines, splitLines, unifiedDiff } from "../../src/workspace/line-diff.js";
import { replaceFile } from "../../src/workspace/replace-file.js";
import { encodeText, readTextFile, type TextFile } from "../../src/workspace/text-file.js";
import { OpenFiles } from "./open-files.js";
import { refusePlaceholders } from "./placeholders.js";
import { SeenFiles } from "./seen-files.js";
import { type Target, targetOf } from "./target.js";
import { counted, say } from "./words.js";

export interface FileText {
  name: string;
  path: string;
  /** With LF for every line ending and no byte-order mark. Undefined when the file does not exist. */
  text: string | undefined;
}

export interface Revision {
  /** The whole new text. */
  text: string;
  /** A sentence for the model, after the outcome. */
  note?: string;
  /** The call quoted all that it replaces, so it destroys nothing unseen even in a file that has changed. */
  anchored?: boolean;
}

interface Plan {
  target: Target;
  before: TextFile | undefined;
  after: TextFile;
  diff: string;
  revision: Revision;
}

/** What the user was asked to approve, or why there was nothing to ask, by the call's arguments. */
const plans = new WeakMap<object, Promise<Plan>>();

/** A tool that changes one text file. What is written is exactly the diff that was approved, or nothing. */
export abstract class ChangeTool<Args extends { name: string }> extends Tool<Args> {
  override effect = "write" as const;
  override stopping = false;

  /** Works out the new text, and changes nothing. Throws a `ToolError` to refuse. */
  protected abstract revise(args: Args, file: FileText, context: ToolContext): Revision | Promise<Revision>;

  override async access(args: Args, context: ToolContext): Promise<Access[]> {
    const path = context.workspace.resolve(args.name);
    const plan = this.#plan(args, context);
    plans.set(args, plan);
    // A failure may quote the file, so it is told only once the gate has let the call through.
    return plan.then(
      ({ diff }) => [{ kind: "write", path, diff }],
      () => [{ kind: context.mayRead(path) ? "read" : "write", path }],
    );
  }

  async execute(args: Args, context: ToolContext): Promise<ToolResult> {
    const planned = plans.get(args) ?? this.#plan(args, context);
    plans.delete(args);
    const plan = await planned;
    const { target, before, after, diff, revision } = plan;
    const { name, path, key } = target;
    if (before?.bytes.equals(after.bytes)) return { text: say("unchanged", { name }) };

    const seen = new SeenFiles(context);
    const stale = seen.isStale(key, before?.text);
    await guard(plan, stale, context);
    context.signal.throwIfAborted();
    await replaceFile(path, after.bytes);
    // An edit of a file that the model never opened teaches it nothing of the rest.
    if (!stale && (seen.has(key) || !revision.anchored)) seen.record(key, after.text);

    const shownInView = await new OpenFiles(context).showsChange(target, splitLines(before?.text ?? ""));
    const { newSyntaxErrors } = await import("../code/syntax-report.js");
    const errors = await newSyntaxErrors(path, before?.text, after.text).catch(() => undefined);
    const text = [outcomeOf(plan), revision.note, stale && say("kept-changes"), errors].filter(Boolean).join("\n");
    return { text, shownInView, details: { change: { path, diff } } };
  }

  async #plan(args: Args, context: ToolContext): Promise<Plan> {
    if (/[\\/]$/.test(args.name)) throw new ToolError(say("folder-name", { name: args.name }));
    const target = targetOf(args.name, context.workspace);
    const { name, path } = target;
    const before = await readTextFile(path, name);
    const revision = await this.revise(args, { name, path, text: before?.text }, context);
    const after = encodeText(revision.text, before);
    if (before) refusePlaceholders(before.text, after.text);
    return { target, before, after, revision, diff: unifiedDiff(name, before?.text, after.text) };
  }
}

/** The user may have changed the file since the model saw it, or while the approval was on the screen. */
async function guard({ target, before, revision }: Plan, stale: boolean, context: ToolContext): Promise<void> {
  const { name, path, key } = target;
  if (targetOf(path, context.workspace).key !== key) throw new ToolError(say("relinked", { name }));
  const now = await readTextFile(path, name);
  const untouched = now && before ? now.bytes.equals(before.bytes) : now === before;
  if (!untouched || (stale && !revision.anchored)) throw new SeenFiles(context).refuse(key, name, now?.text);
}

function outcomeOf({ target: { name }, before, after }: Plan): string {
  const lines = splitLines(after.text);
  if (!before) return say("created", { name, lines: counted(lines.length, "line") });
  const hunks = diffLines(splitLines(before.text), lines);
  const added = hunks.reduce((sum, { newStart, newEnd }) => sum + newEnd - newStart, 0);
  const removed = hunks.reduce((sum, { oldStart, oldEnd }) => sum + oldEnd - oldStart, 0);
  return say("changed", { name, added, removed, line: (hunks[0]?.newStart ?? 0) + 1 });
}
