import { dirname } from "node:path";
import type { Position, TextEdit, WorkspaceEdit } from "vscode-languageserver-protocol";
import type * as z from "zod";
import { messageOf, ToolError } from "../../../src/errors.js";
import type { Access, Effect } from "../../../src/permissions/gate.js";
import { Tool, type ToolContext } from "../../../src/toolkit/tool.js";
import { checkedWrite } from "../../../src/workspace/checked-write.js";
import { withFolderLocks } from "../../../src/workspace/folder-lock.js";
import { splitLines, unifiedDiff } from "../../../src/workspace/line-diff.js";
import { encodeText, readTextFile, type TextFile } from "../../../src/workspace/text-file.js";
import { counted, pathText } from "../../files/words.js";
import { pathOf } from "../servers/documents.js";
import { say } from "../words.js";
import { askServer, identifier, symbolParameters } from "./ask-server.js";

const parameters = symbolParameters.extend({ to: identifier });
type Arguments = z.output<typeof parameters>;

interface FileEdit {
  path: string;
  name: string;
  before: TextFile;
  after: TextFile;
  count: number;
}

/** What the user was asked to approve, by the call's arguments. */
const plans = new WeakMap<Arguments, FileEdit[]>();

/** Renames an identifier in every file. What is written is exactly the diffs that were approved. */
export class RenameSymbolTool extends Tool<Arguments> {
  readonly stopToken = "</rename_symbol>";
  override effect: Effect = "write";
  override readonly parameters = parameters;

  get systemDescription(): string {
    return say("rename_symbol");
  }

  override async access(args: Arguments, context: ToolContext): Promise<Access[]> {
    const files = await plan(args, context);
    plans.set(args, files);
    return files.map(({ path, name, before, after }) => ({
      kind: "write",
      path,
      diff: unifiedDiff(name, before.text, after.text),
    }));
  }

  async execute(args: Arguments, context: ToolContext): Promise<string> {
    const files = plans.get(args) ?? (await plan(args, context));
    const folders = files.map(({ path }) => dirname(context.workspace.realPath(path)));
    return withFolderLocks(folders, () => this.#write(files, args, context), context.signal);
  }

  async #write(files: readonly FileEdit[], args: Arguments, context: ToolContext): Promise<string> {
    for (const { path, name, before } of files) {
      if (!readTextFile(path, name)?.bytes.equals(before.bytes)) throw new ToolError(say("out-of-date", { name }));
    }
    context.signal.throwIfAborted();
    const done: string[] = [];
    for (const { path, name, before, after, count } of files) {
      try {
        if ((await checkedWrite(path, before.bytes, after.bytes)) !== "written")
          throw new ToolError(say("changed-meanwhile"));
      } catch (error) {
        throw new ToolError(say("partly-renamed", { name, problem: messageOf(error), done: done.join(", ") || "-" }));
      }
      done.push(`${pathText(name)} (${count})`);
    }
    const edits = counted(
      files.reduce((sum, { count }) => sum + count, 0),
      "place",
    );
    const outcome = say("renamed", { symbol: args.symbol, to: args.to, edits, files: counted(files.length, "file") });
    return [outcome, ...done].join("\n");
  }
}

async function plan(args: Arguments, context: ToolContext): Promise<FileEdit[]> {
  const { result, texts } = await askServer<WorkspaceEdit>("textDocument/rename", { newName: args.to }, args, context);
  const files: FileEdit[] = [];
  for (const [path, edits] of editsByFile(result ?? {})) {
    const name = context.workspace.display(path);
    if (!context.mayRead(path)) throw new ToolError(say("guarded", { name }));
    const before = readTextFile(path, name);
    // The server read a file that it was not shown at some earlier time, so its edits must land on the identifier.
    const fits = (text: string): boolean =>
      texts.has(path)
        ? texts.get(path) === text
        : spansOf(edits, text).every(({ start, end }) => text.slice(start, end).includes(args.symbol));
    if (!before || !fits(before.text)) throw new ToolError(say("out-of-date", { name }));
    const text = spansOf(edits, before.text).reduceRight(
      (rest, { start, end, newText }) => rest.slice(0, start) + newText + rest.slice(end),
      before.text,
    );
    files.push({ path, name, before, after: encodeText(text, before), count: edits.length });
  }
  if (files.length === 0) throw new ToolError(say("cannot-rename", { symbol: args.symbol }));
  return files;
}

function editsByFile({ changes = {}, documentChanges }: WorkspaceEdit): Map<string, TextEdit[]> {
  const listed = documentChanges?.map((change): [string, TextEdit[]] => {
    if ("kind" in change) throw new ToolError(say("moves-files"));
    return [change.textDocument.uri, change.edits.filter((edit) => "newText" in edit)];
  });
  const files = new Map<string, TextEdit[]>();
  for (const [uri, edits] of listed ?? Object.entries(changes)) {
    if (edits.length > 0) files.set(pathOf(uri), [...(files.get(pathOf(uri)) ?? []), ...edits]);
  }
  return files;
}

/** In the order of the text. */
function spansOf(edits: readonly TextEdit[], text: string): { start: number; end: number; newText: string }[] {
  const starts = [0];
  for (const line of splitLines(text)) starts.push((starts.at(-1) ?? 0) + line.length);
  const offset = ({ line, character }: Position): number => (starts[line] ?? text.length) + character;
  return edits
    .map(({ range, newText }) => ({ start: offset(range.start), end: offset(range.end), newText }))
    .sort((a, b) => a.start - b.start);
}
