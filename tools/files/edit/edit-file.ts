import * as z from "zod";
import { messageOf, ToolError } from "../../../src/errors.js";
import { withoutCopiedNumbers } from "../../../src/text/line-numbers.js";
import type { ToolContext } from "../../../src/toolkit/tool.js";
import { fileName } from "../paths/target.js";
import { say } from "../words.js";
import { ChangeTool, type FileText } from "../write/change.js";
import type { Revision } from "../write/plan.js";
import { editsInDiff } from "./diff-edits.js";
import type { Edit } from "./edit.js";
import { replace } from "./replace.js";

const parameters = z.object({
  name: fileName,
  old_text: z.array(z.string()).optional(),
  new_text: z.array(z.string()).optional(),
  diff: z.string().optional(),
  occurrence: z.array(z.union([z.number().int().min(1), z.literal("all")])).optional(),
});

export type EditFileArguments = z.infer<typeof parameters>;

/** Replaces pieces of a file's text, in order. All of a call's edits are written, or none. */
export class EditFileTool extends ChangeTool<EditFileArguments> {
  readonly stopToken = "</edit_file>";
  override readonly parameters = parameters;

  get systemDescription(): string {
    return say("edit_file");
  }

  protected revise(args: EditFileArguments, file: FileText, { room }: ToolContext): Revision {
    const { name } = file;
    let text = file.text ?? "";
    const edits = editsIn(args, text).map((edit) => withoutShownNumbers(edit, text));
    if (file.text === undefined && edits[0]?.old !== "") throw new ToolError(say("edit-missing", { name }));
    let loose = false;
    for (const [index, edit] of edits.entries()) {
      try {
        const replaced = replace(text, edit, room);
        text = replaced.text;
        loose ||= replaced.loose;
      } catch (error) {
        const values = { name, number: index + 1, count: edits.length, reason: messageOf(error) };
        throw new ToolError(say(edits.length > 1 ? "edits-failed" : "edit-failed", values));
      }
    }
    const anchored = edits.every(({ occurrence }) => occurrence === undefined);
    return { text, anchored, ...(loose && { note: say("loose") }) };
  }
}

function editsIn(
  { old_text: olds = [], new_text: news = [], diff, occurrence = [] }: EditFileArguments,
  text: string,
): Edit[] {
  if (diff && [...olds, ...news].some(Boolean)) throw new ToolError(say("both-forms"));
  if (!diff && (olds.length === 0 || olds.length !== news.length)) {
    throw new ToolError(say("unpaired", { olds: olds.length, news: news.length }));
  }
  const edits = diff ? editsInDiff(diff, text) : olds.map((old, index) => pair(old, news[index] ?? ""));
  if (occurrence.length === edits.length)
    return edits.map((edit, index) => ({ ...edit, occurrence: occurrence[index] }));
  if (occurrence.length > 1) throw new ToolError(say("occurrences"));
  return edits.map((edit) => ({ ...edit, occurrence: occurrence[0], unlessUnique: true }));
}

function withoutShownNumbers(edit: Edit, text: string): Edit {
  const old = withoutCopiedNumbers(edit.old, text);
  return old === edit.old ? edit : { ...edit, old, next: withoutCopiedNumbers(edit.next, text) };
}

/** A file's text has only LF. A CRLF that is in the new text alone is meant, and is written as it is. */
function pair(old: string, next: string): Edit {
  if (!old.includes("\r\n")) return { old, next };
  return { old: old.replaceAll("\r\n", "\n"), next: next.replaceAll("\r\n", "\n") };
}
