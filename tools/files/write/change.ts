import { ToolError } from "../../../src/errors.js";
import type { Access } from "../../../src/permissions/gate.js";
import { Tool, type ToolContext, type ToolResult } from "../../../src/toolkit/tool.js";
import { readSaved } from "../../../src/workspace/half-saved.js";
import { diffLines, splitLines, unifiedDiff } from "../../../src/workspace/line-diff.js";
import { encodeDocument, readDocument } from "../content/document.js";
import { OpenFiles } from "../open/open-files.js";
import { SeenFiles } from "../open/seen-files.js";
import { targetOf } from "../paths/target.js";
import { counted, say } from "../words.js";
import { refusePlaceholders } from "./placeholders.js";
import { losesUnseenText, type Plan, type Revision } from "./plan.js";

export interface FileText {
  name: string;
  path: string;
  /** With LF for every line ending and no byte-order mark. Undefined when the file does not exist. */
  text: string | undefined;
}

/** What the user was asked to approve, or why there was nothing to ask, by the call's arguments. */
const plans = new WeakMap<object, Promise<Plan>>();

/** A tool that changes one text file. What is written is exactly the lines that were approved, or nothing. */
export abstract class ChangeTool<Args extends { name: string }> extends Tool<Args> {
  override effect = "write" as const;
  override stopping = false;

  /** Works out the new text, and changes nothing. Throws a `ToolError` to refuse. */
  protected abstract revise(args: Args, file: FileText, context: ToolContext): Revision | Promise<Revision>;

  override async access(args: Args, context: ToolContext): Promise<Access[]> {
    const { path } = targetOf(args.name, context.workspace);
    const plan = this.#plan(args, context);
    plans.set(args, plan);
    const ready = await plan.catch(() => undefined);
    if (ready && !losesUnseenText(ready)) return [{ kind: "write", path, diff: ready.diff }];
    // A failure may quote the file, so it is told only once the gate has let the call through.
    return [{ kind: context.mayRead(path) ? "read" : "write", path }];
  }

  async execute(args: Args, context: ToolContext): Promise<ToolResult> {
    const planned = plans.get(args) ?? this.#plan(args, context);
    plans.delete(args);
    const approved = await planned;
    const { name, path, key } = approved.target;
    if (approved.before?.bytes.equals(approved.after.bytes)) return { text: say("unchanged", { name }) };

    const { writePlan } = await import("./write-plan.js");
    const plan = await writePlan(approved, () => this.#plan(args, context), context);
    const { target, before, after, diff, revision, stale, unread } = plan;
    const seen = new SeenFiles(context);
    // An edit of a file that the model never opened teaches it nothing of the rest.
    if (!stale && (seen.has(key) || revision.whole || !before)) seen.record(key, after.text);
    else seen.recordUnseenEdit(key);

    const shownInView = await new OpenFiles(context).showsChange(target, splitLines(before?.text ?? ""));
    const { newSyntaxErrors } = await import("../../syntax/syntax-report.js");
    const errors = await newSyntaxErrors(path, before?.text, after.text).catch(() => undefined);
    const notes = [revision.note, stale && say("kept-changes"), errors, unread && say("unread-lost", { unread })];
    const text = [outcomeOf(plan), ...notes].filter(Boolean).join("\n");
    return { text, shownInView, details: { change: { path, diff } } };
  }

  async #plan(args: Args, context: ToolContext): Promise<Plan> {
    if (/[\\/]$/.test(args.name)) throw new ToolError(say("folder-name", { name: args.name }));
    const target = targetOf(args.name, context.workspace);
    const { name, path, key } = target;
    const before = await readSaved(path, () => readDocument(target));
    const revision = await this.revise(args, { name, path, text: before?.text }, context);
    const after = encodeDocument(name, revision.text, before);
    if (before) refusePlaceholders(before.text, after.text);
    const seen = new SeenFiles(context);
    // The text of a guarded file stays from the model. The user is asked, and sees what goes.
    const blind = before && revision.whole && !seen.has(key) && context.mayRead(path);
    const unread = blind ? droppedLines(before.text, after.text) : "";
    const diff = unifiedDiff(name, before?.text, after.text);
    return { target, before, after, revision, diff, stale: seen.isStale(key, before?.text), unread };
  }
}

function droppedLines(before: string, after: string): string {
  const kept = new Set(after.split("\n"));
  return before
    .split("\n")
    .filter((line) => line.trim() && !kept.has(line))
    .join("\n");
}

function outcomeOf({ target: { name }, before, after }: Plan): string {
  const lines = splitLines(after.text);
  if (!before) return say("created", { name, lines: counted(lines.length, "line") });
  const hunks = diffLines(splitLines(before.text), lines);
  const added = hunks.reduce((sum, { newStart, newEnd }) => sum + newEnd - newStart, 0);
  const removed = hunks.reduce((sum, { oldStart, oldEnd }) => sum + oldEnd - oldStart, 0);
  return say("changed", { name, added, removed, line: (hunks[0]?.newStart ?? 0) + 1 });
}
